import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Machine } from '#emulator/machine/machine.ts';
import { assemble } from '#emulator/toolchain/assembler/index.ts';
import type { GenerateOptions } from '#emulator/toolchain/codegen/index.ts';
import { compile } from '#emulator/toolchain/compile.ts';
import { type Diagnostic, formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { link } from '#emulator/toolchain/linker/index.ts';
import type { ObjectFile } from '#emulator/toolchain/object/model.ts';
import { readObject } from '#emulator/toolchain/object/read.ts';
import { gcc } from './gcc.ts';
import { binutil } from './references.ts';

/** Calls `main` and exits with its result, or with 99 after a trap. `report(long)` prints a line of hexadecimal. */
const START = `
        .section .text.init, "ax"
        .globl _start, report
_start: la sp, stack_top
        la t0, trapped
        csrw mtvec, t0
        call main
exit:   slli a0, a0, 16
        li t0, 0x3333
        bnez a0, 1f
        li t0, 0x5555
1:      or a0, a0, t0
        li t0, 0x100000
        sw a0, 0(t0)
2:      j 2b
        .balign 4
trapped: li a0, 99
        j exit
report: li t0, 0x10000000
        li t1, 60
1:      srl t2, a0, t1
        andi t2, t2, 15
        la t3, digits
        add t3, t3, t2
        lbu t2, 0(t3)
        sb t2, 0(t0)
        addi t1, t1, -4
        bgez t1, 1b
        li t2, 10
        sb t2, 0(t0)
        ret
digits: .ascii "0123456789abcdef"
        .bss
        .balign 16
        .zero 1 << 20
stack_top:
`;

const LAYOUT =
  'SECTIONS { . = 0x80000000; .text : { *(.text.init) *(.text*) } .data : { *(.*data*) } .bss : { *(.*bss*) } }';

/** GCC's code calls these even when it is freestanding. Ours must link without them. */
const GCC_SUPPORT = `
  __attribute__((weak)) void *memset(void *to, int byte, unsigned long size) {
    for (volatile char *p = to; size--;) *p++ = byte;
    return to;
  }
  __attribute__((weak)) void *memcpy(void *to, const void *from, unsigned long size) {
    for (unsigned long i = 0; i < size; i++) ((volatile char *)to)[i] = ((const char *)from)[i];
    return to;
  }`;

function required<Result>(result: Result | undefined, diagnostics: Diagnostic[]): Result {
  if (result === undefined) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return result;
}

export function compileText(source: string, options: GenerateOptions = {}) {
  return compile('test.c', { ...options, read: (path) => (path === 'test.c' ? source : undefined) });
}

export function assemblyOf(source: string, options?: GenerateOptions): string {
  const { assembly, diagnostics } = compileText(source, options);
  return required(assembly, diagnostics);
}

function assembled(text: string): ObjectFile {
  const { object, diagnostics } = assemble(text, 'test.s', { generated: true });
  return required(object, diagnostics);
}

export function objectByUs(source: string, options?: GenerateOptions): ObjectFile {
  return assembled(assemblyOf(source, options));
}

function inScratchFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'trapline-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `name` tells GCC the language. */
export function objectByGcc(source: string, flags = ['-O1'], name = 'test.c'): ObjectFile {
  return inScratchFolder((folder) => {
    writeFileSync(join(folder, name), source);
    gcc(['-c', '-w', ...flags, name, '-o', 'test.o'], folder);
    return required(readObject('gcc.o', readFileSync(join(folder, 'test.o'))), []);
  });
}

export function linkProgram(...objects: ObjectFile[]): Uint8Array {
  const support = objects.some(({ name }) => name === 'gcc.o') ? [objectByUs(GCC_SUPPORT)] : [];
  const { executable, diagnostics } = link([assembled(START), ...objects, ...support]);
  return required(executable, diagnostics).write();
}

/** Builds C or assembly with GNU tools alone. */
export function programByGnu(source: string, flags: string[], name = 'test.c'): Uint8Array {
  return inScratchFolder((folder) => {
    const files = { 'start.s': START, 'support.c': GCC_SUPPORT, [name]: source };
    for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
    writeFileSync(join(folder, 'layout.ld'), LAYOUT);
    const multilib = ['-march=rv64imac', '-mabi=lp64', '-print-libgcc-file-name'];
    const libgcc = execFileSync(binutil('gcc'), multilib, { encoding: 'utf8' }).trim();
    const layout = '-Wl,-Tlayout.ld';
    gcc(['-w', ...flags, layout, ...Object.keys(files), libgcc, '-o', 'program'], folder);
    return readFileSync(join(folder, 'program'));
  });
}

export interface Outcome {
  /** Undefined if the program was still running. */
  exitCode: number | undefined;
  /** What it passed to `report`. */
  reports: bigint[];
  steps: number;
}

export function runProgram(kernel: Uint8Array, steps = 200e6): Outcome {
  const machine = new Machine({ kernel, memory: 16 });
  let output = '';
  machine.onOutput = (byte) => {
    output += String.fromCharCode(byte);
  };
  machine.run({ steps });
  const reports = output
    .split('\n')
    .slice(0, -1)
    .map((line) => BigInt.asIntN(64, BigInt(`0x${line}`)));
  return { exitCode: machine.exitCode, reports, steps: machine.steps };
}
