#include "probe.h"

volatile struct trap machine, supervisor;
u64 device_tree;

static struct { const char *name; u64 value; } notes[256];
static int noted;

SNIPPET(nothing, "nop");
SNIPPET(load8, "lbu a0, 0(a0)");
SNIPPET(load32, "lwu a0, 0(a0)");
SNIPPET(load64, "ld a0, 0(a0)");
SNIPPET(store8, "sb a0, 0(a0)");
SNIPPET(store64, "sd a0, 0(a0)");
SNIPPET(swap64, "amoswap.d a0, a0, (a0)");
SNIPPET(jump, "jr a0");

void note(const char *name, u64 value) {
  notes[noted].name = name;
  notes[noted++].value = value;
}

static void put(char c) {
  THR = c;
  while (!(LSR & LSR_TX_EMPTY)) {}
}

void say(const char *text) {
  while (*text) put(*text++);
}

static void say_hex(u64 value) {
  if (value >= 16) say_hex(value / 16);
  put("0123456789abcdef"[value % 16]);
}

void delay_ms(u64 ms) {
  for (u64 end = MTIME + ms * 10000; MTIME < end;) {}
}

__attribute__((weak)) void other_hart(u64 hart) {}

void boot(u64 hart, u64 tree) {
  if (hart != 0) return other_hart(hart);
  device_tree = tree;
  probe();
  LCR = 3;
  MCR = IER = 0;
  for (int i = 0; i < noted; i++) {
    say(notes[i].name);
    say(" = ");
    say_hex(notes[i].value);
    say("\n");
  }
  FINISHER = 0x5555;
}
