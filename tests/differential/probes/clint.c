#include "probe.h"

#define PINS (csr_read(mip) & (MSI | MTI | STI))
#define FAR (1ul << 40)

static volatile u64 seen_by_other, other_ready;

SNIPPET(spin, "1: j 1b");
SNIPPET(read_stimecmp, "csrr a0, stimecmp");

void other_hart(u64 hart) {
  MTIMECMP(hart) = -1;
  csr_write(mie, MSI | MTI);
  other_ready = 1;
  for (;;) {
    u64 pins;
    while (!(pins = PINS)) asm volatile("wfi");
    MSIP(hart) = 0;
    MTIMECMP(hart) = -1;
    seen_by_other = pins;
  }
}

static u64 other_wakes_with(void) {
  while (!seen_by_other) {}
  u64 pins = seen_by_other;
  seen_by_other = 0;
  return pins;
}

static void software(void) {
  MSIP(0) = -1;
  note("msip is one bit", MSIP(0));
  note("msip drives MSIP", PINS);
  csr_clear(mip, MSI);
  note("mip cannot clear it", PINS);
  MSIP(0) = 0;
  note("msip clears it", PINS);
  MSIP(1) = 1;
  note("another hart wakes on its msip", other_wakes_with());
  note("a hart that does not exist", MSIP(5));
}

static void timer(void) {
  MTIMECMP(0) = 0x1122334455667788;
  note("mtimecmp low half", REG32(&MTIMECMP(0)));
  REG32(0x2004004) = 0x99;
  note("mtimecmp after writing its high half", MTIMECMP(0));
  MTIMECMP(0) = MTIME;
  note("a deadline that has come", PINS);
  MTIMECMP(0) = -1;
  note("moving it on lowers MTIP", PINS);

  u64 deadline = MTIMECMP(0) = MTIME + 20000;
  csr_write(mie, MTI);
  while (!PINS) asm volatile("wfi");
  note("wfi with MIE clear wakes no earlier than the deadline", MTIME >= deadline);
  csr_set(mstatus, MPIE);
  note("the timer's cause", cause_of(spin, 0, M));
  csr_write(mie, 0);
  MTIMECMP(0) = FAR;
  MTIMECMP(1) = MTIME + 1000;
  note("another hart wakes on its timer", other_wakes_with());
  note("this hart does not see that", PINS);

  u64 before = MTIME, time = csr_read(time);
  note("the time CSR is mtime", before <= time && time <= MTIME);
  MTIME = FAR;
  note("mtime can be written", MTIME >> 32);
  note("and is compared again", PINS & MTI);
  MTIMECMP(0) = -1;
  note("byte access", cause_of(load8, &MTIME, M));
}

static void sstc(void) {
  csr_write(stimecmp, -1);
  note("stimecmp from S without STCE", cause_of(read_stimecmp, 0, S));
  csr_write(menvcfg, 1ul << 63);
  note("stimecmp from S without TM", cause_of(read_stimecmp, 0, S));
  csr_write(mcounteren, 2);
  note("stimecmp from S with both", attempt(read_stimecmp, 0, S));
  csr_write(mideleg, STI);
  csr_write(mie, STI);
  csr_write(stimecmp, csr_read(time) + 5000);
  attempt(spin, 0, U);
  note("stimecmp interrupts S mode", supervisor.cause);
  csr_clear(mip, STI);
  note("mip cannot clear STIP under Sstc", PINS);
  csr_write(stimecmp, -1);
  note("stimecmp clears it", PINS);
}

void probe(void) {
  note("mtimecmp at reset", MTIMECMP(0));
  note("pins at reset", PINS);
  note("a1 points at a device tree", REG32(device_tree));
  note("the device tree's address", device_tree);
  MTIMECMP(0) = -1;
  while (!other_ready) {}
  software();
  timer();
  sstc();
}
