/** GNU extended `asm`: constraints, clobbers and the `%` escapes of the template. */
import type { AsmOperand, Global, StatementOf } from '../../c/ast.ts';
import { fitsRegister } from '../../c/types.ts';
import { maskOf } from '../abi.ts';
import { fitsImmediate } from '../constants.ts';
import type { AssemblyPiece, Reg, Value } from '../ir.ts';
import { emitAssembly, type Input, type Output } from './assembly.ts';
import { addressValue } from './bytes.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions.ts';
import { normalize } from './operators.ts';
import { addressOf, type Place, placeOf, read, write } from './places.ts';
import { allowsRegister, isMemoryOperand } from './survey.ts';

/** How an operand is written in the text. */
interface Spelling {
  readonly pieces: AssemblyPiece[];
  readonly constant?: bigint;
}

const CONSTANT_CONSTRAINTS: [RegExp, (value: bigint) => boolean][] = [
  [/[ingX]/, () => true],
  [/I/, fitsImmediate],
  [/J/, (value) => value === 0n],
  [/K/, (value) => value >= 0n && value < 32n],
];

const ESCAPE = /%(?:([%={|}])|([a-zA-Z]?)(?:(\d+)|\[(\w+)\])|.?)/gs;

/** Sorts the operands of one statement into registers, memory and constants. */
class Operands {
  readonly outputs: Output[] = [];
  readonly inputs: Input[] = [];
  readonly symbols: Global[] = [];
  /** Where each of `outputs` is to be stored. */
  readonly targets: { place: Place; operand: AsmOperand }[] = [];
  readonly spellings: Spelling[] = [];
  private readonly context: Context;
  private readonly statement: StatementOf<'asm'>;

  constructor(context: Context, statement: StatementOf<'asm'>) {
    this.context = context;
    this.statement = statement;
    for (const operand of statement.outputs) this.spellings.push(this.addOutput(operand));
    for (const operand of statement.inputs) this.spellings.push(this.addInput(operand));
  }

  private addOutput(operand: AsmOperand): Spelling {
    const { constraint, value } = operand;
    if (!/^&?[=+]/.test(constraint)) this.refuse('asm-output-constraint', operand);
    if (isMemoryOperand(operand)) return this.addMemory(operand);
    this.checkRegister(operand);
    const place = placeOf(this.context, value);
    const def = this.outputs.length;
    this.outputs.push({ isEarly: constraint.includes('&'), pinned: this.pinOf(operand) });
    this.targets.push({ place, operand });
    if (constraint.includes('+')) this.inputs.push({ value: read(this.context, place), tiedTo: def });
    return { pieces: [{ def }] };
  }

  private addInput(operand: AsmOperand): Spelling {
    if (isMemoryOperand(operand)) return this.addMemory(operand);
    const value = evaluate(this.context, operand.value);
    const tiedTo = this.tieOf(operand);
    const immediate = tiedTo === undefined ? this.asImmediate(operand, value) : undefined;
    if (immediate) return immediate;
    this.checkRegister(operand);
    this.inputs.push({ value, tiedTo, pinned: this.pinOf(operand) });
    return { pieces: [{ use: this.inputs.length - 1 }] };
  }

  private addMemory({ value }: AsmOperand): Spelling {
    this.inputs.push({ value: addressValue(this.context.code, addressOf(this.context, value)) });
    return { pieces: ['0(', { use: this.inputs.length - 1 }, ')'] };
  }

  private asImmediate({ constraint }: AsmOperand, value: Value): Spelling | undefined {
    if (typeof value === 'bigint') {
      const fits = CONSTANT_CONSTRAINTS.some(([letters, accepts]) => letters.test(constraint) && accepts(value));
      return fits ? { pieces: [`${value}`], constant: value } : undefined;
    }
    const address = this.context.code.addressIn(value);
    if (!/[isS]/.test(constraint) || address?.op !== 'symbol' || address.symbol.kind === 'table') return undefined;
    this.symbols.push(address.symbol);
    return { pieces: [`${address.symbol.label}+${address.offset}`] };
  }

