# System calls as a kernel with separate page tables takes them: registers saved, `satp` switched and the TLB flushed,
# both ways. Each side touches a few pages, so that a flush has something to cost.

.equ CALLS, ROUNDS * 10000
.equ USER_ALIAS, 1 << 30        # user mode sees RAM this much higher

.macro each_register access
.irp n, 1, 2, 3, 4, 6, 7, 8, 9, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
        \access x\n, 8 * \n(a0)
.endr
.endm

.macro touch_pages
        la t1, pages
        li t2, 4096
.rept 4
        ld t3, 0(t1)
        addi t3, t3, 1
        sd t3, 0(t1)
        add t1, t1, t2
.endr
.endm

.macro switch_to table
        la t0, \table
        srli t0, t0, 12
        li t1, 8 << 60
        or t0, t0, t1
        sfence.vma
        csrw satp, t0
        sfence.vma
.endm

.globl main
main:
        la t0, root
        la t1, user_root
        ld t2, 16(t0)
        sd t2, 16(t1)
        li t2, 0x80000000 >> 2 | 0xdf
        sd t2, 24(t1)
        la t0, trap
        csrw stvec, t0
        la a0, frame
        csrw sscratch, a0
        la t0, user + USER_ALIAS
        csrw sepc, t0
        j resume

user:   touch_pages
        ecall
        j user

.balign 4
trap:   csrrw a0, sscratch, a0
        each_register sd
        switch_to root
        touch_pages
        li t0, 2 * CALLS
        bgeu t3, t0, 1f
        csrr t0, sepc
        addi t0, t0, 4
        csrw sepc, t0
resume: switch_to user_root
        each_register ld
        csrrw a0, sscratch, a0
        sret
1:      mv a0, t3
        tail finish

.bss
.balign 4096
user_root: .skip 4096
frame:  .skip 4096
pages:  .skip 4 * 4096
