# Start-up for the probes, and attempt(), which runs a function in any mode until its first trap.

        .section .text.start
        .globl _start
_start:
        la      sp, stacks
        addi    t0, a0, 1
        slli    t0, t0, 13
        add     sp, sp, t0
        la      t0, machine_trap
        csrw    mtvec, t0
        la      t0, supervisor_trap
        csrw    stvec, t0
        li      t0, -1
        csrw    pmpaddr15, t0
        slli    t0, t0, 56
        srli    t0, t0, 3               # entry 15: NAPOT, RWX
        csrw    pmpcfg2, t0
        call    boot
1:      wfi
        j       1b

        .macro  kept op
        .set    slot, 0
        .irp    reg, ra, sp, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11
        \op     \reg, slot(t0)
        .set    slot, slot + 8
        .endr
        .endm

        .macro  record into, cause, tval, epc, status
        la      t0, \into
        .set    slot, 0
        .irp    csr, \cause, \tval, \epc, \status
        csrr    t1, \csr
        sd      t1, slot(t0)
        .set    slot, slot + 8
        .endr
        .endm

# u64 attempt_at(function, argument, mode, offset): the code is entered at its address plus offset.
        .text
        .globl attempt_at
attempt_at:
        la      t0, caller
        kept    sd
        la      t0, supervisor
        li      t1, -1
        sd      t1, 0(t0)
        li      t0, 3 << 11
        csrc    mstatus, t0
        slli    a2, a2, 11
        csrs    mstatus, a2
        la      t0, 1f
        add     t0, t0, a3
        csrw    mepc, t0
        add     t1, a0, a3
        mv      a0, a1
        mret
1:      jalr    t1
        ecall

        .balign 4
        .globl supervisor_trap
supervisor_trap:
        record  supervisor, scause, stval, sepc, sstatus
        ecall

        .balign 4
        .globl machine_trap
machine_trap:
        record  machine, mcause, mtval, mepc, mstatus
        li      t0, 1 << 17 | 1 << 7    # MPRV, MPIE
        csrc    mstatus, t0
        la      t0, caller
        kept    ld
        ret

# A table for vectored mode. attempt() returns the number of the entry that was taken.
        .balign 64
        .globl vectors
        .option norvc
vectors:
        .rept   16
        jal     a0, 1f
        .endr
1:      la      t0, vectors + 4
        sub     a0, a0, t0
        srli    a0, a0, 2
        j       machine_trap

        .bss
        .balign 16
caller: .space  14 * 8
stacks: .space  4 << 13
