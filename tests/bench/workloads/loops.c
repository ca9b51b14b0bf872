// Nested loops over arrays, where an optimiser has most to gain, and a small interpreter.
void report(long);

#define N 32
static long a[N][N], b[N][N], product[N][N];
static char composite[20000];

void multiply(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      long sum = 0;
      for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
      product[i][j] = sum;
    }
}

int count_primes(int limit) {
  int count = 0;
  for (int n = 2; n < limit; n++) {
    if (composite[n]) continue;
    count++;
    for (int multiple = 2 * n; multiple < limit; multiple += n) composite[multiple] = 1;
  }
  return count;
}

enum { PUSH, ADD, SUBTRACT, DUPLICATE, SWAP, JUMP_IF, STOP };

long interpret(const signed char *code) {
  long stack[8], *top = stack, held;
  for (int pc = 0;;) {
    switch (code[pc++]) {
    case PUSH: *top++ = code[pc++]; break;
    case ADD: top--, top[-1] += *top; break;
    case SUBTRACT: top--, top[-1] -= *top; break;
    case DUPLICATE: *top = top[-1], top++; break;
    case SWAP: held = top[-1], top[-1] = top[-2], top[-2] = held; break;
    case JUMP_IF: pc = *--top ? code[pc] : pc + 1; break;
    case STOP: return stack[0];
    }
  }
}

int main(void) {
  static const signed char code[] = {PUSH, 0, PUSH, 120, SWAP, PUSH, 3, ADD, SWAP, PUSH, 1, SUBTRACT, DUPLICATE, JUMP_IF, 4, STOP};
  for (int i = 0; i < N * N; i++) a[i / N][i % N] = b[i % N][i / N] = i;
  multiply();
  long total = product[5][7] + count_primes(sizeof composite);
  for (int i = 0; i < 20; i++) total += interpret(code);
  report(total);
  return 0;
}
