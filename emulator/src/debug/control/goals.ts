import type { Hart } from '../../cpu/hart.ts';
import { decode, instructionLength } from '../../isa/codec.ts';
import { AddressSpace } from '../inspect/address-space.ts';
import type { CodeMap } from '../inspect/code-map.ts';
import { isCall, SP, wordsBetween } from '../inspect/prologue.ts';
import { type StackFrame, startOf, unwind } from '../inspect/stack.ts';

/**
 * A place that one thread of the guest is to reach. The thread is known by its stack, so it may be interrupted, put to
 * sleep and woken on another hart on the way.
 */
export interface Goal {
  /** Physical. */
  address: number;
  isMet(hart: Hart): boolean;
}

/** Back in the caller. Empty if there is none to be found. */
export function outGoals(map: CodeMap, hart: Hart): Goal[] {
  const [, caller] = unwind(map, hart, 2);
  return caller ? resumption(caller, caller.pc) : [];
}

/** Another line of this call, or the caller. Empty where a plain step does the same: outside C, when no call is ahead. */
export function overGoals(map: CodeMap, hart: Hart): Goal[] {
  const [frame] = unwind(map, hart, 1);
  const { code, space } = frame;
  const owner = code?.binary.debug.functionAt(code.address);
  const start = startOf(frame);
  if (!code || !owner || start === undefined) return afterCall(frame);
  const { debug } = code.binary;
  const { line } = debug.lineAt(code.address) ?? {};
  const isThisCall = (other: Hart): boolean =>
    isSameSpace(frame, other) && unwind(map, other, 1)[0].address === frame.address;
  const elsewhere = [...wordsBetween(space, start, start + BigInt(owner.end - owner.start))]
    .filter(([pc]) => debug.lineAt(owner.start + Number(pc - start))?.line !== line)
    .flatMap(([pc]) => goalAt(space, pc, isThisCall));
  return [...elsewhere, ...outGoals(map, hart)];
}

function afterCall(frame: StackFrame): Goal[] {
  const { code, space, pc } = frame;
  const range = code?.binary.debug.lineAt(code.address);
  const rest = code && range ? range.end - code.address : 1;
  const [last, word] = [...wordsBetween(space, pc, pc + BigInt(rest))].at(-1) ?? [pc, 0];
  const instruction = decode(word);
  const leaves = instruction && (isCall(instruction) || instruction.name === 'ecall');
  return leaves ? resumption(frame, last + BigInt(instructionLength(word))) : [];
}

function resumption(frame: StackFrame, pc: bigint): Goal[] {
  return goalAt(frame.space, pc, (hart) => hart.register(SP) === frame.registers[SP] && isSameSpace(frame, hart));
}

function goalAt(space: AddressSpace, pc: bigint, isMet: Goal['isMet']): Goal[] {
  const address = space.physical(pc);
  return address === undefined ? [] : [{ address, isMet }];
}

/** Processes have their stacks at the same addresses. A kernel's threads do not, and it may switch page tables. */
function isSameSpace({ space, code }: StackFrame, hart: Hart): boolean {
  return (code && code.binary.name === undefined) || AddressSpace.of(hart).root === space.root;
}
