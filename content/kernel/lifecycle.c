// How a process begins and ends.

#include "defs.h"

// Each slot of proc[] has a kernel stack, which grows down from its trapframe.
static struct {
  char stack[KSTACK_SIZE - sizeof(struct trapframe)];
  struct trapframe trapframe;
} kstacks[NPROC];

static struct proc *initproc;
static int last_pid; // protected by proc_lock

// Takes a free slot for a process that will begin in the kernel, at entry.
static struct proc *allocproc(pagetable_t pagetable, void (*entry)(void))
{
  struct proc *p = 0;
  acquire(&proc_lock);
  for (int i = 0; i < NPROC && !p; i++) {
    if (proc[i].state != UNUSED)
      continue;
    p = &proc[i];
    p->state = USED;
    p->pid = ++last_pid;
    p->pagetable = pagetable;
    p->trapframe = &kstacks[i].trapframe;
    p->context.sp = (uint64)p->trapframe;
    p->context.ra = (uint64)entry;
  }
  release(&proc_lock);
  return p;
}

static void launch(struct proc *p, struct proc *parent)
{
  acquire(&proc_lock);
  p->parent = parent;
  p->state = RUNNABLE;
  release(&proc_lock);
}

// Reading the disk means sleeping, which only a process can do. So the first
// process finishes the boot, and then becomes init.
static void initret(void)
{
  release(&proc_lock); // the scheduler took it
  fsinit();
  char *argv[] = {"init", 0};
  if (exec("init", argv) < 0)
    panic("the disk has no init program that can be run");
  usertrapret();
}

void userinit(void)
{
  initproc = allocproc(uvmcreate(), initret);
  safestrcpy(initproc->name, "init", sizeof(initproc->name));
  launch(initproc, 0);
}

// A child's first steps: it returns from a fork that it never called.
static void forkret(void)
{
  release(&proc_lock); // the scheduler took it
  myproc()->trapframe->a0 = 0;
  usertrapret();
}

int fork(void)
{
  struct proc *parent = myproc();
  pagetable_t memory = uvmclone(parent->pagetable);
  if (!memory)
    return -1;
  struct proc *child = allocproc(memory, forkret);
  if (!child) {
    uvmfree(memory);
    return -1;
  }

  *child->trapframe = *parent->trapframe;
  memcpy(child->name, parent->name, sizeof(child->name));
  for (int fd = 0; fd < NOFILE; fd++)
    child->ofile[fd] = parent->ofile[fd] ? filedup(parent->ofile[fd]) : 0;
  launch(child, parent);
  return child->pid;
}

// The process stays as a ZOMBIE, with its status, until its parent waits.
void exit(int status)
{
  struct proc *me = myproc();
  if (me == initproc)
    panic("init exited with status %d", status);
  for (int fd = 0; fd < NOFILE; fd++)
    if (me->ofile[fd])
      fileclose(me->ofile[fd]);

  acquire(&proc_lock);
  for (struct proc *p = proc; p < proc + NPROC; p++) {
    if (p->parent == me) {
      p->parent = initproc;
      wakeup_locked(initproc); // p may be a zombie already
    }
  }
  me->status = status;
  me->state = ZOMBIE;
  wakeup_locked(me->parent);
  sched();
  panic("a zombie was scheduled");
}

// A child of parent: one that has exited, if there is such a one.
static struct proc *find_child(struct proc *parent)
{
  struct proc *found = 0;
  for (struct proc *p = proc; p < proc + NPROC; p++)
    if (p->parent == parent && (!found || p->state == ZOMBIE))
      found = p;
  return found;
}

// Waits for a child to exit, and returns its pid, or -1 if there is none.
int wait(int *status)
{
  struct proc *me = myproc(), *child;
  int pid = -1;

  acquire(&proc_lock);
  while ((child = find_child(me)) && child->state != ZOMBIE && !me->killed)
    sleep_locked(me);
  if (child && child->state == ZOMBIE) {
    pid = child->pid;
    *status = child->status;
    uvmfree(child->pagetable);
    memset(child, 0, sizeof(*child)); // UNUSED again
  }
  release(&proc_lock);
  return pid;
}

// region kill
// Only marks the victim, which may be in the middle of something. It exits
// when it is next about to return to user mode. init cannot be killed.
int kill(int pid)
{
  int result = -1;
  acquire(&proc_lock);
  for (struct proc *p = proc; p < proc + NPROC; p++) {
    if (p->state == UNUSED || p->pid != pid || p == initproc)
      continue;
    p->killed = 1;
    if (p->state == SLEEPING)
      wakeup_locked(p->chan);
    result = 0;
  }
  release(&proc_lock);
  return result;
}
// endregion

// Needs no lock: the flag only ever rises, and a late look is good enough.
int killed(struct proc *p)
{
  return __atomic_load_n(&p->killed, __ATOMIC_RELAXED);
}
