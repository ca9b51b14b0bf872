import { constants } from 'node:os';
import type { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { Hart } from '../cpu/hart.ts';
import { peekCsr } from '../cpu/peek.ts';
import type { Doctor } from '../debug/diagnoses/doctor.ts';
import { writeTrace } from '../debug/trace.ts';
import { INTERRUPT } from '../isa/privileged.ts';
import type { Machine } from '../machine/machine.ts';
import { Pacer } from '../machine/pacer.ts';
import { Keyboard } from './keyboard.ts';
import { diagnosisText } from './print-diagnosis.ts';
import { Sink } from './sink.ts';
import { BAD_USAGE, fileError, report } from './usage.ts';

interface RunLoopOptions {
  doctor: Doctor;
  maxSteps: number;
  /** Whether to keep to the wall clock when standard input is a terminal. */
  pace: boolean;
  trace?: { path: string; stream: Writable };
}

/** The status that `timeout` gives. */
const LIMIT_REACHED = 124;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** The machine runs in bursts, between which the host gets to read keys and write output. */
const BURST_MS = 10;
const STEPS_BETWEEN_CLOCK_READS = 200_000;
/** How far a paced machine may leap ahead of the wall clock before it is looked at again: 10 ms. */
const HURRY_CYCLES = 1_000_000;
const SHORTEST_SLEEP_MS = 2;
const LONGEST_SLEEP_MS = 60_000;

/** Runs a machine with its UART joined to standard input and output. */
export class RunLoop {
  private readonly machine: Machine;
  private readonly options: RunLoopOptions;
  private readonly keyboard: Keyboard;
  private readonly output: Sink;
  private readonly trace: Sink | undefined;
  private diagnosesReported = 0;
  private signalStatus: number | undefined;
  private wake = (): void => {};

  constructor(machine: Machine, options: RunLoopOptions) {
    const pause = (): void => machine.pause();
    const output = new Sink(process.stdout, pause);
    const trace = options.trace && new Sink(options.trace.stream, pause);
    machine.onOutput = (byte) => output.putByte(byte);
    if (trace) writeTrace(machine, (line) => trace.putText(line));
    this.machine = machine;
    this.options = options;
    this.output = output;
    this.trace = trace;
    this.keyboard = new Keyboard(() => this.wake());
  }

  /** Resolves to the exit status. */
  async run(): Promise<number> {
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        this.signalStatus = statusFor(signal);
        this.wake();
      });
    }
    try {
      await this.takeWaitingInput();
      const paced = this.options.pace && this.keyboard.isTerminal;
      const pacer = paced ? new Pacer(this.machine.now, performance.now()) : undefined;
      for (;;) {
        const status = await this.turn(pacer);
        if (status !== undefined) return status;
      }
    } finally {
      this.keyboard.close();
    }
  }

  /** Input that is already there is typed before the first instruction, so that the run is the same each time. */
  private async takeWaitingInput(): Promise<void> {
    if (this.keyboard.isFile) await this.sleep(LONGEST_SLEEP_MS);
    else await setImmediate().then(() => setImmediate());
    this.takeInput();
  }

  private async turn(pacer: Pacer | undefined): Promise<number | undefined> {
    const { machine } = this;
    const hurrying = pacer && machine.harts.every(keepsTickWaiting);
    if (hurrying) pacer.restart(machine.now + HURRY_CYCLES, performance.now());
    const stop = this.burst(pacer?.dueCycle(performance.now()));
    pacer?.forgiveLag(machine.now, performance.now());
    await this.flush();
    this.reportDiagnoses();
    const typed = this.takeInput();
    const status = this.finalStatus() ?? (stop === 'idle' && !typed ? this.statusIfStuck() : undefined);
    if (status !== undefined) return status;
    if (typed || hurrying) await setImmediate();
    else if (stop === 'idle') await this.sleep(LONGEST_SLEEP_MS);
    else if (stop === 'time' && pacer) await this.sleep(pacer.delayUntil(machine.nextActivity, performance.now()));
    else await setImmediate();
    return undefined;
  }

  private burst(time: number | undefined): ReturnType<Machine['run']> {
    const { machine, options } = this;
    const until = performance.now() + BURST_MS;
    for (;;) {
      const stop = options.doctor.run({
        steps: Math.min(machine.steps + STEPS_BETWEEN_CLOCK_READS, options.maxSteps),
        time,
      });
      if (stop !== 'steps' || machine.steps >= options.maxSteps || performance.now() >= until) return stop;
    }
  }

  /** Holds the guest until its readers have caught up, or a signal comes. */
  private async flush(): Promise<void> {
    if (this.output.isEmpty && (this.trace?.isEmpty ?? true)) return;
    let flushed = false;
    void Promise.all([this.output.flush(), this.trace?.flush()]).then(() => {
      flushed = true;
      this.wake();
    });
    while (!flushed && this.signalStatus === undefined) await this.sleep(LONGEST_SLEEP_MS);
  }

  /** A run that is about to sleep or to end gets a last look, since the doctor's next one may be far off. */
  private reportDiagnoses(): void {
    const { doctor, maxSteps } = this.options;
    if (this.machine.idle || this.machine.steps >= maxSteps) doctor.examine();
    for (const diagnosis of doctor.diagnoses.slice(this.diagnosesReported)) {
      // The guest has usually stopped in the middle of a line.
      if (process.stderr.isTTY) process.stderr.write('\n');
      report(diagnosisText(diagnosis));
      this.diagnosesReported++;
    }
  }

  private takeInput(): boolean {
    const bytes = this.keyboard.take(this.machine.board.uart.queuedInput);
    if (bytes) this.machine.type(bytes);
    return bytes !== undefined;
  }

  private finalStatus(): number | undefined {
    const { machine, output, trace, options } = this;
    if (trace?.error) return writeFailed('write the trace', options.trace?.path ?? '', trace.error);
    if (output.error) return writeFailed('write to', 'stdout', output.error);
    if (machine.exitCode !== undefined) return guestStatus(machine.exitCode);
    if (this.keyboard.quit) return 0;
    if (machine.steps < options.maxSteps) return this.signalStatus;
    report(`Stopped at the limit of ${options.maxSteps} instructions.`);
    return LIMIT_REACHED;
  }

  /** Like a real board, one that nothing can wake stays on. Only a run with a limit gives up on it. */
  private statusIfStuck(): number | undefined {
    const inputCanWake = !this.keyboard.ended && this.machine.board.uart.queuedInput === 0;
    if (inputCanWake || this.options.maxSteps === Infinity) return undefined;
    report('Stopped short of the instruction limit: every hart is waiting, and nothing is left to wake one.');
    return LIMIT_REACHED;
  }

  /** Ends early on input or a signal. */
  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(Math.max(ms, SHORTEST_SLEEP_MS), LONGEST_SLEEP_MS));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

/**
 * A kernel that holds off its own timer tick is not keeping time, so there is no point in slowing it down. xv6 spends
 * four virtual seconds so as it boots.
 */
function keepsTickWaiting(hart: Hart): boolean {
  const waiting = Number(peekCsr(hart, 'sip')) & Number(peekCsr(hart, 'sie'));
  return (waiting & (INTERRUPT.STIP | INTERRUPT.SSIP)) !== 0;
}

/** A process has only 8 bits of status, and a failure must not wrap round to success. */
function guestStatus(code: number): number {
  return code === 0 ? 0 : code & 0xff || 1;
}

function statusFor(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

function writeFailed(action: string, path: string, error: NodeJS.ErrnoException): number {
  if (error.code === 'EPIPE' || error.code === 'ECONNRESET') return statusFor('SIGPIPE');
  report(fileError(action, path, error).message);
  return BAD_USAGE;
}
