# Where a program begins, and its ways into the kernel.

#include "../syscall.h"

        .text
        .globl _start
_start:
        call main               # exec left argc and argv in a0 and a1
        call exit

# The arguments are already in a0, a1 and a2, and the result comes back in a0.
#define STUB(name) .globl name; name: li a7, SYS_##name; ecall; ret

STUB(fork)
STUB(exec)
STUB(exit)
STUB(wait)
STUB(kill)
STUB(getpid)
STUB(sleep)
STUB(uptime)
STUB(poweroff)
STUB(open)
STUB(close)
STUB(read)
STUB(write)
STUB(dup)
STUB(pipe)
STUB(mknod)
STUB(unlink)
