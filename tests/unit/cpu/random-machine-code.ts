import { instructions, mnemonics } from '#emulator/isa/instructions.ts';

/** Whole numbers from 0 to below a bound, from a seed. */
export function seededRandom(seed: number) {
  let state = seed;
  return (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * bound);
  };
}

const named = (format: string) => mnemonics.filter((name) => instructions[name].format === format);
const FREE = ['zero', 'a0', 'a1', 'a2', 'a3', 'a4', 'a5', 's0', 's1', 't0', 't1'];
const EDGES = ['0', '1', '-1', '0x7fffffff', '-0x80000000', '0xffffffff', '0x8000000000000000', '0x7fffffffffffffff'];
const CSRS = 'sstatus sscratch sepc scause stval sie sip satp time instret cycle mstatus mscratch mhartid'.split(' ');

/**
 * A program that never ends and never settles: several harts run random code in all three modes, under timer
 * interrupts, while it rewrites its own instructions and page tables.
 * s2 points into data that crosses pages, s3 at the page table, s4 at variables among the code, s5 at remapped code.
 * s6 and gp throw dice, s10 and s11 belong to the trap handlers, and t3 to t6 to the loops that fill and copy.
 * One seed in three starts without paging, and turns it on late if at all.
 */
export function randomMachineCode(seed: number): string {
  const random = seededRandom(seed);
  const pick = (choices) => choices[random(choices.length)];
  const reg = () => pick(FREE);
  const small = () => (random(2) ? random(32) - 16 : random(4096) - 2048);
  const offset = () => (random(3) ? 8 * random(24) - 96 : random(4096) - 2048);
  const oneIn = (bits: number, code: string) =>
    `addi s6, s6, 1; mul t2, s6, gp; srli t2, t2, ${64 - bits}; bnez t2, 9f; ${code}; 9:`;
  const rarely = (code: string) => oneIn(3 + random(4), code);

  const plain = [
    () => `${pick(named('rd,rs1,rs2'))} ${reg()}, ${reg()}, ${reg()}`,
    () => `${pick(named('rd,rs1,rs2'))} ${reg()}, ${reg()}, ${reg()}`,
    () => `${pick(named('rd,rs1,imm'))} ${reg()}, ${reg()}, ${small()}`,
    () => `${pick(named('rd,rs1,shamt6'))} ${reg()}, ${reg()}, ${random(64)}`,
    () => `${pick(named('rd,rs1,shamt5'))} ${reg()}, ${reg()}, ${random(32)}`,
    () => `${pick(named('rd,upper'))} ${reg()}, ${random(1 << 20)}`,
    () => `li ${reg()}, ${pick(EDGES)}`,
    () => `${pick(['lb', 'lbu', 'lh', 'lhu', 'lw', 'lwu', 'ld'])} ${reg()}, ${offset()}(s2)`,
    () => `${pick(named('rs2,imm(rs1)'))} ${reg()}, ${offset()}(s2)`,
    // Folding results into one register keeps a wrong one from being overwritten unseen.
    () => `add s7, s7, ${reg()}; slli t2, s7, 7; xor s7, s7, t2; srli t2, s7, 9; xor s7, s7, t2; mv ${reg()}, s7`,
  ];
  const special = [
    () => `addi t2, s2, ${pick([0, 8, 16, 20, 3])}; ${pick(named('rd,rs2,(rs1)'))} ${reg()}, ${reg()}, (t2)`,
    () => `lr.${pick('wd')} ${reg()}, (s2); ${pick(plain)()}; sc.${pick('wd')} ${reg()}, ${reg()}, (s2)`,
    () => `csrr ${reg()}, ${pick(CSRS)}`,
    () => `${pick(named('rd,csr,rs1'))} ${reg()}, ${pick(['sscratch', 'stval', 'sepc', 'sie', 'sip'])}, ${reg()}`,
    () => `${pick(['csrrsi', 'csrrci'])} ${reg()}, sstatus, 2`,
    () => `csrrci ${reg()}, mstatus, 8; ${pick(plain)()}; csrsi mstatus, 8`,
    () => `li t2, ${pick(['1 << 18', '1 << 19', '1 << 5'])}; ${pick(['csrs', 'csrc'])} sstatus, t2`,
    () => `${pick(['sd', 'sw', 'sb'])} ${reg()}, ${random(16)}(s4); ld ${reg()}, 0(s4)`,
    () => `${pick(['call', 'jal'])} function${random(4)}`,
    () => 'jalr s5',
    () => pick(['fence', 'fence.i', 'sfence.vma', 'ecall']),
    () => rarely(pick(['wfi', 'ebreak', '.word 0xffffffff', `ld a0, 0(${reg()})`])),
    // Changes the immediate of an instruction: one in a function, or the very next one.
    () => rarely(`la t2, patched${random(4)}; sb s7, 3(t2)`),
    () => rarely('la t2, 8f; sb s7, 3(t2); 8: .word 0x00150513'),
    // Flips a page's frame, or its D, A, U or W bit.
    () => rarely(flip(random(3), pick([1 << 10, 128, 64, 16, 4]))),
    () => rarely('csrr t2, satp; xori t2, t2, 1; csrw satp, t2'),
    () => randomSweep(random, reg()),
    () => 'call overhanging',
    // Neighbouring accesses on both sides of a page's end.
    () => `li t3, 300; 7: sd s7, -8(s2); sd t3, 0(s2); ld ${reg()}, 8(s2); addi t3, t3, -1; bgtz t3, 7b`,
    () => rarely('la t2, overhanging; sb s7, 3(t2)'),
    // Loads at both ends of RAM, and from a device.
    () => `li t2, ${pick(['0x80000004', '0x800ffffc'])}; ld ${reg()}, ${random(16) - 8}(t2); lw ${reg()}, 0(t2)`,
    () => `li t2, 0x10000000; lbu ${reg()}, 5(t2)`,
    () => `li t3, 200; 7: li t2, 0x200bff8; ld t2, 0(t2); add s7, s7, t2; addi t3, t3, -1; bnez t3, 7b`,
    // This raises the hart's software interrupt, at times.
    () => `li t3, 40; 7: li t2, 0x2000000; sltiu t4, t3, 2; sw t4, 0(t2); sw zero, 0(t2); addi t3, t3, -1; bnez t3, 7b`,
    () => oneIn(9, `li t2, 1 << 17; csrs mstatus, t2; ld ${reg()}, 8(s2); csrc mstatus, t2`),
    () => oneIn(11, PAGING_ON),
  ];
  const straight = (count: number) => Array.from({ length: count }, () => pick(plain)()).join('\n');

  function body(count: number): string {
    const lines = Array.from({ length: count }, (_, line) => {
      const kind = random(20);
      if (kind < 2)
        return `${pick(named('rs1,rs2,target'))} ${reg()}, ${reg()}, line${Math.min(count, line + 1 + random(9))}`;
      if (kind < 3) return oneIn(2, `j line${Math.max(0, line - random(9))}`);
      return pick(kind < 7 ? special : plain)();
    });
    return [...lines, ''].map((code, line) => `line${line}: ${code}`).join('\n');
  }

  const functions = [0, 1, 2, 3].map((n) => {
    const inner = n < 3 && random(2) ? 'mv s8, ra; jal function3; mv ra, s8' : '';
    const detour = random(3) ? '' : rarely('la ra, line0');
    return `function${n}: ${straight(random(6))}\npatched${n}: .word 0x00158593\n${inner}\n${detour}\nret`;
  });

  return `
    ${start(random, seed % 3 !== 0)}
    .balign 4096
    .skip ${2 * random(2048)}
    ${functions.join('\n')}
    variables: .skip 32
    ${body(150 + random(200))}
    j line0
    .balign 8
    starts: .quad ${Array.from({ length: 8 }, (_, i) => `line${20 * i}`)}
    ${pages(straight(5), straight(5))}`;
}

