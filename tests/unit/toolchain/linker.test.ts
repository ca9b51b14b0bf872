import { describe, expect, it } from 'vitest';
import { readElf } from '#emulator/elf/read.ts';
import { formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { link } from '#emulator/toolchain/linker/index.ts';
import { translate } from '#emulator/toolchain/translate.ts';
import { globalSymbols, loadedSections, objectOf, programOf } from '../../support/assembly.ts';

const START = '.globl _start; _start: nop';

function messagesFor(files) {
  const read = (path) => files[path];
  const objects = Object.keys(files).map((path) => translate(path, { read }).object);
  return link([objectOf(START), ...objects], { read }).diagnostics.map(formatDiagnostic);
}

function scriptMessages(contents, source = `${START}; .data; .word 1`) {
  const read = (path) => (path === 'a.ld' ? contents : undefined);
  return link([objectOf(source)], { script: { path: 'a.ld', contents }, read }).diagnostics.map(formatDiagnostic);
}

describe('the linker', () => {
  it('reports an undefined name where it is used, once, with what may have been meant', () => {
    const files = {
      'uart.c': 'void uartstart(void) {}\nstatic int ring;\nint *peek(void) { return &ring; }',
      'main.c':
        'void uartstrat(void), absent(void);\nextern int ring;\nint f(void) {\n  uartstrat();\n  uartstrat();\n  return ring;\n}\n// absent\nvoid (*hook)(void) = absent;',
    };
    expect(messagesFor(files)).toEqual([
      "main.c:4:3: error: 'uartstrat' is used here, but no file defines it; did you mean 'uartstart'?",
      "main.c:6:10: error: 'ring' is used here, but it is private to uart.c: static, or not declared .globl",
      "main.c:9:22: error: 'absent' is used here, but no file defines it",
    ]);
  });

  it('reports both definitions of a doubled function or variable', () => {
    expect(
      messagesFor({
        'a.c': 'int ticks;\nvoid tick(void)\n{\n}',
        'b.c': 'extern int ticks;\nvoid tick(void) {}\nint ticks = 1;',
      }).sort(),
    ).toEqual([
      "a.c:1:5: note: 'ticks' is first defined here",
      "a.c:2:6: note: 'tick' is first defined here",
      "b.c:2:6: error: 'tick' is defined more than once",
      "b.c:3:5: error: 'ticks' is defined more than once",
    ]);
  });

  it('reports an undefined name in a section with no flags, if the script loads it', () => {
    const source = `${START}; .section trampoline; j nowhere`;
    expect(scriptMessages('SECTIONS { .text : { *(.text trampoline) } }', source)).toEqual([
      expect.stringContaining("'nowhere'"),
    ]);
  });

  it('explains an address that lui cannot reach', () => {
    expect(messagesFor({ 'a.s': 'nop\nlui a0, %hi(_start)' })).toEqual([
      expect.stringMatching(/^a\.s:2:13: .*0x80000000.*medany/),
    ]);
  });

  it.each([
    ['SECTIONS {\n  . = 0x1000\n  .text : { *(.text) }\n}', "3:3: error: expected ';', but found '.text'"],
    ['SECTIONS { .text { } }', "1:18: error: expected ':', but found '{'"],
    ['SECTIONS { . = 1； }', "1:17: error: '；' (U+FF1B) cannot be used here; type ';' in its place"],
    ['SECTIONS { .text : { *(.text) ', '1:31: error: the linker script ends too soon'],
    ['x = y + 1;', "1:5: error: symbol 'y' is not defined"],
    ['x = 1 / 0;', '1:7: error: division by zero'],
    ['ASSERT(SIZEOF(.text) > 2, "too small")', '1:1: error: too small'],
    [
      'SECTIONS { .text : { *(.text) . = 1; } }',
      '1:31: error: this moves the location counter backwards, from 0x2 to 0x1',
    ],
    ['SECTIONS { .text : { *(.text) } > rom }', "1:12: error: there is no memory region 'rom'"],
    [
      'MEMORY { m : o = 0, l = 4 } SECTIONS { .all : { *(.text .data) } > m }',
      "1:40: error: section .all overflows memory region 'm' by 2 bytes",
    ],
    [
      'SECTIONS { .text 16 : { *(.text) } .data 14 : { *(.data) } }',
      '1:12: error: sections .data and .text overlap at 0x10',
    ],
    ['GROUP(libc.a)', "1:1: error: 'GROUP' is not supported"],
    ['INCLUDE a.ld', '1:13: error: this is too long or too deeply nested'],
    [`x = ${'('.repeat(2000)}`, expect.stringContaining('too deeply nested')],
    ['SECTIONS { .text : { *(.text) . += 1 << 32; } }', expect.stringContaining('larger than the limit')],
    ['SECTIONS { .text : { *(.text) . += SIZEOF(.text); } }', expect.stringContaining('never settle')],
  ])('says what is wrong with script %#', (script, message) => {
    expect(scriptMessages(script)[0]).toEqual(typeof message === 'string' ? `a.ld:${message}` : message);
  });

  it('puts a section that the script forgets after the last one like it, inside the symbols that follow', () => {
    const object = objectOf(`${START}; .section .vectors, "ax"; nop; .section .sbss; .zero 8; .bss; .zero 4`);
    const program = programOf(
      [object],
      'SECTIONS { . = 4K; .text : { *(.text) } etext = .; .bss : { *(.bss) } end = .; }',
    );
    expect(Object.keys(loadedSections(program))).toEqual(['.text', '.vectors', '.bss', '.sbss']);
    expect(globalSymbols(program)).toMatchObject({ etext: 0x1004n, end: 0x1010n });
  });

  it.each([
    ['.globl start, _start; nop; start: nop; _start: nop', 0x14n],
    ['.globl start; nop; start: nop', 0x12n],
    ['nop; start: nop', 0x10n],
  ])('with no ENTRY, enters %j at _start, at start or at the beginning', (source, entry) => {
    expect(readElf(programOf([objectOf(source)], 'SECTIONS { .text 16 : { *(.text) } }')).header.entry).toBe(entry);
  });

  it('gives data its own page and segment by default, and none when packed', () => {
    const object = objectOf(`${START}; .data; .word 1; .bss; .zero 8`);
    const segments = (options) =>
      readElf(programOf([object], undefined, options)).segments.map(({ virtualAddress, flags, memorySize }) => [
        virtualAddress,
        flags,
        memorySize,
      ]);
    expect(segments()).toEqual([
      [0x80000000n, 5, 2],
      [0x80001000n, 6, 16],
    ]);
    expect(segments({ packed: true, sectionStarts: new Map([['.text', 0n]]) })).toEqual([[0n, 7, 16]]);
  });

  it('drops unused sections when asked, and with them their undefined names', () => {
    const part = (name, body) => `.section .text.${name}, "ax"; .globl ${name}; ${name}: ${body}\n`;
    const object = objectOf(part('_start', 'j used') + part('used', 'ret') + part('unused', 'j nowhere'));
    expect(Object.keys(globalSymbols(programOf([object], undefined, { dropUnused: true })))).toEqual([
      '_start',
      'used',
    ]);
    expect(() => programOf([object])).toThrow(/'nowhere' is used here/);
  });
});
