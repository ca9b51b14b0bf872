import { assemble } from '#emulator/toolchain/assembler/index.ts';
import { link } from '#emulator/toolchain/linker/index.ts';

/** An ELF program from assembly text, which starts at its first line. `options` go to the linker. */
export function assembleProgram(text: string, options = {}): Uint8Array {
  const { object, diagnostics } = assemble(`.globl _start\n_start:\n${text}\n`, 'program.s');
  const linked = object && link([object], options);
  if (!linked?.executable) throw new Error((linked ?? { diagnostics }).diagnostics.map((d) => d.message).join('\n'));
  return linked.executable.write();
}
