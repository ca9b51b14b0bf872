import { hex64 } from '../../../numbers.ts';
import type { ScriptFile } from './parse.ts';

/** Code, constants, then data on a page of its own (unless `packed`), with the symbols that start-up code expects. */
export function defaultScript(base: bigint, packed: boolean): ScriptFile {
  const contents = `
ENTRY(_start)
SECTIONS {
  . = ${hex64(base)};
  .text : { KEEP(*(.text.init .text.entry .text.boot .init)) *(.text .text.*) }
  PROVIDE(etext = .);
  PROVIDE(_etext = .);
  .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }
  . = ALIGN(${packed ? 1 : 4096});
  .data : {
    *(.data .data.*)
    PROVIDE(__global_pointer$ = . + 0x800);
    *(.sdata .sdata.*)
  }
  PROVIDE(edata = .);
  PROVIDE(_edata = .);
  .bss : ALIGN(8) {
    PROVIDE(__bss_start = .);
    *(.sbss .sbss.* .bss .bss.* COMMON)
    . = ALIGN(8);
    PROVIDE(__bss_end = .);
  }
  PROVIDE(end = .);
  PROVIDE(_end = .);
}`;
  return { path: '<default linker script>', contents };
}
