# Starts each hart in main(hart), in S mode under Sv39. RAM is mapped to itself in 4 KiB pages, as a kernel would.

.equ FINISHER, 0x100000
.equ PASS, 0x5555
.equ RAM_TABLES, 32             # of 2 MiB each
.equ VALID, 0x01
.equ LEAF, 0xcf                 # valid, readable, writable, executable, accessed, dirty

.section .text.start
.globl _start
_start:
        csrr a0, mhartid
        la sp, stacks
        addi t0, a0, 1
        slli t0, t0, 16
        add sp, sp, t0

        # Every hart writes the same tables, so none has to wait for another.
        la t0, root
        li t1, LEAF             # the first GiB holds the devices
        sd t1, 0(t0)
        la t2, middle
        srli t1, t2, 2
        ori t1, t1, VALID
        sd t1, 16(t0)
        la t3, leaves
        li t4, 0x80000000 >> 2 | LEAF
        li t5, RAM_TABLES
1:      srli t1, t3, 2
        ori t1, t1, VALID
        sd t1, 0(t2)
        addi t2, t2, 8
        li t6, 512
2:      sd t4, 0(t3)
        addi t3, t3, 8
        addi t4, t4, 4096 >> 2
        addi t6, t6, -1
        bnez t6, 2b
        addi t5, t5, -1
        bnez t5, 1b

        srli t0, t0, 12
        li t1, 8 << 60
        or t0, t0, t1
        csrw satp, t0
        li t0, -1
        csrw pmpaddr0, t0
        csrwi pmpcfg0, 15
        csrw medeleg, t0
        li t0, 1 << 11          # MPP = S
        csrs mstatus, t0
        la t0, main
        csrw mepc, t0
        mret

# finish(value) prints the value in hex, so that two machines can be compared, and powers off.
.globl finish
finish:
        li t0, 0x10000000
        li t1, 60
1:      srl t2, a0, t1
        andi t2, t2, 15
        la t3, digits
        add t3, t3, t2
        lbu t2, 0(t3)
        sb t2, 0(t0)
        addi t1, t1, -4
        bgez t1, 1b
        li t2, '\n'
        sb t2, 0(t0)
        li t0, FINISHER
        li t1, PASS
        sw t1, 0(t0)
2:      j 2b

digits: .ascii "0123456789abcdef"

.bss
.balign 4096
.globl root, leaves
root:   .skip 4096
middle: .skip 4096
leaves: .skip 4096 * RAM_TABLES
stacks: .skip 8 << 16