  /** A constraint such as `"0"` or `"[sum]"` puts an input in an output's register. */
  private tieOf(operand: AsmOperand): number | undefined {
    const match = /(\d+)|\[(\w+)\]/.exec(operand.constraint);
    if (!match) return undefined;
    const { outputs } = this.statement;
    const output = match[1] ? outputs[Number(match[1])] : outputs.find(({ name }) => name === match[2]);
    const index = this.targets.findIndex((target) => target.operand === output);
    return index >= 0 ? index : this.refuse('asm-bad-constraint', operand);
  }

  private pinOf({ value }: AsmOperand): Reg | undefined {
    if (value.kind !== 'variable' || value.symbol.kind === 'function' || !value.symbol.register) return undefined;
    return this.context.unit.machineRegister(value.symbol.register, value.at);
  }

  private checkRegister(operand: AsmOperand): void {
    if (!allowsRegister(operand)) {
      this.refuse(/[insSIJK]/.test(operand.constraint) ? 'asm-needs-constant' : 'asm-bad-constraint', operand);
    }
    if (!fitsRegister(operand.value.type)) this.refuse('asm-needs-scalar', operand);
  }

  private refuse(
    code: 'asm-output-constraint' | 'asm-bad-constraint' | 'asm-needs-constant' | 'asm-needs-scalar',
    { value, constraint }: AsmOperand,
  ): never {
    return this.context.unit.reporter.fatal(code, value.at, { constraint });
  }
}

function applyModifier(modifier: string, { pieces, constant }: Spelling): AssemblyPiece[] | undefined {
  if (modifier === 'z') return constant === 0n ? ['zero'] : pieces;
  if (modifier === 'i') return constant === undefined ? [] : ['i'];
  if (modifier === 'n') return constant === undefined ? undefined : [`${-constant}`];
  return modifier === '' || modifier === 'c' || modifier === 'l' ? pieces : undefined;
}

function expandTemplate(context: Context, statement: StatementOf<'asm'>, operands: Spelling[]): AssemblyPiece[] {
  const { template, outputs, inputs, labels = [] } = statement;
  const names = [...outputs, ...inputs, ...labels].map(({ name }) => name);
  const spellings = [...operands, ...labels.map((label) => ({ pieces: [context.blockOf(label).label] }))];
  const unique = `${context.code.nextNumber()}`;
  const pieces: AssemblyPiece[] = [];
  let copied = 0;
  for (const match of template.matchAll(ESCAPE)) {
    const [text, literal, modifier, number, name] = match;
    pieces.push(template.slice(copied, match.index));
    copied = match.index + text.length;
    if (literal) {
      pieces.push(literal === '=' ? unique : literal);
      continue;
    }
    const spelling: Spelling | undefined = spellings[name ? names.indexOf(name) : Number(number)];
    const spelled = spelling && applyModifier(modifier, spelling);
    pieces.push(...(spelled ?? context.unit.reporter.fatal('asm-bad-reference', statement.at, { text })));
  }
  pieces.push(template.slice(copied));
  return pieces;
}

/** Memory is never cached in registers, so a `memory` clobber needs nothing done. */
function clobberMask(context: Context, { clobbers, at }: StatementOf<'asm'>): number {
  const names = clobbers.filter((name) => name !== 'memory' && name !== 'cc');
  return maskOf(names.map((name) => context.unit.machineRegister(name, at)));
}

export function lowerAsm(context: Context, statement: StatementOf<'asm'>): void {
  const { code } = context;
  if (!statement.isExtended) {
    emitAssembly(code, { pieces: [statement.template], outputs: [], inputs: [] });
    return;
  }
  const { labels = [] } = statement;
  if (labels.length > 0 && statement.outputs.length > 0) context.unit.reporter.fatal('asm-goto-outputs', statement.at);
  const { outputs, inputs, symbols, targets, spellings } = new Operands(context, statement);
  const pieces = expandTemplate(context, statement, spellings);
  const results = emitAssembly(code, { pieces, outputs, inputs, symbols, clobbers: clobberMask(context, statement) });
  for (const [index, { place, operand }] of targets.entries()) {
    write(context, place, normalize(code, results[index], operand.value.type));
  }
  if (labels.length > 0) {
    const next = code.newBlock();
    code.end({ op: 'fork' }, [], [next, ...labels.map((label) => context.blockOf(label))]);
    code.start(next);
  }
}
