import type { Hart } from '../../cpu/hart.ts';
import { EXCEPTION, modeName, PRIVILEGE } from '../../isa/privileged.ts';
import { registerNames } from '../../isa/registers.ts';
import { hex } from '../../numbers.ts';
import { isOpen } from './activity.ts';
import { accessOf, spaceOf, whyUnreachable } from './addresses.ts';
import { type Diagnosis, type Evidence, fact, formatPlace, MOST_CALLS } from './diagnosis.ts';
import { type Check, type Examination, PATIENCE } from './examination.ts';
import { type Fault, isEcall, isRoutine, nameOf, prefixOf, type Trap } from './fault.ts';
import { explainIllegal } from './illegal.ts';
import { unusedSlotOn } from './processes.ts';
import { stackTrouble } from './stack.ts';
import { LOOP_LAPSE, type TrapLoop } from './trap-record.ts';
import { badVector, hasNoHandler, missingHandler, vectorFacts } from './vectors.ts';

/** A handler that does nothing but wait is no longer than this. */
const EMPTY_HANDLER_BYTES = 10n;

export const noPmpEntry: Check = (examination) => {
  const mark = examination.traps.find(({ lockedOut }) => lockedOut.isSet)?.lockedOut;
  if (!mark) return undefined;
  return {
    code: 'no-pmp-entry',
    params: { hart: mark.hart, mode: modeName(mark.value) },
    ...examination.sceneOf(mark),
    evidence: [fact('pmp-empty', { entries: examination.machine.settings.pmp }), fact('pmp-remedy')],
    fix: { pmp: 0 },
  };
};

/** An exception that the kernel has not got over. Of several harts' it gives the earliest. */
export const fatalTrap: Check = (examination) => {
  const { machine, traps } = examination;
  const found = machine.harts.flatMap((hart) => {
    const { fault, loop: lastLoop } = traps[hart.id];
    const loop = lastLoop && machine.now - lastLoop.time < LOOP_LAPSE ? lastLoop : undefined;
    const first = loop?.returns ? loop.fault : (fault ?? loop?.fault);
    if (!first) return [];
    const ending = loop ? loopFacts(examination, first, loop) : haltFacts(examination, hart, first);
    return ending ? [{ first, ending, loop }] : [];
  });
  const [earliest] = found.sort((a, b) => a.first.mark.step - b.first.mark.step);
  if (!earliest) return undefined;
  const diagnosis = describe(examination, earliest.first, earliest.ending, earliest.loop);
  const { first } = earliest;
  return {
    ...diagnosis,
    evidence: [...clobberFacts(examination, first), ...diagnosis.evidence, ...callFacts(examination, first)],
  };
};

/** The calls that led to a fault, if the handler has left them on the stack. */
function callFacts({ machine, places }: Examination, { mark }: Fault): Evidence[] {
  const stack = places.stackOf(machine.harts[mark.hart]);
  const depth = stack.findIndex(({ pc }, index) => index > 0 && BigInt(pc) === mark.pc);
  const callers = depth < 0 ? [] : stack.slice(depth + 1, depth + 1 + MOST_CALLS);
  return callers.length > 0 ? [fact('call-stack', { calls: callers.map(formatPlace).join(' ← ') })] : [];
}

/** A bad address may be made of a register that a handler changed behind the code's back. */
function clobberFacts({ traps, places }: Examination, fault: Fault): Evidence[] {
  const marks = traps.flatMap(({ clobbers }) => [clobbers.S.mark, clobbers.M.mark]);
  const mark = marks.find(({ isSet, step }) => isSet && step < fault.mark.step);
  if (!mark || !accessOf(fault) || fault.atVector) return [];
  return [fact('clobbered', { register: registerNames[mark.value], at: formatPlace(places.ofMark(mark)) })];
}

