#pragma once

struct spinlock {
  int locked;       // 1 while some hart holds it
  const char *name; // for people
  struct cpu *cpu;  // the hart that holds it
};

// For long waits: a process that finds it taken sleeps instead of spinning.
struct sleeplock {
  struct spinlock guard; // protects taken
  int taken;
};
