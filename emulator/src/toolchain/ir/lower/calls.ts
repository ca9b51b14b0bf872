/** Both sides of the calling convention. */
import { alignUp } from '../../../numbers.ts';
import type { Expression, ExpressionOf, GlobalFunction, Local } from '../../c/ast.ts';
import { alignOf, fitsRegister, sizeOf, type Type } from '../../c/types.ts';
import {
  A0,
  ARGUMENT_REGISTERS,
  assignSlots,
  isIndirect,
  isInMemory,
  needsEvenSlot,
  SP,
  STACK_ALIGNMENT,
  slotOffset,
  WORD,
  wordsOf,
} from '../abi.ts';
import { binary } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Reg, Value } from '../ir.ts';
import { loadWord } from './bytes.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions.ts';
import { inlineCall, shouldInline } from './inline.ts';
import { memoryAt, placeOf, placeOfLocal, read, write } from './places.ts';
import { directCallee } from './survey.ts';

function count<Item>(length: number, make: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => make(index));
}

/** A value that is passed directly, as the words that carry it. */
function toWords(code: Builder, value: Value, type: Type): Value[] {
  if (!isInMemory(type)) return [value];
  return count(wordsOf(type), (index) => {
    const offset = index * WORD;
    return loadWord(code, { base: value, offset }, Math.min(sizeOf(type) - offset, WORD), alignOf(type));
  });
}

function storeWords(code: Builder, address: Value, words: Value[]): void {
  for (const [index, word] of words.entries()) code.store(address, index * WORD, WORD, word);
}

function evaluateArgument(context: Context, argument: Expression): Value[] {
  const { type } = argument;
  const value = evaluate(context, argument);
  if (!isIndirect(type)) return toWords(context.code, value, type);
  return [write(context, memoryAt(context.temporary(type), type), value)];
}

/** Stores the words that do not fit in registers, and gives the bytes by which it had to move `sp` for them. */
function passOnStack(context: Context, row: Value[]): number {
  const { code, frame } = context.shared;
  const bytes = alignUp(Math.max(slotOffset(row.length), 0), STACK_ALIGNMENT);
  const pushed = frame.isDynamic ? bytes : 0;
  if (pushed) code.assign(SP, binary(code, 'sub', SP, BigInt(pushed)));
  else frame.outgoing = Math.max(frame.outgoing, bytes);
  storeWords(code, SP, row.slice(ARGUMENT_REGISTERS));
  return pushed;
}

export function lowerCall(context: Context, call: ExpressionOf<'call'>): Value {
  const { code } = context;
  const { type, args } = call;
  const callee = directCallee(call.callee);
  if (callee?.definition && shouldInline(context, callee, args)) return inlineCall(context, callee.definition, args);

  const signature = call.callee.type.kind === 'pointer' ? call.callee.type.target : call.callee.type;
  const namedCount = signature.kind === 'function' && signature.isVariadic ? signature.parameters.length : args.length;
  const types = args.map((argument) => argument.type);
  const { slots, end } = assignSlots(type, types, namedCount);
  const row = count<Value>(end, () => 0n);
  for (const [index, argument] of args.entries()) {
    for (const [part, word] of evaluateArgument(context, argument).entries()) row[slots[index] + part] = word;
  }
  const target = callee ? [] : [code.inRegister(evaluate(context, call.callee))];
  const room = isInMemory(type) ? context.temporary(type) : 0n;
  if (isIndirect(type)) row[0] = room;

  return context.at(call.at, () => {
    const pushed = passOnStack(context, row);
    const registers = count(Math.min(end, ARGUMENT_REGISTERS), (slot) => A0 + slot);
    for (const register of registers) code.assign(register, row[register - A0]);
    const results = count(isIndirect(type) ? 0 : wordsOf(type), (index) => A0 + index);
    code.emit({ op: 'call', callee }, results, [...target, ...registers]);
    if (callee?.attributes.noreturn) code.end({ op: 'unreachable' }, [], []);
    const words = results.map((register) => code.snapshot(register));
    if (pushed) code.assign(SP, binary(code, 'add', SP, BigInt(pushed)));
    if (!isInMemory(type)) return words[0] ?? 0n;
    storeWords(code, room, words);
    return room;
  });
}

/** Puts a result where the caller expects it, and gives the registers that now hold it. */
export function passResult(context: Context, value: Value, type: Type): Reg[] {
  if (type.kind === 'void') return [];
  if (context.result !== undefined) {
    if (context.isInlined) context.code.assign(context.result, value);
    else write(context, memoryAt(context.result, type), value);
    return [];
  }
  return toWords(context.code, value, type).map((word, index) => {
    context.code.assign(A0 + index, word);
    return A0 + index;
  });
}

function receiveWord(code: Builder, slot: number): Reg {
  if (slot < ARGUMENT_REGISTERS) return code.snapshot(A0 + slot);
  return code.load(code.frame('arguments', 0), slotOffset(slot), WORD, true);
}

/** Moves the parameters from where the caller left them to their homes. */
export function receiveParameters(context: Context, source: GlobalFunction, parameters: Local[]): void {
  const { code, frame } = context.shared;
  const types = parameters.map(({ type }) => type);
  const { slots, end } = assignSlots(source.type.result, types, types.length);
  context.firstVariadicSlot = end;
  if (context.survey.builtins.has('va_start') && end < ARGUMENT_REGISTERS) {
    frame.varargs = alignUp(-slotOffset(end), STACK_ALIGNMENT);
    const registers = count(ARGUMENT_REGISTERS - end, (index) => A0 + end + index);
    storeWords(code, code.frame('arguments', slotOffset(end)), registers);
  }
  if (isIndirect(source.type.result)) context.result = code.snapshot(A0);
  // Copying a large struct takes a loop, so that waits until every argument register has been read.
  const copies: [Local, Reg][] = [];
  for (const [index, parameter] of parameters.entries()) {
    const words = count(wordsOf(parameter.type), (part) => receiveWord(code, slots[index] + part));
    if (isIndirect(parameter.type)) copies.push([parameter, words[0]]);
    else if (fitsRegister(parameter.type)) write(context, placeOfLocal(context, parameter), words[0]);
    else storeWords(code, read(context, placeOfLocal(context, parameter)), words);
  }
  for (const [parameter, address] of copies) write(context, placeOfLocal(context, parameter), address);
  for (const [index, parameter] of parameters.entries()) {
    const isInRegister = fitsRegister(parameter.type) && slots[index] < ARGUMENT_REGISTERS;
    context.announceLocal(parameter, true, isInRegister ? A0 + slots[index] : undefined);
  }
}

export function lowerVaArg(context: Context, { list, type }: ExpressionOf<'vaArg'>): Value {
  const { code } = context;
  const place = placeOf(context, list);
  let next: Value = code.snapshot(read(context, place));
  if (needsEvenSlot(type)) next = binary(code, 'and', binary(code, 'add', next, BigInt(WORD)), BigInt(-2 * WORD));
  const value = isIndirect(type) ? code.load(next, 0, WORD, true) : read(context, memoryAt(next, type));
  write(context, place, binary(code, 'add', next, BigInt(wordsOf(type) * WORD)));
  return value;
}
