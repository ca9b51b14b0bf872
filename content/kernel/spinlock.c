#include "defs.h"

void initlock(struct spinlock *lk, const char *name)
{
  *lk = (struct spinlock){.name = name};
}

// region acquire
// Waits for the lock, and keeps this hart's interrupts off until release.
// Otherwise a handler could want the lock that the code under it holds, and
// spin for ever.
void acquire(struct spinlock *lk)
{
  push_off();

  // One instruction writes 1 and reads what was there. Only one hart sees 0.
  while (__atomic_exchange_n(&lk->locked, 1, __ATOMIC_ACQUIRE))
    ;
  lk->cpu = mycpu();
}

void release(struct spinlock *lk)
{
  if (!holding(lk))
    panic("release: this hart does not hold the %s lock", lk->name);
  lk->cpu = 0;

  // Whoever takes the lock next sees all that we wrote while we held it.
  __atomic_store_n(&lk->locked, 0, __ATOMIC_RELEASE);
  pop_off();
}
// endregion

int holding(struct spinlock *lk)
{
  return lk->cpu == mycpu();
}

// region push_off
// intr_off and intr_on for code that nests. A hart may hold several locks,
// and interrupts must stay off until it has released the last.
void push_off(void)
{
  int were_on = intr_get();
  intr_off();

  struct cpu *c = mycpu();
  if (c->noff++ == 0)
    c->intena = were_on;
}

// In a handler they were off to begin with, and so they stay off.
void pop_off(void)
{
  struct cpu *c = mycpu();
  if (c->noff > 0 && --c->noff == 0 && c->intena)
    intr_on();
}
// endregion

void acquiresleep(struct sleeplock *lk)
{
  acquire(&lk->guard);
  while (lk->taken)
    sleep(&lk->taken, &lk->guard);
  lk->taken = 1;
  release(&lk->guard);
}

void releasesleep(struct sleeplock *lk)
{
  acquire(&lk->guard);
  lk->taken = 0;
  release(&lk->guard);
  wakeup(&lk->taken);
}
