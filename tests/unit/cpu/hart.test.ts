import { describe, expect, it } from 'vitest';
import { peekBytes, peekCsr } from '#emulator/cpu/peek.ts';
import { EXCEPTION, INTERRUPT } from '#emulator/isa/privileged.ts';
import { registerNumbers } from '#emulator/isa/registers.ts';
import { ENGINES, machineFor } from './engines.ts';

const PARK_ON_TRAP = 'la t0, 99f; csrw mtvec, t0; j 98f; .balign 4; 99: csrw mie, zero; wfi; 98:';
const OPEN_PMP = 'li t0, -1; csrw pmpaddr0, t0; csrwi pmpcfg0, 15';
const ENTER_S = 'li t0, 1 << 11; csrs mstatus, t0; la t0, 97f; csrw mepc, t0; mret; 97:';
/** RAM at its own address, and virtual page 0 through the entry at `leaves`. */
const PAGING = `
  la t0, middle; srli t0, t0, 2; ori t0, t0, 1; la t1, root; sd t0, 0(t1); li t0, 0x200000cf; sd t0, 16(t1)
  la t0, leaves; srli t0, t0, 2; ori t0, t0, 1; la t1, middle; sd t0, 0(t1)
  la t0, root; srli t0, t0, 12; li t1, 8 << 60; or t0, t0, t1; csrw satp, t0
  .pushsection .data; .balign 4096; root: .skip 4096; middle: .skip 4096; leaves: .skip 4096; .popsection`;
const mapPageZero = (label, flags) =>
  `la t0, ${label}; srli t0, t0, 2; ori t0, t0, ${flags}; la t1, leaves; sd t0, 0(t1)`;

