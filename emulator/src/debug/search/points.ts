import type { Hart } from '../../cpu/hart.ts';
import { decode } from '../../isa/codec.ts';
import { instructions } from '../../isa/instructions.ts';
import type { DebugFunction } from '../info/index.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import type { CodeMap } from '../inspect/code-map.ts';
import { SP, wordsBetween } from '../inspect/prologue.ts';
import type { StackFrame } from '../inspect/stack.ts';

/** The kernel functions in which a hart can be stopped. All other code runs on to the next of them. */
export interface Focus {
  functions: string[];
  /** These count only when one of `functions` has called them, since a lock's code is used by everything. */
  into?: string[];
  /** The function that gives up, with a message as its first argument. Printing that takes too long to wait for. */
  panic?: string;
}

/** A hart is stepped by the lines of `functions`, by those of `into` too, or also by stores, which cuts `n++` in two. */
export const GRAINS = ['line', 'into', 'store'] as const;
export type Grain = (typeof GRAINS)[number];

/** An instruction before which a hart can be stopped. */
export interface Point {
  physical: number;
  /** Its file and line. */
  line: string;
  /** The coarsest that stops here. */
  grain: Grain;
  /** It is in one of `into`, so its caller decides. */
  called: boolean;
}

export function pointsOf(code: CodeMap, hart: Hart, { functions, into = [] }: Focus): Point[] {
  const memory = new AddressSpace(hart, undefined);
  return code.kernel.debug.functions
    .filter(({ name }) => functions.includes(name) || into.includes(name))
    .flatMap((each) => pointsIn(code, memory, each, !functions.includes(each.name)));
}

function pointsIn(code: CodeMap, memory: AddressSpace, { start, end }: DebugFunction, called: boolean): Point[] {
  const ranges = code.kernel.debug.lines.filter((range) => range.start >= start && range.start < end);
  const atStart = called ? 'into' : 'line';
  // A function's head and its closing brace only save and restore registers.
  return (ranges.length > 2 ? ranges.slice(1, -1) : ranges).flatMap((range) => {
    const first = BigInt(code.physical(range.start) ?? 0);
    return [...wordsBetween(memory, first, first + BigInt(range.end - range.start))]
      .filter(([pc, word]) => pc === first || storesOffTheStack(word))
      .map(([pc]) => ({
        physical: Number(pc),
        line: `${range.file}:${range.line}`,
        grain: pc > first ? 'store' : atStart,
        called,
      }));
  });
}

function storesOffTheStack(word: number): boolean {
  const instruction = decode(word);
  return (
    instruction !== undefined && instructions[instruction.name].format === 'rs2,imm(rs1)' && instruction.rs1 !== SP
  );
}

/** Whether a frame is in focus, given the one below it. */
export function isInFocus({ functions, into = [] }: Focus, frame?: StackFrame, caller?: StackFrame): boolean {
  const name = functionOf(frame);
  return functions.includes(name) || (into.includes(name) && functions.includes(functionOf(caller)));
}

function functionOf(frame: StackFrame | undefined): string {
  return frame?.code?.binary.debug.functionAt(frame.code.address)?.name ?? '';
}
