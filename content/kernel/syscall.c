// System calls, and those of them that concern processes. Any address that
// comes from a process is only a number until copyin or copyout accepts it.

#include "defs.h"
#include "syscall.h"

// Copies the user's argv into the kernel, with its strings packed in one page.
static int fetch_arguments(char **argv, char *page, uint64 user_argv)
{
  pagetable_t memory = myproc()->pagetable;
  for (int i = 0, used = 0; i <= MAXARG; i++) {
    uint64 string;
    if (copyin(memory, &string, user_argv + 8 * i, 8) < 0)
      break;
    argv[i] = string ? page + used : 0;
    if (!string)
      return 0;
    int length = copyinstr(memory, argv[i], string, PGSIZE - used);
    if (length < 0)
      break;
    used += length + 1;
  }
  return -1;
}

static int sys_exec(uint64 user_name, uint64 user_argv)
{
  char name[NAME_SIZE], *argv[MAXARG + 1], *page = kalloc();
  int result = -1;
  if (page && copyinstr(myproc()->pagetable, name, user_name, NAME_SIZE) >= 0 &&
      fetch_arguments(argv, page, user_argv) == 0)
    result = exec(name, argv);
  kfree(page);
  return result;
}

static int sys_wait(uint64 user_status)
{
  // Check first: once the child is gone, so is its status.
  pagetable_t memory = myproc()->pagetable;
  if (user_status && uvmcheck(memory, user_status, sizeof(int), PTE_W) < 0)
    return -1;
  int status, pid = wait(&status);
  if (user_status && pid >= 0)
    copyout(memory, user_status, &status, sizeof(status));
  return pid;
}

// region sys_sleep
// Every tick wakes every such sleeper, who looks at the time and sleeps again.
static int sys_sleep(int n)
{
  acquire(&tickslock);
  uint until = ticks + n;
  while ((int)(until - ticks) > 0 && !killed(myproc()))
    sleep(&ticks, &tickslock);
  release(&tickslock);
  return n < 0 ? -1 : 0;
}
// endregion

static int sys_uptime(void)
{
  return __atomic_load_n(&ticks, __ATOMIC_RELAXED);
}

static int sys_poweroff(int status)
{
  uartflush();
  poweroff(status);
}

static int dispatch(uint64 number, uint64 a0, uint64 a1, uint64 a2)
{
  switch (number) {
  case SYS_fork:     return fork();
  case SYS_exec:     return sys_exec(a0, a1);
  case SYS_exit:     exit(a0);
  case SYS_wait:     return sys_wait(a0);
  case SYS_kill:     return kill(a0);
  case SYS_getpid:   return myproc()->pid;
  case SYS_sleep:    return sys_sleep(a0);
  case SYS_uptime:   return sys_uptime();
  case SYS_poweroff: return sys_poweroff(a0);
  case SYS_open:     return sys_open(a0, a1);
  case SYS_close:    return sys_close(a0);
  case SYS_read:     return sys_read(a0, a1, a2);
  case SYS_write:    return sys_write(a0, a1, a2);
  case SYS_dup:      return sys_dup(a0);
  case SYS_pipe:     return sys_pipe(a0);
  case SYS_mknod:    return sys_mknod(a0, a1);
  case SYS_unlink:   return sys_unlink(a0);
  default:           return -1;
  }
}

void syscall(struct trapframe *tf)
{
  tf->epc += 4; // go on after the ecall
  tf->a0 = dispatch(tf->a7, tf->a0, tf->a1, tf->a2);
}
