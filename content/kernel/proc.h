#pragma once
#include "param.h"
#include "riscv.h"

// Where a kernel thread stopped: the registers that a C call must preserve.
struct context {
  uint64 ra;
  uint64 sp;
  uint64 s[12];
};

// Where a process stopped in user mode. Register xN is at byte 8 * N, and
// the pc takes the place of x0. It sits at the top of the kernel stack.
struct trapframe {
  uint64 epc, ra, sp, gp, tp, t0, t1, t2, s0, s1;
  uint64 a0, a1, a2, a3, a4, a5, a6, a7;
  uint64 s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, t3, t4, t5, t6;
  uint64 hartid; // for uservec to put in tp
} __attribute__((aligned(16)));

// Each hart touches only its own, and only with interrupts off.
struct cpu {
  struct proc *proc;      // what it is running, or 0 in the scheduler
  int noff;               // push_off calls not yet undone
  int intena;             // were interrupts on before the first of them?
  struct context context; // its scheduler
};

enum procstate { UNUSED, USED, SLEEPING, RUNNABLE, RUNNING, ZOMBIE };

struct proc {
  // Other harts look at these, so proc_lock protects them.
  enum procstate state;
  int pid;
  void *chan; // what it waits for, while SLEEPING
  int killed; // it must exit instead of returning to user mode
  int status; // what it gave to exit, while a ZOMBIE
  struct proc *parent;

  // Only the process itself changes these.
  char name[16];
  pagetable_t pagetable;
  struct trapframe *trapframe;
  struct context context;
  struct file *ofile[NOFILE];
};

extern struct cpu cpus[NCPU];
extern struct proc proc[NPROC];
extern struct spinlock proc_lock;

// With interrupts on, a tick could move the caller to another hart and make
// the answer stale.
#define mycpu() (&cpus[cpuid()])
