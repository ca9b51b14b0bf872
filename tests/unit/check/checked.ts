import { CHECK_MESSAGES } from '#emulator/debug/check/messages.ts';
import { Doctor } from '#emulator/debug/diagnoses/doctor.ts';
import { CodeMap } from '#emulator/debug/inspect/code-map.ts';
import { Session } from '#emulator/debug/session.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { CYCLES_PER_MILLISECOND, ScenarioPlayer } from '#site/labs/scenario.ts';

/** A session under the checker. */
export function checked(
  { kernel, disk, programs },
  { settings = {}, scenario = [], inputs, limits, check = true } = {},
) {
  const machine = new Machine({ memory: 8, ...settings, kernel, disk });
  const script = new ScenarioPlayer(scenario, (bytes) => machine.type(bytes));
  const session = new Session(machine, { script, inputs, limits });
  const code = new CodeMap(kernel, programs);
  const doctor = new Doctor(machine, () => code, session, { check });
  const reports = () => doctor.diagnoses.filter((diagnosis) => diagnosis.code in CHECK_MESSAGES.causes);
  return {
    machine,
    session,
    code,
    reports,
    output: () => new TextDecoder().decode(session.transcript.take().bytes),
    /** Runs on for some virtual milliseconds, or until `isDone`, and gives the reports so far. */
    play(milliseconds, isDone = () => false) {
      for (let left = milliseconds; left > 0 && machine.exitCode === undefined && !isDone(); left--) {
        doctor.run({ time: machine.now + CYCLES_PER_MILLISECOND });
      }
      return reports();
    },
  };
}

const line = (text) => [{ paste: `${text}\r` }, { wait: '$ ' }];

/** Takes the book's kernel along every part of the driver path, and turns it off. */
export const KERNEL_TOUR = [
  { wait: '$ ' },
  { type: 'ecx\x7fho hi > f\r', gap: 0.5 },
  { wait: '$ ' },
  { paste: '\x10' },
  { pause: 20 },
  // A tick finds some of these in a system call.
  ...line('cat README | wc & cat README | wc & cat README | wc & sleep 2; uptime'),
  // More than the input ring holds, while nobody reads.
  { paste: 'sleep 5\r' },
  { pause: 3 },
  { type: `#${'x'.repeat(64)}\r`.repeat(2), gap: 0.27 },
  { wait: '$ $ ' },
  { paste: 'echo the last words; poweroff\r' },
];

export const ECHO_TOUR = [
  { wait: 'Hello' },
  { type: 'typed ahead ', gap: 1 },
  { wait: 'Type something: ' },
  { paste: 'some keys\r\x04' },
];
