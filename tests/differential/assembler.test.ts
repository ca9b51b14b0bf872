import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readDebugInfo } from '#emulator/debug/info/index.ts';
import { compressedInstructions, expand } from '#emulator/isa/compressed.ts';
import { csrNumbers } from '#emulator/isa/csr-numbers.ts';
import { instructions, mnemonics } from '#emulator/isa/instructions.ts';
import { ALIASES, COMPRESSED_ALIASES, IMMEDIATE_TWINS } from '#emulator/toolchain/assembler/aliases.ts';
import { assemble } from '#emulator/toolchain/assembler/index.ts';
import { writeObject } from '#emulator/toolchain/object/write.ts';
import { globalSymbols, gnuAssemble, gnuLink, loadedSections, objectOf, programOf } from '../support/assembly.ts';
import { describeWith } from '../support/describe-with.ts';
import { gcc } from '../support/gcc.ts';
import { scratchFolder } from '../support/scratch-folder.ts';

const scratch = scratchFolder();
const SCRIPT = `SECTIONS {
  . = 0x10000; .text : { *(.text*) }
  . = 0x400000; .data : { *(.*rodata*) *(.*data*) *(.other) } .bss : { *(.*bss*) *(COMMON) }
  elsewhere = 0x23456; /DISCARD/ : { *(.eh_frame) }
}`;

/** Compares the linked programs, since one assembler may fill in a field that the other leaves to the linker. */
function expectSameAsGnu(source) {
  const object = objectOf(source);
  const ours = programOf([object], SCRIPT);
  const theirs = gnuLink([gnuAssemble(source, scratch('gnu.o'))], SCRIPT, scratch('gnu'));
  const [a, b] = [ours, theirs].map((elf) => loadedSections(elf)['.text']?.hex ?? '');
  const at = a === b ? -1 : [...a].findIndex((digit, i) => digit !== b[i]) & ~3;
  const line = at < 0 ? undefined : readDebugInfo(ours).lineAt(0x10000 + at / 2)?.line;
  if (line) expect(a.slice(at, at + 16), source.split('\n')[line - 1]).toBe(b.slice(at, at + 16));
  expect(loadedSections(ours)).toEqual(loadedSections(theirs));
  expect(globalSymbols(ours)).toEqual(globalSymbols(theirs));

  writeFileSync(scratch('ours.o'), writeObject(object));
  expect(loadedSections(gnuLink([scratch('ours.o')], SCRIPT, scratch('mixed')))).toEqual(loadedSections(theirs));
}

const REGISTERS = ['zero', 'ra', 'sp', 's0', 'a5', 'x31'];
const OPERANDS = {
  rd: REGISTERS,
  rs: REGISTERS,
  rs1: REGISTERS,
  rs2: REGISTERS,
  imm: [0, 1, 4, 16, 31, 32, 124, 128, 248, 252, 256, 496, 504, 512, 1020, 1024, 2047, -1, -32, -33, -512, -528, -2048],
  shamt6: [0, 1, 31, 32, 63],
  shamt5: [0, 1, 31],
  upper: [0, 1, 31, 32, 0xfffdf, 0xfffe0, 0xfffff, 0x80000],
  target: ['.', '.+2', '.+254', '.+256', '.-256', '.-258', '.+2046', '.+2048', '.-2048', '.-2050', '.-4096'],
  csr: ['sstatus', 'mhartid', '0xfff'],
  uimm: [0, 1, 31],
  pred: ['iorw', 'r', 'ow'],
  succ: ['iorw', 'w', 'ir'],
};

