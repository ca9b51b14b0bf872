/** Puts a piece of assembly text among the instructions, with its operands in registers. */
import type { Global } from '../../c/ast.ts';
import { maskOf, SCRATCH_MASK } from '../abi.ts';
import type { Builder } from '../builder.ts';
import type { AssemblyPiece, Reg, Value } from '../ir.ts';

export interface Output {
  /** Written before the last input is read, so it shares a register with none. */
  readonly isEarly?: boolean;
  /** The machine register that it has to be in. */
  readonly pinned?: Reg;
}

export interface Input {
  readonly value: Value;
  readonly pinned?: Reg;
  /** The index of the output whose register it arrives in. */
  readonly tiedTo?: number;
}

export interface Assembly {
  readonly pieces: AssemblyPiece[];
  readonly outputs: Output[];
  readonly inputs: Input[];
  readonly clobbers?: number;
  readonly symbols?: Global[];
}

/** With the shape of an ordinary instruction, its operands can be fetched from the stack like any others. */
function isOrdinary({ outputs, inputs, clobbers = 0 }: Assembly): boolean {
  return (
    outputs.length <= 1 &&
    inputs.length <= 2 &&
    (clobbers & SCRATCH_MASK) === 0 &&
    outputs.every(({ isEarly, pinned }) => !isEarly && pinned === undefined) &&
    inputs.every(({ tiedTo, pinned }) => tiedTo === undefined && pinned === undefined)
  );
}

/** Gives the values of the outputs. */
export function emitAssembly(code: Builder, assembly: Assembly): Reg[] {
  const { pieces, outputs, inputs, clobbers = 0, symbols = [] } = assembly;
  if (isOrdinary(assembly)) {
    const uses = inputs.map(({ value }) => (typeof value === 'bigint' ? code.snapshot(value) : value));
    const defs = outputs.map(() => code.newRegister());
    code.emit({ op: 'assembly', pieces, early: [], clobbers, symbols }, [...defs], uses);
    return defs;
  }

  const newOperand = (): Reg => {
    const register = code.newRegister();
    code.unspillable.add(register);
    return register;
  };
  const defs = outputs.map(({ pinned }) => pinned ?? newOperand());
  const uses = inputs.map(({ pinned, tiedTo }) => (tiedTo === undefined ? (pinned ?? newOperand()) : defs[tiedTo]));
  for (const [index, { value }] of inputs.entries()) code.assign(uses[index], value);
  const early = defs.filter((_, index) => outputs[index].isEarly);
  const pins = maskOf(outputs.flatMap(({ pinned }) => pinned ?? []));
  code.emit({ op: 'assembly', pieces, early, clobbers: clobbers & ~pins, symbols }, [...defs], uses);
  // The pinned registers are emptied first, because storing a result may need one of them.
  const results = outputs.map(({ pinned }, index) => {
    if (pinned === undefined) return defs[index];
    const result = newOperand();
    code.assign(result, pinned);
    return result;
  });
  return results.map((result) => code.snapshot(result));
}

/** The compiler's own assembly. In the template, `%0` and up are the outputs and then the inputs. */
export function emitTemplate(code: Builder, lines: string[], outputs: Output[], values: Value[]): Reg[] {
  const pieces = lines
    .join('\n\t')
    .split(/%(\d)/)
    .map((text, position): AssemblyPiece => {
      if (position % 2 === 0) return text;
      const index = Number(text);
      return index < outputs.length ? { def: index } : { use: index - outputs.length };
    });
  return emitAssembly(code, { pieces, outputs, inputs: values.map((value) => ({ value })) });
}
