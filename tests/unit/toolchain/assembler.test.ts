import { describe, expect, it } from 'vitest';
import { decode } from '#emulator/isa/codec.ts';
import { disassemble } from '#emulator/isa/disassemble.ts';
import { instructions, mnemonics } from '#emulator/isa/instructions.ts';
import { assemble } from '#emulator/toolchain/assembler/index.ts';
import { formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { translate } from '#emulator/toolchain/translate.ts';
import { objectOf } from '../../support/assembly.ts';

const messages = (source, options) => assemble(source, 'a.s', options).diagnostics.map(formatDiagnostic);
const bytesOf = (source, options) => Buffer.from(objectOf(source, 'a.s', options).sections[0].data);

describe('the assembler', () => {
  it.each([
    ['  adi a0, a0, 1', "1:3: error: unknown instruction 'adi'; did you mean 'addi'?"],
    ['.glboal main', "1:1: error: unknown directive '.glboal'; did you mean '.global'?"],
    ['add a0, a1, a2, a3', "1:1: error: wrong number of operands; write 'add rd, rs1, rs2'"],
    ['mv a0, r1', "1:8: error: expected a register, such as a0 or sp, but found 'r1'"],
    ['addi a0, a0, 4096', '1:14: error: 4096 is out of range: it must be from -2048 to 2047'],
    ['addi a0, a0, a1', "1:14: error: 'a1' is a register, and a number is needed here"],
    ['sd a0, sp', "1:8: error: expected an address, such as 8(sp), but found 'sp'"],
    ['csrr a0, mhartd', "1:10: error: unknown control and status register 'mhartd'; did you mean 'mhartid'?"],
    [
      'li a0, stack',
      "1:8: error: li needs a number that is known at this point; to load the address of 'stack', use la",
    ],
    ['\n\nbnez a0, 1f', "3:1: error: label '1f' is not defined"],
    ['j .Lgone', "1:1: error: label '.Lgone' is not defined"],
    ['fadd.d fa0, fa0, fa1', "1:1: error: 'fadd.d' is for floating point, which this machine does not have"],
    ['add a0，a1, a2', "1:7: error: '，' (U+FF0C) is not assembly; type ',' in its place"],
    ['.ascii "open', '1:8: error: this string has no closing quote'],
    ['nop /* open', '1:5: error: this comment has no closing */'],
    ['.word 1 / 0', '1:1: error: division by zero'],
    ['.word x * 2', '1:1: error: the linker cannot work this out: an address can only have a number added to it'],
    ['.bss; .word 1', "1:7: error: section '.bss' can hold only zeros"],
    ['nop; nop; .org 2', '1:11: error: this would move backwards in the section'],
    ['.if 1', "1:1: error: '.if' has no '.endif' after it"],
    ['.macro m', "1:1: error: '.macro' has no '.endm' after it"],
    ['.endr', "1:1: error: '.endr' has no '.rept' before it"],
    ['.byte 256', '1:1: warning: 256 does not fit in 8 bits, and is cut short'],
    ['.error "no timer"', '1:1: error: no timer'],
  ])('says what is wrong with %j', (source, message) => {
    expect(messages(source)).toEqual([`a.s:${message}`]);
  });

  it('goes on after a mistake, and points at the first definition and at the use of a macro', () => {
    expect(messages('x: nop\nx: nop\n.macro m r\n  mv \\r, a0\n.endm\nm q')).toEqual([
      "a.s:2:1: error: 'x' is already defined",
      "a.s:1:1: note: 'x' is first defined here",
      "a.s:4:6: error: expected a register, such as a0 or sp, but found 'q'",
      'a.s:6:1: note: in the macro that is used here',
    ]);
  });

  it('reports a mistake in a .S file, or in inline assembly, at the line that the reader wrote', () => {
    const files = {
      'regs.h': '#define BASE sp\n\n\n',
      'a.S': '#include "regs.h"\n# a comment\n\tld a0, 8(BASE)\n\tld a9, 8(BASE)\n',
      'a.c': 'void f(void) {\n  asm("nop\\nnop");\n  asm volatile("wfi\\n csrw sstatos, zero");\n}\n',
    };
    const places = (path) => translate(path, { read: (file) => files[file] }).diagnostics.map(formatDiagnostic);
    expect(places('a.S')).toEqual([expect.stringMatching(/^a\.S:4:5: error: .*'a9'/)]);
    expect(places('a.c')).toEqual([expect.stringMatching(/^a\.c:3:\d+: error: .*did you mean 'sstatus'/)]);
  });

  it('reads included text and bytes, and takes odd spaces as blanks', () => {
    const read = (path) => ({ 'inc/two.s': '.equ TWO, 2', blob: Uint8Array.of(5, 6, 7, 8, 9) })[path];
    const source = '.include "two.s"\n.byte\u00a0TWO,\u3000TWO\n.incbin "blob", 1, TWO';
    expect([...bytesOf(source, { read, includeDirs: ['inc'] })]).toEqual([2, 2, 6, 7]);
  });

  it('sizes a LEB128 distance that spans itself', () => {
    expect([...bytesOf('a: .uleb128 b - a; .zero 128; b:').subarray(0, 2)]).toEqual([0x82, 0x01]);
  });

  it.each([
    ['.macro m; m; .endm; m', 'asm-too-deep'],
    ['.include "a.s"', 'asm-too-deep'],
    ['.macro m x; m \\x\\x\\x\\x; .endm; m a', 'asm-too-long'],
    ['.rept 2000000; .rept 2000000; .endr; .endr', 'asm-too-long'],
    [`.rept 100000; .incbin "a.s", 0, 0; .endr # ${'x'.repeat(1e6)}`, 'asm-too-long'],
    ['.zero 1 << 30', 'asm-too-much-data'],
    ['j x; x: .org 1 << 35', 'asm-too-much-data'],
    [`.word ${'('.repeat(5000)}1`, 'asm-expression-too-large'],
    [`.word x${'+1'.repeat(5000)}`, 'asm-expression-too-large'],
    ['a = b; b = a; .word a', 'asm-expression-too-large'],
    ['a: .space b - a + 1; b:', 'asm-unsettled'],
  ])('refuses runaway input %#', (source, code) => {
    const { object, diagnostics } = assemble(source, 'a.s', { read: () => source });
    expect([object, diagnostics[0].code]).toEqual([undefined, code]);
  });
});

describe('the disassembler', () => {
  it.each([
    ...['addi sp, sp, -16', 'sd ra, 8(sp)', 'li a0, 5', 'mv a0, s1', 'lui a5, 0x10000', 'ret', 'csrr a0, scause'],
    ...['csrsi sstatus, 2', 'amoswap.w.aq a5, a4, (a0)', 'fence rw, w', 'sfence.vma', 'sext.w a0, a1', 'unimp'],
  ])('shows %s as it is written', (line) => {
    const bytes = bytesOf(line);
    const { mnemonic, operands, length } = disassemble(bytes.readUIntLE(0, bytes.length), 0);
    expect([`${mnemonic} ${operands}`.trim(), length]).toEqual([line, bytes.length]);
  });

  it('gives a branch its target, and shows what is no instruction as data', () => {
    const word = bytesOf('bnez t0, . - 8').readUInt32LE();
    expect(disassemble(word, 0x80000010)).toEqual({
      length: 4,
      mnemonic: 'bnez',
      operands: 't0, 0x80000008',
      target: 0x80000008,
    });
    expect(disassemble(word, 16, () => 'loop').operands).toBe('t0, loop');
    expect(disassemble(-1, 0)).toEqual({ length: 4, mnemonic: '.4byte', operands: '0xffffffff' });
  });

  it('writes every instruction of the table so that it assembles to the same again', () => {
    for (const name of mnemonics) {
      for (const bits of [0x15a5a5a5, 0x8a3b5b00, 0x0ff08080]) {
        const { match, mask } = instructions[name];
        const word = match | (bits & ~mask & (name === 'fence' ? 0x0ff00000 : -1));
        const { mnemonic, operands } = disassemble(word, 0, (target) => `. + ${target}`);
        const again = bytesOf(`${mnemonic} ${operands}`, { compress: false }).readUInt32LE();
        expect(decode(again), `${mnemonic} ${operands}`).toEqual({
          ...decode(word),
          ...(name === 'fence.i' && { imm: 0 }),
        });
      }
    }
  });
});
