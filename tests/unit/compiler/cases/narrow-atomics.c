// Atomics on bytes and halves, which GCC 12 leaves to a library.
_Atomic unsigned char small;

int main(void) {
  CASE(0x04000201, union { unsigned char b[4]; unsigned w; } u = {{1, 2, 255, 4}}; __sync_fetch_and_add(&u.b[2], 1); u.w);
  CASE(-7, _Alignas(4) short h[2] = {1, -7}; __atomic_exchange_n(&h[1], 3, __ATOMIC_SEQ_CST) * h[0] + h[1] - 3);
  CASE(1, _Alignas(4) signed char b[4] = {0, 0, 0, -1}; __sync_bool_compare_and_swap(&b[3], -1, 1) * b[3]);
  CASE(255, small--; small);
}