/** Every way to fill in the operands of a line such as `lw rd, imm(rs1)`. */
function instances(template) {
  const slot = /(?<=[ ,(])\w+/g;
  const match = [...template.matchAll(slot)].find(([word]) => word in OPERANDS);
  if (!match) return [template];
  const [before, after] = [template.slice(0, match.index), template.slice(match.index + match[0].length)];
  return OPERANDS[match[0]].flatMap((operand) => instances(before + operand + after));
}

const bothModes = (lines) => ['.option norvc', ...lines, '.option rvc', ...lines].join('\n');
const operandsOf = (name) => instructions[name].format.replace('none', '');

describeWith(['gcc'], 'the assembler, beside GNU as', () => {
  it('encodes every instruction of the table alike, with compression and without', () => {
    const lines = mnemonics.flatMap((name) => instances(`${name} ${operandsOf(name)}`));
    expect(lines.length).toBeGreaterThan(20_000);
    expectSameAsGnu(bothModes(lines));
  });

  it('encodes the orderings of atomics and the name of every CSR alike', () => {
    const atomics = mnemonics.filter((name) => operandsOf(name).endsWith(',(rs1)'));
    const operands = (name) => (name.startsWith('lr') ? 'a0, 0(a1)' : 'a0, a2, (a1)');
    const ordered = atomics.flatMap((name) => ['aq', 'rl', 'aqrl'].map((bits) => `${name}.${bits} ${operands(name)}`));
    expectSameAsGnu([...ordered, ...[...csrNumbers.keys()].map((name) => `csrr a0, ${name}`)].join('\n'));
  });

  it('encodes every alias and pseudo-instruction alike', () => {
    const templates = [
      ...[...ALIASES.values()].flat().map(({ usage }) => usage),
      ...[...IMMEDIATE_TWINS].map(([name, twin]) => `${name} ${operandsOf(twin)}`),
      ...['csrw csr, uimm', 'csrs csr, uimm', 'csrc csr, uimm', 'mv rd, rs', 'j target', 'unimp', 'fence.tso', 'pause'],
      ...[
        'jr rs',
        'jr imm(rs)',
        'jr rs, imm',
        'jalr rs',
        'jalr imm(rs)',
        'jalr rs, imm',
        'jalr rd, rs',
        'jalr rd, rs, imm',
      ],
      ...['sext.b rd, rs', 'sext.h rd, rs', 'zext.h rd, rs', 'zext.w rd, rs', 'lw rd, (rs)', 'sd rs2, (rs1)'],
      ...[
        'la rd, elsewhere',
        'lla rd, elsewhere+8',
        'la rd, 0x12345678',
        'la rd, 5',
        'lbu rd, elsewhere',
        'sh rs, elsewhere-2, t0',
      ],
      ...['call elsewhere', 'call elsewhere@plt', 'call rd, elsewhere', 'tail elsewhere', 'jump elsewhere, t2'],
    ];
    expectSameAsGnu(bothModes(templates.flatMap(instances)));
  });

  it('encodes every compressed instruction alike, written by its own name', () => {
    const lines = [];
    for (let halfword = 0; halfword < 0x10000; halfword += 3) {
      const { rd, rs1, rs2, imm, name } = expand(halfword) ?? {};
      const form = Object.entries(compressedInstructions).find(
        ([, { mask, match }]) => (halfword & mask) === match,
      )?.[0];
      // GNU as gives the shifts by 0, which are hints, other names.
      if (!name || (/^s[lr][la]i$/.test(name) && imm === 0)) continue;
      const source = /^c\.([bj]|[ls][wd])/.test(form) ? rs1 : rs2;
      const values = {
        rd: `x${rd}`,
        rs: `x${source}`,
        reg: `x${name[0] === 's' ? rs2 : rd}`,
        offset: imm,
        target: `.+${imm}`,
      };
      values.imm = name === 'lui' ? imm >>> 12 : imm;
      lines.push(COMPRESSED_ALIASES.get(form)[0].usage.replace(/(?<=[ (])\w+/g, (word) => values[word] ?? word));
    }
    expect(new Set(lines.map((line) => line.split(' ')[0])).size).toBe(Object.keys(compressedInstructions).length - 1);
    expectSameAsGnu([...lines, 'c.ebreak', 'c.nop', 'c.unimp'].join('\n'));
  });

  it('builds constants with the same instructions', () => {
    const near = [0n, 11n, 12n, 17n, 31n, 32n, 44n, 63n].flatMap((bit) =>
      [-2049n, -2048n, -33n, -1n, 0n, 1n, 31n, 2047n, 2048n].flatMap((step) => [
        (1n << bit) + step,
        step - (1n << bit),
      ]),
    );
    const shifted = fc.tuple(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }), fc.bigInt(0n, 63n), fc.bigInt(0n, 40n));
    const random = fc.sample(shifted, { seed: 1, numRuns: 1500 }).map(([value, down, up]) => (value >> down) << up);
    const values = [...near, ...random].map((value) => `0x${BigInt.asUintN(64, value).toString(16)}`);
    expectSameAsGnu(bothModes(values.flatMap((value, i) => `li ${REGISTERS[i % REGISTERS.length]}, ${value}`)));
  });

  it('gives branches the same lengths when they stand in each other’s way', () => {
    const label = fc.integer({ min: 0, max: 9 }).map((n) => `L${n}`);
    const statement = fc.oneof(
      fc
        .tuple(fc.constantFrom('beqz a0,', 'bnez t0,', 'bltu a0, a1,', 'j', 'jal'), label)
        .map((words) => words.join(' ')),
      fc.constantFrom(2, 6, 60, 120, 250, 1000, 2040).map((size) => `.skip ${size}`),
      fc.constantFrom('beqz a0, elsewhere', 'j elsewhere', 'bge a0, a1, elsewhere'),
    );
    const programs = fc.sample(fc.array(statement, { minLength: 60, maxLength: 60 }), { seed: 2, numRuns: 30 });
    const lines = programs.flatMap((statements, n) =>
      statements.map((text, i) => `${i % 6 === 0 ? `L${i / 6}:` : ''} ${text}`.replace(/L\d/g, `$&_${n}`)),
    );
    expectSameAsGnu(lines.join('\n'));
  });

  it('makes the same bytes of directives, expressions and macros', () => {
    expectSameAsGnu(readFileSync(new URL('assembly/directives.s', import.meta.url), 'utf8'));
  });

  it.each(['-O0 -g', '-O2 -g -mcmodel=medlow', '-Os -fcommon -mexplicit-relocs -ffunction-sections'])(
    'takes what GCC writes with %s',
    (flags) => {
      const path = new URL('assembly/sample.c', import.meta.url).pathname;
      gcc([...flags.split(' '), '-mno-relax', '-fno-merge-constants', '-S', path, '-o', scratch('sample.s')]);
      expectSameAsGnu(readFileSync(scratch('sample.s'), 'utf8'));
    },
  );

  it.each([
    'addi a0, a0, 2048',
    'slli a0, a0, 64',
    'slliw a0, a0, 32',
    'lui a0, -1',
    'lw a0, -2049(sp)',
    'csrwi sstatus, 32',
    'amoadd.w a0, a1, 4(a2)',
    'sub a0, a0, 1',
    'c.lw a0, 0(t0)',
    'c.addi16sp sp, 8',
    'lui a0, %lo(x)',
    'j 1b',
    'a: nop; a:',
  ])('refuses %s, as GNU as does', (source) => {
    expect(() => gnuAssemble(source, scratch('bad.o'))).toThrow(/Error/);
    expect(assemble(source, 'bad.s').object).toBeUndefined();
  });
});
