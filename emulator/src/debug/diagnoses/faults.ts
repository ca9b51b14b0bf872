import type { Hart } from '../../cpu/hart.ts';
import { peekAddress } from '../../cpu/peek.ts';
import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { EXCEPTION, modeName, PRIVILEGE } from '../../isa/privileged.ts';
import { RAM_BASE, regionAt } from '../../machine/map.ts';
import { PAGE_SIZE } from '../../memory/layout.ts';
import { hex } from '../../numbers.ts';
import { type Diagnosis, type Evidence, fact, formatPlace } from './diagnosis.ts';
import type { Check, Examination } from './examination.ts';
import type { Fault, TrapLoop } from './trap-record.ts';

/** Firmware that probes an address is back from the fault within microseconds. */
const PATIENCE = 5 * CYCLES_PER_MILLISECOND;

const causeOf = ({ mark }: Fault): string =>
  Object.entries(EXCEPTION).find(([, code]) => code === mark.value)?.[0] ?? '';
const prefixOf = ({ level }: Fault): string => (level === PRIVILEGE.M ? 'm' : 's');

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

/** Faults in U mode, and those that a handler returns from, are a kernel's ordinary business. */
export const wildAddress: Check = (examination) => {
  const { machine } = examination;
  for (const { badAddress: fault, loop } of examination.traps) {
    if (!fault || machine.exitCode === 0 || !(loop || examination.hasWaited(fault.mark.time, PATIENCE))) continue;
    const cause = causeOf(fault);
    const access = cause.replace(/(Page|Access)Fault$/, '');
    const scene = examination.sceneOf(fault.mark);
    const hart = machine.harts[fault.mark.hart];
    // A wild jump has no line of its own, but a call leaves its address in `ra`.
    const place = access === 'instruction' ? (scene.place.caller ?? scene.place) : scene.place;
    return {
      code: 'wild-address',
      params: { hart: hart.id, access, address: hex(fault.tval) },
      ...scene,
      place,
      evidence: [whyUnreachable(examination, hart, fault), faultFact(fault), fact('never-returned')],
    };
  }
  return undefined;
};

function whyUnreachable({ machine }: Examination, hart: Hart, fault: Fault): Evidence {
  if (fault.tval < PAGE_SIZE) return fact('null-pointer');
  if (causeOf(fault).endsWith('PageFault')) return fact('not-mapped');
  const address = peekAddress(hart, fault.tval) ?? Number(fault.tval);
  if (machine.ram.contains(address, 1)) return fact('pmp-forbids');
  const region = regionAt(address);
  if (region) return fact('device-refuses', { device: region.name });
  return fact('nothing-there', { start: hex(RAM_BASE), memory: machine.settings.memory });
}

function faultFact(fault: Fault): Evidence {
  return fact('fault', { x: prefixOf(fault), code: fault.mark.value, cause: causeOf(fault), tval: hex(fault.tval) });
}

export const trapLoop: Check = (examination) => {
  const loop = examination.traps.find((record) => record.loop)?.loop;
  return loop && describeLoop(examination, loop);
};

function describeLoop(examination: Examination, loop: TrapLoop): Diagnosis {
  const { machine, places } = examination;
  const hart = machine.harts[loop.mark.hart];
  const x = prefixOf(loop);
  const found = { code: 'trap-loop', params: { hart: hart.id }, ...examination.sceneOf(loop.mark) } as const;
  if (loop.returns) return { ...found, evidence: [faultFact(loop), fact('returns-to-fault', { x })] };
  const origin = places.at(hart, loop.origin);
  const began = fact('first-trap', { at: formatPlace(origin) });
  if (!loop.atVector) return { ...found, evidence: [faultFact(loop), fact('handler-faults'), began] };
  return {
    ...found,
    place: found.place.function ? found.place : (places.ofCsrWrite(`${x}tvec`) ?? origin),
    evidence: [faultFact(loop), fact('bad-vector', { x, address: hex(loop.mark.pc) }), began],
  };
}
