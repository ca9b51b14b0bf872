# The ways into the kernel, and back out. Register xN is kept at 8 * N(sp).

#define CALLER_SAVED 1, 5, 6, 7, 10, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31
#define THE_OTHERS   3, 4, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27

# Fields of struct trapframe, in proc.h.
#define EPC     0
#define USER_SP 16
#define HARTID  256

        .text
        .globl kernelvec, uservec, userret

// region kernelvec
# A trap in the kernel can land between any two instructions, so keep every
# register that a C function is allowed to change.
        .balign 4
kernelvec:
        addi sp, sp, -256
        .irp n, CALLER_SAVED
        sd x\n, 8 * \n(sp)
        .endr

        call kerneltrap

        .irp n, CALLER_SAVED
        ld x\n, 8 * \n(sp)
        .endr
        addi sp, sp, 256
        sret
// endregion

# A trap in user mode. No register can be trusted, but sscratch points to the
# trapframe, and the kernel stack of the process lies just below that.
        .balign 4
uservec:
        csrrw sp, sscratch, sp
        .irp n, CALLER_SAVED, THE_OTHERS
        sd x\n, 8 * \n(sp)
        .endr
        csrr t0, sscratch
        sd t0, USER_SP(sp)
        csrr t0, sepc
        sd t0, EPC(sp)

        ld tp, HARTID(sp)
        call usertrap

# userret(trapframe) goes back. Interrupts must be off.
userret:
        mv sp, a0
        csrw sscratch, sp
        sd tp, HARTID(sp)

        ld t0, EPC(sp)
        csrw sepc, t0
        .irp n, CALLER_SAVED, THE_OTHERS
        ld x\n, 8 * \n(sp)
        .endr
        ld sp, USER_SP(sp)
        sret