describe.each(ENGINES)('a hart, %s,', (_, engine) => {
  function run(text, options = {}) {
    const { machine, labels } = machineFor(`${PARK_ON_TRAP}\n${text}\nwfi`, { ...engine, ...options });
    expect(machine.run({ steps: 1e6 })).toBe('idle');
    const [hart] = machine.harts;
    const reg = (name) => Number(hart.register(registerNumbers.get(name)));
    return { machine, hart, labels, reg, csr: (name) => Number(peekCsr(hart, name)) };
  }

  it('wakes from wfi on an enabled interrupt while interrupts are off, having skipped to its time', () => {
    const { machine, reg, csr } = run(`
      li t0, 0x2004000; li t1, 50000000; sd t1, 0(t0); li t0, ${INTERRUPT.MTIP}; csrw mie, t0
      wfi; rdtime a0; csrw mie, zero`);
    expect([reg('a0'), csr('mcause')]).toEqual([50_000_000, 0]);
    expect(machine.steps).toBeLessThan(30);
  });

  it("does not latch the PLIC's signal when csrrc clears another bit of mip", () => {
    const { reg } = run(`
      li s0, 0xc000000; li t0, 1; sw t0, 40(s0); li t1, 0xc002080; li t0, 1 << 10; sw t0, 0(t1)
      li t1, 0x10000000; li t0, 2; sb t0, 1(t1)
      csrrci a0, mip, 2
      li t1, 0xc201004; lw t0, 0(t1)
      csrr a1, mip`);
    expect([reg('a0') & INTERRUPT.SEIP, reg('a1') & INTERRUPT.SEIP]).toEqual([INTERRUPT.SEIP, 0]);
  });

  it('cannot delegate machine interrupts, and shows in sie only what is delegated', () => {
    const { reg } = run('li t0, -1; csrw mideleg, t0; csrr a0, mideleg; csrwi mideleg, 2; csrw sie, t0; csrr a1, mie');
    expect([reg('a0'), reg('a1')]).toEqual([0x222, INTERRUPT.SSIP]);
  });

  it('traps at the very load that leaves RAM, with every earlier instruction done and counted', () => {
    const { reg, csr, labels } = run(`
      li a0, 0x801ff000; li a1, 0; csrw minstret, zero
      1: addi a1, a1, 1; fault: ld t0, 0(a0); addi a2, a2, 1; addi a0, a0, 8; j 1b`);
    expect([csr('mcause'), csr('mepc'), csr('mtval')]).toEqual([EXCEPTION.loadAccessFault, labels.fault, 0x8020_0000]);
    expect([reg('a1'), reg('a2'), csr('minstret')]).toEqual([513, 512, 512 * 5 + 1 + 2]);
  });

  it('reaches nothing from S mode until a PMP entry is set, unless it has no PMP', () => {
    expect(run(ENTER_S).csr('mcause')).toBe(EXCEPTION.instructionAccessFault);
    expect(run(ENTER_S, { pmp: 0 }).hart.mode).toBe('S');
  });

  it('honours a PMP entry of four bytes in a page that it has used', () => {
    const { csr, labels } = run(`
      la a0, guarded; srli t0, a0, 2; csrw pmpaddr0, t0; li t0, -1; csrw pmpaddr1, t0; li t0, 0x1f11; csrw pmpcfg0, t0
      ${ENTER_S} addi a0, a0, -400
      1: sw zero, 0(a0); addi a0, a0, 4; j 1b
      .data; .balign 4096; .skip 400; guarded: .word 0`);
    expect([csr('mcause'), csr('mtval')]).toEqual([EXCEPTION.storeAccessFault, labels.guarded]);
  });

  it('sets A on a load and D on a store, but neither when it is only looked at', () => {
    const { machine, hart, labels, reg } = run(`
      ${OPEN_PMP}; ${PAGING}; ${mapPageZero('root', 7)}; ${ENTER_S}
      ld t0, 0(zero); lbu a0, 0(t1); sd zero, 8(zero); lbu a1, 0(t1); li t0, 7; sb t0, 0(t1)`);
    expect([reg('a0'), reg('a1')]).toEqual([0x47, 0xc7]);
    expect(peekBytes(hart, 16n, 1)).toEqual(Uint8Array.of(0xcf));
    expect(machine.ram.readBytes(labels.leaves, 1)[0]).toBe(7);
  });

  it('runs the new code when a hot page is mapped to another frame', () => {
    const callOften = 'li s0, 1000; 1: jalr zero; addi s0, s0, -1; bnez s0, 1b';
    const { reg } = run(`
      ${OPEN_PMP}; ${PAGING}; ${ENTER_S}
      ${mapPageZero('one', 0xb)}; ${callOften}; ${mapPageZero('seven', 0xb)}; sfence.vma; ${callOften}; wfi
      .balign 4096; one: addi a0, a0, 1; ret
      .balign 4096; seven: addi a0, a0, 7; ret`);
    expect(reg('a0')).toBe(8000);
  });

  it('sees a store that has long hit a variable beside the code move on to the code', () => {
    const { reg } = run(`
      la s1, variable; li s2, 0x00750513
      .rept 2
        li s0, 2000
        1: sw s2, 0(s1); call bump; addi s0, s0, -1; li t0, 1000; bne s0, t0, 2f; la s1, bump; 2: bnez s0, 1b
      .endr
      wfi
      .balign 8; bump: .word 0x00150513; ret
      .balign 8; variable: .quad 0`);
    expect(reg('a0')).toBe(1000 + 3000 * 7);
  });

  it('loads and stores across a page boundary, and stores nothing if the second page faults', () => {
    const { machine, labels, reg, csr } = run(`
      la a0, page; li t0, 0x1122334455667788; sd t0, -3(a0); lw a1, -1(a0)
      ${OPEN_PMP}; ${PAGING}; ${mapPageZero('page', 7)}; ${ENTER_S} li a0, 4093; li t0, -1; sd t0, 0(a0)
      .data; .skip 4096; page: .skip 4096`);
    expect([reg('a1'), csr('mcause'), csr('mtval')]).toEqual([0x3344_5566, EXCEPTION.storePageFault, 4096]);
    expect(machine.ram.readBytes(labels.page + 4093, 3)).toEqual(new Uint8Array(3));
  });
});
