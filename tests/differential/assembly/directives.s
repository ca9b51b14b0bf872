# A little of everything, for our assembler and GNU as to make the same bytes of.
        .globl start, table, after, ANSWER, alias, spare
        .equ ANSWER, 6 * 7
        .set counter, 1
        STEP = 8

start:  li a0, ANSWER ; LI a1, 'A' ; li a2, '\n'     /* three on a line */
1:      addi a0, a0, -1
        bnez a0, 1b
        beqz a0, 1f
        .p2align 4
1:      lui a0, %hi(table + 0x800)
        addi a0, a0, %lo(table + 0x800)
        sw a1, %lo(table)(a0)
        lui a0, %hi(0x12345fff)
        lw a0, %lo(0x12345fff)(a0)
2:      auipc a0, %pcrel_hi(table)
        ld a1, %pcrel_lo(2b)(a0)
        sd a1, %pcrel_lo(2b)(a0)
        ld a1, (2 + 1) * STEP (sp)
        la a0, s1                       # a symbol with the name of a register
        ld a0, s1
        call maybe
        .weak maybe
        .option push
        .option norvc
        nop
        .option pop
        nop
        .balign 16, 0xaa
        .insn 0x0000000b
        .insn 2, 0x0001
        .balign 64,, 4
        .set alias, start + 2

        .macro save reg, slot=0, base:req
        sd \reg, \slot * STEP(\base)
        .endm
        save ra, 3, sp
        save s0 4 a0
        save base=a1, reg=t0

        .macro entry name, rest:vararg
\name\()_entry: j .Lskip\@
        .ifnb \rest
        .half \rest
        .endif
.Lskip\@:
        .endm
        entry first
        entry second, 1, 2, 3

        .macro countdown n
        .if \n == 0
        .exitm
        .endif
        addi a0, a0, \n
        countdown "(\n - 1)"
        .endm
        countdown 4
        .purgem countdown

        .irp number, 5, 6, 7
        .rept 2
        ld x\number, counter * 8(sp)
        .set counter, counter + 1
        .endr
        .endr
        .macro keep n
        sd x\n, \n * 8(sp)
        .endm
        .altmacro
        .rept 2
        keep %counter
        .set counter, counter + 1
        .endr
        .noaltmacro
        .irpc digit, 012
        mv a\digit, t\digit
        .endr

        .ifdef start
        .ifndef nowhere
        li a0, 1
        .endif
        .elseif 1
        li a0, 2
        .else
        this is never read
        .endif
        .ifc a0, a1
        li a0, 3
        .elseif ANSWER > 41
        li a0, 4
        .endif
after:  .org after + 20, 0x55
        . = . + 6

        .data
table:  .dword start, after + 4, elsewhere, -1, 0xffffffffffffffff
        .word after - start, after - table, later - ., LATE
        .half later - table, 0x1234
        .byte 1 + 2 << 3, 6 & 3 + 1, 2 | 1 * 4, -7 / 2, -7 % 2, ~0x0f, !5, !0, 1 < 2, 2 == 3, 1 && 2, 0 || 0
        .byte 010, 0b101, 0X1F, 'z, '#', ';', ',', (1 + 2) * 3, 5 ! -2, 3 ^ 1, 1 - 2 == -1
        .quad -16 >> 4, 1 << 63, 1UL << 40
s1:     .ascii "a#b;c", "\t\"\\\101\x41\0", "中文"
        .asciz "one", "two"
        .string ""
        .byte . - s1
        .balign 8
        .fill 3, 2, 0x1234
        .fill 2, 8, -1
        .zero 3
        .space 2, 7
        .irp value, 0, 63, 64, 127, 128, 624485
        .uleb128 \value
        .sleb128 \value
        .sleb128 -\value
        .endr
later:  .space later2 - later1
        .equ LATE, 0x99
        .pushsection .other, "aw", @progbits
later1: .long 1
later2: .popsection
        .section .rodata
        .word 2
        .previous
        .word 3

        .bss
        .zero 5
        .balign 32
spare:  .dword 0
        .comm shared, 24, 8