/** How a fault has stopped the hart, if it has. Not returning from one proves nothing by itself. */
function haltFacts(examination: Examination, hart: Hart, fault: Fault): Evidence[] | undefined {
  const { machine, activities, places } = examination;
  const isEmptyHandler = BigInt.asUintN(64, hart.pc - fault.vector) < EMPTY_HANDLER_BYTES;
  const isSelfCall = isEcall(fault.mark.value) && fault.from === PRIVILEGE.S && fault.level === PRIVILEGE.S;
  if ((isRoutine(fault) && !isEmptyHandler && !isSelfCall) || isOpen(hart)) return undefined;
  if (machine.exitCode !== undefined) {
    // A test may fault on purpose, and pass.
    const isFailure = machine.exitCode !== 0 || stackTrouble(examination, fault)?.code === 'stack-overflow';
    return isFailure ? [fact('powered-off', { status: machine.exitCode })] : undefined;
  }
  const { circling, usingUart } = activities[hart.id];
  const { since, sightings } = examination.suspect(`fault ${fault.mark.step}`);
  if (!hart.waiting && (!circling || usingUart)) return undefined;
  const isParked = examination.loopOf(hart)?.exits === 0;
  const isSure =
    isParked || (!isRoutine(fault) && examination.hasWaited(since, PATIENCE) && (sightings > 2 || examination.final));
  return isSure ? [fact('never-returned', { at: formatPlace(places.ofHart(hart)) })] : undefined;
}

function loopFacts(examination: Examination, first: Fault, { fault, returns }: TrapLoop): Evidence[] {
  if (returns) return [fact('returns-to-fault', { x: prefixOf(fault.level) })];
  if (hasNoHandler(fault)) return vectorFacts(examination, fault);
  const at = formatPlace(examination.sceneOf(fault.mark).place);
  const isSame = fault.mark.pc === first.mark.pc && !first.during;
  return [isSame ? fact('comes-back', { x: prefixOf(fault.level) }) : fact('handler-faults', { at })];
}

function describe(examination: Examination, fault: Fault, ending: Evidence[], loop?: TrapLoop): Diagnosis {
  const { mark, from, level, previous } = fault;
  if (hasNoHandler(fault) && fault.during) {
    const { during } = fault;
    const facts = vectorFacts(examination, fault);
    const isWrongItself = previous && !isEcall(during.code) && during.code !== EXCEPTION.breakpoint;
    return (
      missingHandler(examination, mark.hart, during, fault, facts) ??
      (isWrongItself ? describe(examination, previous, facts) : badVector(examination, fault, during))
    );
  }
  const hart = examination.machine.harts[mark.hart];
  const scene = examination.sceneOf(mark);
  const trap: Trap = { isInterrupt: false, code: mark.value, from, level, pc: mark.pc, step: mark.step };
  const cause = nameOf(mark.value);
  const ground =
    handlerTrouble(examination, fault) ??
    processTrouble(examination, fault) ??
    stackTrouble(examination, fault) ??
    pagingTrouble(examination, fault);
  const detail = ground ?? instructionTrouble(examination, hart, fault);
  const missing = missingHandler(examination, hart.id, trap, fault, ending);
  if (missing && (!detail || from === PRIVILEGE.U)) return missing;

  const evidence = [
    ...(scratchFacts(examination, fault) ?? detail?.evidence ?? []),
    ...arrivalFacts(examination, hart, fault),
    fact('fault', { x: prefixOf(level), code: mark.value, cause, tval: hex(fault.tval), mode: modeName(from) }),
    // With no stack or no page table even a sound handler fails, which says nothing against it.
    ...(ground && loop ? [] : (missing?.evidence ?? ending)),
  ];
  if (detail) return { ...scene, ...detail, evidence };
  return { code: loop ? 'trap-loop' : 'unhandled-trap', params: { hart: hart.id, cause }, ...scene, evidence };
}

type Detail = Pick<Diagnosis, 'code' | 'params' | 'evidence'> & Partial<Diagnosis>;

