import type { Assembly } from './assembly.ts';
import { Mistake } from './messages.ts';
import { type Span, type Statement, splitOperands } from './statements.ts';
import { unquote } from './strings.ts';

type Test = (assembly: Assembly, operand: Span) => boolean;

const number = (holds: (value: bigint) => boolean): Test => {
  return (assembly, operand) => holds(assembly.constant(operand));
};
const not = (test: Test): Test => {
  return (assembly, operand) => !test(assembly, operand);
};
const nonzero = number((value) => value !== 0n);
const defined: Test = ({ symbols }, { text }) => symbols.named.get(text)?.definedAt !== undefined;
const blank: Test = (_, { text }) => text === '';
const same: Test = (_, operand) => {
  const [first, second] = splitOperands(operand).map(({ text }) => unquote(text));
  return first === second;
};

const TESTS = new Map<string, Test>([
  ['.if', nonzero],
  ['.ifne', nonzero],
  ['.ifeq', not(nonzero)],
  ['.ifgt', number((value) => value > 0n)],
  ['.ifge', number((value) => value >= 0n)],
  ['.iflt', number((value) => value < 0n)],
  ['.ifle', number((value) => value <= 0n)],
  ['.ifdef', defined],
  ['.ifndef', not(defined)],
  ['.ifnotdef', not(defined)],
  ['.ifb', blank],
  ['.ifnb', not(blank)],
  ['.ifc', same],
  ['.ifnc', not(same)],
  ['.ifeqs', same],
  ['.ifnes', not(same)],
]);

export const CONDITION_DIRECTIVES = [...TESTS.keys(), '.elseif', '.else', '.endif'];

interface Condition {
  origin: Statement;
  /** In an arm that is assembled, still seeking one, or past it. */
  state: 'taking' | 'seeking' | 'done';
  sawElse: boolean;
}

/** The `.if` directives that are open. */
export class Conditions {
  private readonly assembly: Assembly;
  private readonly open: Condition[] = [];

  constructor(assembly: Assembly) {
    this.assembly = assembly;
  }

  get depth(): number {
    return this.open.length;
  }

  get skipping(): boolean {
    return this.open.length > 0 && this.open[this.open.length - 1].state !== 'taking';
  }

  /** Returns false if the statement is not a conditional directive. */
  handle(name: string, operand: Span): boolean {
    const test = TESTS.get(name);
    if (test) {
      const state = this.skipping ? 'done' : 'seeking';
      const condition: Condition = { origin: this.assembly.origin, state, sawElse: false };
      this.open.push(condition);
      this.tryArm(condition, test, operand);
      return true;
    }
    if (name !== '.elseif' && name !== '.else' && name !== '.endif') return false;
    const condition = this.open.at(-1);
    if (!condition || (condition.sawElse && name !== '.endif'))
      throw new Mistake('asm-unmatched', { name, partner: '.if' });
    condition.sawElse = name === '.else';
    if (name === '.endif') this.open.pop();
    else this.tryArm(condition, name === '.else' ? () => true : nonzero, operand);
    return true;
  }

  closeTo(depth: number): void {
    this.open.splice(depth);
  }

  finish(): void {
    const unclosed = this.open.at(-1);
    if (unclosed) this.assembly.reporter.error('asm-unclosed', unclosed.origin, { name: '.if', partner: '.endif' });
  }

  private tryArm(condition: Condition, test: Test, operand: Span): void {
    if (condition.state !== 'seeking') condition.state = 'done';
    else if (test(this.assembly, operand)) condition.state = 'taking';
  }
}
