#include "defs.h"

// Hart 0 sets up what all harts share, and the others wait for this.
static int shared_ready;

// region main
// Every hart arrives here in supervisor mode, with interrupts off.
int main(void)
{
  if (cpuid() == 0) {
    consoleinit();
    virtio_disk_init();
    plicinit();
    kvminit();
    __atomic_store_n(&shared_ready, 1, __ATOMIC_RELEASE);

    printf("kernel: booting\n");
    userinit();
  }
  while (!__atomic_load_n(&shared_ready, __ATOMIC_ACQUIRE))
    ;

  vmswitch(kernel_pagetable);
  plicinithart();
  scheduler();
}
// endregion

void poweroff(int status)
{
  Word(FINISHER) = status == 0 ? 0x5555 : (uint)status << 16 | 0x3333;
  for (;;)
    wfi();
}
