# swtch(from, to) is called on one stack and returns on another. Its caller
# expects to lose every register that is not in struct context.

        .macro context op, base
        \op ra, 0(\base)
        \op sp, 8(\base)
        .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
        \op s\n, 16 + 8 * \n(\base)
        .endr
        .endm

        .text
        .globl swtch
swtch:
        context sd, a0
        context ld, a1
        ret
