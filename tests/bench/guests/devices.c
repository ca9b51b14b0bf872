// Reads and writes the UART's registers in a loop that also computes.
typedef unsigned long u64;

void finish(u64 value);

enum { LINE_STATUS = 5, SCRATCH = 7 };

void main(void) {
  volatile unsigned char *uart = (void *)0x10000000;
  u64 sum = 1;
  for (int turn = 0; turn < ROUNDS * 100000; turn++) {
    sum += uart[LINE_STATUS];
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) sum = (sum ^ sum >> 29) * 0x9e3779b97f4a7c15;
    uart[SCRATCH] = sum;
    sum += uart[SCRATCH];
  }
  finish(sum);
}
