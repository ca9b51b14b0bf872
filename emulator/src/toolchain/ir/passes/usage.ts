import { isVirtual } from '../abi.ts';
import type { IrFunction, Reg } from '../ir.ts';

/** How often each register of a function is read and written. */
export class Usage {
  readonly uses: Uint32Array;
  readonly defs: Uint32Array;
  private readonly code: IrFunction;

  constructor(code: IrFunction) {
    this.code = code;
    this.uses = new Uint32Array(code.registerCount);
    this.defs = new Uint32Array(code.registerCount);
    for (const block of code.blocks) {
      for (const { uses, defs } of block.instructions) {
        for (const register of uses) this.uses[register]++;
        for (const register of defs) this.defs[register]++;
      }
    }
  }

  /** Made by the compiler, and free to be renamed or removed. */
  isAnonymous(register: Reg): boolean {
    return isVirtual(register) && !this.code.named.has(register) && !this.code.unspillable.has(register);
  }

  /** Anonymous, and written in just one place. */
  isTemporary(register: Reg): boolean {
    return this.defs[register] === 1 && this.isAnonymous(register);
  }
}
