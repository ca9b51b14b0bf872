import type { Hart } from '#emulator/cpu/hart.ts';
import { AddressSpace } from '#emulator/debug/inspect/address-space.ts';
import type { CodeMap, Place } from '#emulator/debug/inspect/code-map.ts';
import { evaluate } from '#emulator/debug/inspect/expression.ts';
import { Scope } from '#emulator/debug/inspect/scope.ts';
import { placeOfFrame, type StackFrame, unwind } from '#emulator/debug/inspect/stack.ts';
import { variableOf } from '#emulator/debug/inspect/variables.ts';
import { takesInterrupts } from '#emulator/debug/search/invariants.ts';
import { KEYBOARD, type Played } from '#emulator/debug/search/move.ts';
import type { Halt } from '#emulator/debug/search/mover.ts';
import { isInFocus } from '#emulator/debug/search/points.ts';
import type { Read } from '#emulator/debug/search/reads.ts';
import type { Stage } from '#emulator/debug/search/stage.ts';
import type { RaceLabOptions } from './index.ts';

export type Named = [name: string, text: string];

export interface HartScene {
  awake: boolean;
  halt?: Halt;
  /** Its line, if it is in focus. */
  place?: Place;
  /** Where it was in focus when the interrupt came that it is handling. */
  under?: Place;
  inHandler: boolean;
  pid?: string;
  interruptsOn: boolean;
  locals: Named[];
}

/** A stage between two moves, as plain data. */
export interface Scene {
  harts: HartScene[];
  variables: Named[];
  landed: number;
  reads: readonly Read[];
  atRest: boolean;
}

/** What one move did. */
export interface Row {
  actor: number;
  key?: number;
  /** The line that it ran, or a part of. */
  ran?: Place;
  /** Whose line that was, or else whose the next is. */
  context?: { function?: string; pid?: string; inHandler: boolean };
  /** Whether it took an interrupt that brought it into focus. */
  interrupted?: boolean;
  /** The function that it came to from outside the focus. */
  entered?: string;
  halt?: Halt;
  changes: Named[];
  reads: number[][];
}

export function sceneOf(stage: Stage, code: CodeMap, options: RaceLabOptions): Scene {
  const { machine, landed, reads, atRest } = stage;
  const harts = machine.harts.map((hart) => ({ ...hartScene(hart, code, options), halt: stage.haltOf(hart.id) }));
  const variables = valuesOf(kernelScope(code, machine.harts[0]), options.variables);
  return { harts, variables, landed, reads, atRest };
}

function hartScene(hart: Hart, code: CodeMap, options: RaceLabOptions): HartScene {
  const frames = unwind(code, hart);
  const inFocus = (from: number): StackFrame | undefined =>
    frames.find((frame, depth) => depth >= from && isInFocus(options, frame, frames[depth + 1]));
  const frame = inFocus(0);
  const trap = frames.findIndex(({ left }) => left === 'trap');
  const inHandler = frames.some((each) => placeOfFrame(each).function === options.handler);
  const under = inHandler && trap >= 0 ? inFocus(trap) : undefined;
  return {
    awake: !hart.waiting,
    place: frame && placeOfFrame(frame),
    under: under && under !== frame ? placeOfFrame(under) : undefined,
    inHandler,
    pid: valuesOf(kernelScope(code, hart), [options.process.replace('HART', String(hart.id))])[0]?.[1],
    interruptsOn: takesInterrupts(hart),
    locals: frame ? valuesOf(new Scope(code, frame), options.locals) : [],
  };
}

/** The kernel's globals, whatever the hart is running. */
function kernelScope(code: CodeMap, hart: Hart): Scope {
  return new Scope(code, { space: new AddressSpace(hart, undefined), pc: 0n, registers: [] });
}

/** Those that have a value here. */
function valuesOf(scope: Scope, expressions: string[]): Named[] {
  return expressions.flatMap((expression): Named[] => {
    const value = evaluate(scope, expression);
    const text = 'problem' in value ? '' : variableOf(scope, [expression, expression, value], new Set()).text;
    return text ? [[expression, text]] : [];
  });
}

export function rowOf({ actor, input, halt }: Played, before: Scene, after: Scene): Row {
  const old = new Map(before.variables);
  const effects = {
    changes: after.variables.filter(([name, text]) => old.get(name) !== text),
    reads: after.reads.slice(before.reads.length).map(({ bytes }) => bytes),
  };
  if (input.kind === 'land') return { actor: KEYBOARD, key: input.byte, ...effects };
  const [was, is] = [before.harts[actor], after.harts[actor]];
  const interrupted = is.inHandler && !was.inHandler && is.place !== undefined;
  const ran = interrupted && is.under?.pc === was.place?.pc ? undefined : was.place;
  const entered = interrupted || !ran ? is.place?.function : undefined;
  const { place, pid, inHandler } = ran ? was : is;
  const context = place && { function: place.function, pid, inHandler };
  return { actor, ran, context, interrupted, entered, halt, ...effects };
}