/** The handler for U mode expects a user's page table and registers, so it fails on the kernel's. */
function handlerTrouble({ machine, traps, places }: Examination, { mark, during }: Fault): Detail | undefined {
  if (!during || during.step !== traps[mark.hart].misroutedAt) return undefined;
  const at = formatPlace(places.at(machine.harts[mark.hart], during.pc));
  return { code: 'wrong-handler', params: { hart: mark.hart }, evidence: [fact('vector-not-restored', { at })] };
}

/** A process that was never set up has no stack and no page table, so neither is to blame. */
function processTrouble(examination: Examination, { mark }: Fault): Detail | undefined {
  const slot = unusedSlotOn(examination, mark.hart);
  if (slot === undefined) return undefined;
  return { code: 'unused-process', params: { hart: mark.hart, slot }, evidence: [fact('made-runnable', { slot })] };
}

/** The page table itself is at fault if it is not there, or lacks the code that switched to it. */
function pagingTrouble(examination: Examination, fault: Fault): Detail | undefined {
  const { ram } = examination.machine;
  const { root, mark } = fault;
  const access = accessOf(fault);
  if (!access || root === undefined) return undefined;
  const isMissing = !ram.contains(root, 8);
  if (!isMissing && !(fault.followsSatp && access === 'instruction')) return undefined;
  const { satp } = examination.csrs[mark.hart];
  const page = root / 2 ** 12;
  return {
    code: 'bad-page-table',
    params: { hart: mark.hart, root: hex(root) },
    ...(satp.isSet && satp.step < mark.step && examination.sceneOf(satp)),
    evidence: [
      ...whyUnreachable(examination, fault, access),
      ...(isMissing && ram.contains(page, 8) ? [fact('satp-unshifted', { address: hex(page) })] : []),
      ...(fault.followsSatp ? [fact('next-fetch', { address: hex(mark.pc) })] : []),
    ],
  };
}

function instructionTrouble(examination: Examination, hart: Hart, fault: Fault): Detail | undefined {
  const { places } = examination;
  const { mark } = fault;
  const params = { hart: hart.id, mode: modeName(fault.from) };
  const { caller } = places.ofMark(mark);
  if (mark.value === EXCEPTION.illegalInstruction) {
    const { instruction, why } = explainIllegal(hart, fault);
    const evidence = places.isOverwritten(spaceOf(hart, fault), mark.pc) ? [fact('code-overwritten')] : [why];
    return { code: 'illegal-instruction', params: { ...params, instruction }, evidence };
  }
  const access = accessOf(fault);
  if (!access) return undefined;
  return {
    code: 'wild-address',
    params: { ...params, access, address: hex(fault.tval) },
    // A wild jump has no line of its own, but a call leaves its address in `ra`.
    ...(access === 'instruction' && caller && !places.at(hart, mark.pc).function && { place: caller }),
    evidence: whyUnreachable(examination, fault, access),
  };
}

/** A handler that swaps a scratch CSR for a pointer gets 0 if nothing has set that CSR. */
function scratchFacts({ csrs }: Examination, fault: Fault): Evidence[] | undefined {
  const { during, mark, tval } = fault;
  const register = `${prefixOf(fault.from)}scratch` as const;
  const isNearZero = accessOf(fault) && BigInt.asUintN(64, tval + 2048n) < 4096n;
  const { step } = csrs[mark.hart][register];
  return during && isNearZero && step > during.step && step < mark.step
    ? [fact('scratch-unset', { register })]
    : undefined;
}

/** How the hart came to the instruction, where that may be the mistake. */
function arrivalFacts({ places }: Examination, hart: Hart, fault: Fault): Evidence[] {
  const { returnedFrom, from, mark } = fault;
  const isJump = accessOf(fault) === 'instruction';
  const facts = returnedFrom && isJump ? [fact('returned-there', { x: prefixOf(returnedFrom) })] : [];
  const place = places.at(hart, mark.pc);
  const isKernelCode = place.function !== undefined && place.program === undefined;
  return from === PRIVILEGE.U && isKernelCode ? [...facts, fact('kernel-in-user-mode')] : facts;
}
