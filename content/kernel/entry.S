# Every hart starts here, in machine mode. C needs a stack, so give each one.

#include "param.h"

        .section .text.entry, "ax"
        .globl _entry
_entry:
        csrr tp, mhartid        # cpuid() reads tp from now on
        li t0, NCPU
        bgeu tp, t0, park

        li t0, KSTACK_SIZE
        mul t0, t0, tp
        la sp, hart_stacks + KSTACK_SIZE
        add sp, sp, t0
        call start
park:
        wfi
        j park

        .section .bss
        .balign 16
hart_stacks:
        .space NCPU * KSTACK_SIZE
