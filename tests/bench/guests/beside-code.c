// Its variables share a page with its code, as they do when a linker script aligns nothing.
typedef unsigned long u64;

void finish(u64 value);

#define IN_TEXT(name) __attribute__((section(".text." name)))

IN_TEXT("a") __attribute__((noipa, aligned(4096))) static void clear(char *bytes, int count) {
  while (count--) *bytes++ = 0;
}

IN_TEXT("b") __attribute__((noipa, aligned(4096))) static u64 mix(char *bytes, u64 sum) {
  for (int i = 0; i < 256; i++) sum = (sum ^ sum >> 27) * 0x9e3779b97f4a7c15 + bytes[i % 32];
  bytes[sum % 32] = sum;
  return sum;
}

asm(".pushsection .text.b\n .subsection 1\n .balign 8\n buffer: .skip 32\n .popsection");
extern char buffer[];

void main(void) {
  u64 sum = 1;
  for (int turn = 0; turn < ROUNDS * 10000; turn++) {
    clear(buffer, 32);
    sum = mix(buffer, sum);
  }
  finish(sum);
}
