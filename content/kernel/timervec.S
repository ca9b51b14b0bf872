#ifndef SSTC

# The fields of struct timer_scratch, in start.c.
#define SAVED_A0 0
#define SAVED_A1 8
#define DEADLINE 16
#define INTERVAL 24
#define MTIMECMP 32

#define SIP_SSIP 2

        .text
        .globl timervec
        .balign 4
// region timervec
# Runs in machine mode, even while the kernel has its interrupts off. So it
# takes no lock, touches no kernel data, and puts every register back.
timervec:
        csrrw t0, mscratch, t0  # swap: t0 points to this hart's scratch area
        sd a0, SAVED_A0(t0)
        sd a1, SAVED_A1(t0)

        ld a0, DEADLINE(t0)
        ld a1, INTERVAL(t0)
        add a0, a0, a1
        sd a0, DEADLINE(t0)
        ld a1, MTIMECMP(t0)
        sd a0, 0(a1)            # set the next alarm, which silences this one

        csrsi mip, SIP_SSIP     # leave the kernel a software interrupt

        ld a1, SAVED_A1(t0)
        ld a0, SAVED_A0(t0)
        csrrw t0, mscratch, t0  # swap back
        mret
// endregion

#endif
