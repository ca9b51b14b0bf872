# Every hart starts here, in machine mode. This program needs only one.

        .section .text.entry, "ax"
        .globl _entry
_entry:
        csrr t0, mhartid
        bnez t0, park
        la sp, stack_top
        call main
park:
        wfi
        j park

        .section .bss
        .balign 16
        .space 16384
stack_top:
