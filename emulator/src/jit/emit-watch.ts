import { pack } from '../cpu/decoded.ts';
import { ENABLE_BITS, isStatus, isWatched, quietFieldOf } from '../cpu/watch.ts';
import type { Instruction } from '../isa/instructions.ts';
import { WORD } from '../memory/layout.ts';
import type { Emitter } from './emitter.ts';

/**
 * Calls `Watch.report`, unless that would plainly pass nothing on. Emit it once nothing can leave the instruction to the
 * interpreter. `pushOperand` says where in the arena the operand lies.
 */
export function tellWatcher(
  out: Emitter,
  instruction: Instruction,
  pushOperand = (): unknown => out.wasm.i32(0),
): void {
  if (!out.style.watched || !isWatched(instruction)) return;
  const { wasm } = out;
  const quiet = quietFieldOf(instruction);
  out.saveRegisters();
  if (quiet !== undefined) {
    pushOperand();
    out.field(quiet).op('i32.eq').open('if');
    out.hart();
    out.field(quiet);
    out
      .field(quiet + 1)
      .op('i32.add')
      .memory('i32.store', 4 * quiet)
      .else();
  } else if (instruction.name.startsWith('add')) {
    out.field(WORD.mstatus).i32(ENABLE_BITS).op('i32.and').open('if');
  } else if (instruction.name.startsWith('csr') && isStatus(instruction.imm)) {
    out.field(WORD.quietStatus);
    out.field(WORD.privilege).op('i32.ne').open('if');
  } else wasm.open('block');
  out.callHost('watch', () => {
    wasm.i32(pack(instruction)).i32(instruction.imm);
    pushOperand();
  });
  wasm.end();
}
