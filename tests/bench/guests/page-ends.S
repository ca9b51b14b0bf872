# A hot function whose frame lies across the end of a page, as does one of its instructions.

.globl main
main:
        la sp, frame + 4096 + 16
        li s0, ROUNDS * 1000000
1:      call function
        addi s0, s0, -1
        bnez s0, 1b
        tail finish

.option norelax
.balign 4096
.skip 4080
function:
        c.addi sp, -32
        c.sdsp ra, 0(sp)
        c.sdsp s0, 8(sp)
        c.sdsp a0, 16(sp)
        c.sdsp s0, 24(sp)
        c.slli a0, 3
        c.add a0, s0
        xori a0, a0, 0x555
        ld t0, 16(sp)
        add a0, a0, t0
        ld s0, 8(sp)
        addi sp, sp, 32
        ret

.bss
.balign 4096
frame:  .skip 8192