const PAGING_ON = 'la t2, root0; srli t2, t2, 12; li t3, 8 << 60; or t2, t2, t3; csrw satp, t2';

/** A loop that fills or copies up to 300 elements near s2, in one of the shapes that compilers give it. */
export function randomSweep(random, value: string): string {
  const shift = random(2) ? 0 : random(4);
  const [size, width] = [1 << shift, 'bhwd'[shift]];
  const stride = random(3) ? size : -size;
  const count = 1 + random(300);
  const place = () => size * (random(200) - 100) + (random(8) ? 0 : 1);
  const move = random(2)
    ? (to) => `s${width} ${value}, ${to}`
    : (to, from) => `l${width} t2, ${from}; s${width} t2, ${to}`;
  const step = `addi t3, t3, ${stride}; addi t4, t4, ${stride}`;
  const shapes = [
    `add t5, t5, t3; 7: ${move('0(t3)', '0(t4)')}; ${step}; bne t3, t5, 7b`,
    `add t5, t5, t4; 7: ${step}; ${move(`${-stride}(t3)`, `${-stride}(t4)`)}; ${stride > 0 ? 'bltu t4, t5' : 'blt t5, t4'}, 7b`,
    `li t5, ${count}; 7: ${random(2) ? 'addi' : 'addiw'} t5, t5, -1; ${move('0(t3)', '0(t4)')}; ${step}; bge t5, zero, 7b`,
    `li t6, 0; 7: beq t6, t5, 8f; add a6, t3, t6; add a7, t4, t6; ${move('0(a6)', '0(a7)')}; addi t6, t6, ${stride}; j 7b; 8:`,
    // Its 32-bit counter wraps on the way.
    `li t6, ${2 ** 31 - count}; li t5, ${2 ** 31 + 99}; 7: ${move('0(t3)', '0(t4)')}; ${step}; addiw t6, t6, 1; bltu t6, t5, 7b`,
  ];
  return `addi t3, s2, ${place()}; addi t4, s2, ${place()}; li t5, ${count * stride}; ${shapes[random(shapes.length)]}`;
}

