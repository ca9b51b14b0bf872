import type { Diagnosis } from '#emulator/debug/diagnoses/diagnosis.ts';
import { formatPlace } from '#emulator/debug/diagnoses/diagnosis.ts';
import type { Mutant } from './driver-mutants.ts';

const INPUT = /RHR|uartgetc|uartpause|uart_rx_paused|cons\.[rwe]/;
const OUTPUT = /THR|uart_tx|uartputc/;
const TICK = /tick|SSIP|deadline|mtimecmp|stimecmp|timer/i;
const DISK = /Virtio|queue\.|disk\.|descriptor/;
const PLIC = /plic_c|SCLAIM/;
const INTERRUPTS = /intr_on|intr_off|push_off|pop_off/;
const SLEEP = /chan\b/;

/** What a diagnosis tells the reader to look at, as the text by which a function that handles it is known. */
function subjectOf({ code, params, evidence }: Diagnosis): RegExp[] {
  const device = params.device === 'virtio' ? [DISK] : [/ISR/, INPUT];
  const says = (wanted: string) => evidence.some(({ code }) => code === wanted);
  const channel = String(params.channel);
  const sleptOn = /^cons/.test(channel) ? INPUT : /^uart/.test(channel) ? OUTPUT : /^disk/.test(channel) ? DISK : TICK;
  const subjects: Partial<Record<Diagnosis['code'], RegExp[]>> = {
    'blocked-ier': [/IER/, ...(says('turned-off') ? [INPUT] : []), ...(says('uart-not-set-up') ? [/uartinit/] : [])],
    'blocked-priority': [/PRIORITY/],
    'blocked-enable': [/SENABLE/],
    'blocked-threshold': [/THRESHOLD/],
    'blocked-delegation': [/mideleg/],
    'blocked-sie': [/\bsie\b/],
    'blocked-sstatus': [INTERRUPTS],
    'blocked-timer': [new RegExp(String(params.label).split('.')[0])],
    'input-unread': [INPUT],
    'claim-not-completed': [PLIC],
    'interrupt-storm': [...device, PLIC],
    'interrupt-never-cleared': [String(params.pin).endsWith('EIP') ? PLIC : TICK],
    'timer-not-rearmed': [TICK],
    'timer-too-far': [TICK],
    'receiver-overrun': [INPUT, /FCR/],
    'thr-overwritten': [OUTPUT, /FCR/],
    'divisor-latch-on': [/LCR/],
    'not-delegated': [/deleg/],
    'no-pmp-entry': [/pmp/],
    'wild-address': evidence.flatMap(({ params }) => (params.register ? [new RegExp(`${params.register}`)] : [])),
    'handler-never-returns': evidence.flatMap(
      ({ params }) => ({ uart: [INPUT, OUTPUT], virtio: [DISK] })[params.device] ?? [],
    ),
    'wrong-handler': [/stvec/],
    'unused-process': [/RUNNABLE/],
    'illegal-instruction': evidence.flatMap(({ params }) =>
      params.gate ? [new RegExp(`${params.gate}`.split(/\W/)[0])] : [],
    ),
    'trap-loop': [/tvec|epc/],
    'wrong-virtio-version': [/version/],
    'disk-error': [DISK],
    'disk-not-started': [DISK],
    'output-stranded': [OUTPUT],
    deadlock: [/lk->/, ...(says('held-open') ? [INTERRUPTS] : [])],
    stall: [sleptOn, SLEEP],
  };
  return [...(subjects[code] ?? []), ...(says('sleepless') ? [SLEEP] : [])];
}

/** Whether a diagnosis names the function that was changed, or blames something that this function handles. */
export function pointsAt(diagnosis: Diagnosis, { within }: Mutant): boolean {
  const places = [
    formatPlace(diagnosis.place),
    ...diagnosis.evidence.map(({ params }) => params.at ?? params.calls ?? ''),
  ];
  const isNamed = new RegExp(`\\b${within.name}\\b`).test(places.join(' '));
  return isNamed || subjectOf(diagnosis).some((subject) => subject.test(within.text));
}