const flip = (entry: number, bit: number) => `ld t2, ${8 * entry}(s3); xori t2, t2, ${bit}; sd t2, ${8 * entry}(s3)`;

const start = (random, paged: boolean) => `
  li t0, -1; csrw pmpaddr0, t0; csrw mcounteren, t0; csrw scounteren, t0; csrw mie, t0
  csrwi pmpcfg0, 15
  la t0, machine_trap; csrw mtvec, t0
  la t0, supervisor_trap; csrw stvec, t0
  li t0, ${random(1 << 16) & 0xb0f4}; csrw medeleg, t0
  csrwi mideleg, 2
  .macro map table, index, target, flags
    la t0, \\target; srli t0, t0, 2; ori t0, t0, \\flags; la t1, \\table; sd t0, 8 * \\index(t1)
  .endm
  .irp root, root0, root1
    map \\root, 0, middle, 1
    map \\root, 2, _start, 0xcf
    map \\root, 3, _start, 0xdf
  .endr
  map middle, 0, leaves, 1
  map leaves, 0, data, 0x07
  map leaves, 1, data + 4096, 0x17
  map leaves, 2, remapped, 0x0b
  ${paged ? PAGING_ON : ''}
  li t0, 1 << 18; csrs mstatus, t0
  li s7, ${1 + random(1 << 30)}
  j tick

  # Exceptions skip the instruction. Each timer tick starts the body again at another line, often in another mode.
  .balign 4
  machine_trap:
    csrr s10, mcause; bltz s10, tick
    add s7, s7, s10; csrr s11, mtval; add s7, s7, s11
    andi s11, s10, 15; addi s11, s11, -12; beqz s11, 1f
    addi s10, s10, -1; beqz s10, 1f
    csrr s10, mepc; slli s11, s10, 34; srli s11, s11, 34; li t2, 1 << 31; or s11, s11, t2
    lbu s11, 0(s11); andi s11, s11, 3; sltiu s11, s11, 3; slli s11, s11, 1; sub s10, s10, s11
    addi s10, s10, 4; csrw mepc, s10; mret
  1: j tick
  tick:
    li s10, 0x200bff8; ld s10, 0(s10); addi s10, s10, ${50 + random(200)}
    csrr s11, mhartid; slli s11, s11, 3; li t2, 0x2004000; add s11, s11, t2; sd s10, 0(s11)
    csrsi mip, 2; li t2, 0x2000000; sw zero, 0(t2)
    li gp, 0x9e3779b97f4a7c15; add s7, s7, s10; mul s7, s7, gp
    li t2, 0x1800; csrc mstatus, t2
    srli s11, s7, 61; slli s11, s11, 3; la s10, starts; add s10, s10, s11; ld s10, 0(s10)
    la s3, leaves; la s4, variables; li s2, 4096; li s5, 8192
    csrr s11, satp; bltz s11, 5f
    la s2, data + 4096; la s5, remapped; srli t2, s7, 40; andi t2, t2, 1; slli t2, t2, 12; li s11, 0x880; or t2, t2, s11; j 4f
  5: srli s11, s7, 40; andi s11, s11, 7; beqz s11, 2f; addi s11, s11, -1; beqz s11, 3f
    li t2, 0x880; j 4f
  2: li t2, 1 << 30; add s10, s10, t2; add s3, s3, t2; add s4, s4, t2; li t2, 0x80; j 4f
  3: la s2, data + 4096; la s5, remapped; li t2, 0x1880
  4: csrs mstatus, t2; csrw mepc, s10; mv ra, s10; mret

  .balign 4
  supervisor_trap:
    csrr s10, scause; bgez s10, 1f
    csrci sip, 2; sret
  1: add s7, s7, s10; addi s10, s10, -12; beqz s10, 2f
    csrr s10, sepc; addi s10, s10, 4; csrw sepc, s10; sret
  2: csrw sepc, ra; sret`;

const pages = (first: string, second: string) => `
  .balign 8192
  remapped: ${first}
  ret
  .balign 4096
  ${second}
  ret
  .balign 4096
  .skip 4094
  overhanging: .word 0x00160613
  ret
  .balign 8192
  data: .skip 8192
  root0: .skip 4096
  root1: .skip 4096
  middle: .skip 4096
  leaves: .skip 4096`;
