import { setTimeout } from 'node:timers/promises';
import { Command, InvalidArgumentError } from 'commander';
import { Doctor } from '../debug/diagnoses/doctor.ts';
import { CodeMap } from '../debug/inspect/code-map.ts';
import { CYCLES_PER_SECOND } from '../devices/device.ts';
import { Machine } from '../machine/machine.ts';
import { DEFAULT_SETTINGS, resolveSettings, SETTING_RANGES, type Settings } from '../machine/settings.ts';
import { checkDistinct, diskSaver, openTrace, readImage } from './run-files.ts';
import { RunLoop } from './run-loop.ts';
import { report, UsageError } from './usage.ts';

interface RunFlags extends Settings {
  disk?: string;
  bios?: string;
  saveDisk?: string;
  trace?: string;
  maxInstructions?: number;
  stats?: boolean;
  pace: boolean;
}

/** How long a reader that has stalled may hold up the exit. */
const EXIT_GRACE_MS = 1000;

export function runCommand(): Command {
  const { harts, memory } = SETTING_RANGES;
  const defaults = DEFAULT_SETTINGS;
  return new Command('run')
    .description('run a RISC-V kernel, with its UART joined to standard input and output')
    .argument('<kernel>', 'a 64-bit RISC-V ELF file')
    .option('--disk <image>', 'a raw image for the virtio disk; the file is left as it was')
    .option('--save-disk <file>', 'when the run ends, write the disk here (this may be the --disk file)')
    .option('--bios <elf>', 'firmware to run before the kernel, such as OpenSBI')
    .option('--harts <n>', `number of harts, ${harts.min} to ${harts.max}`, wholeNumber, defaults.harts)
    .option('--memory <mib>', `RAM in MiB, ${memory.min} to ${memory.max}`, wholeNumber, defaults.memory)
    .option('--seed <n>', 'chooses the order in which harts take turns', wholeNumber, defaults.seed)
    .option('--uart <instant|timed>', 'move bytes at once, as QEMU does, or at the baud rate', defaults.uart)
    .option('--plic <qemu|spec>', "QEMU's interrupt gateway, or the specification's", defaults.plic)
    .option('--virtio <1|2>', 'virtio-mmio version; xv6 before 2022 needs 1', wholeNumber, defaults.virtio)
    .option('--pmp <0|16>', 'PMP entries; xv6 of 2020 needs 0', wholeNumber, defaults.pmp)
    .option('--max-instructions <n>', 'stop with status 124 after this many, counted over all harts', wholeNumber)
    .option('--no-jit', 'interpret every instruction')
    .option('--no-pace', 'in a terminal, run flat out rather than by the wall clock')
    .option('--stats', 'when the run ends, report instructions, time and speed on standard error')
    .option('--trace <file>', 'write each device and trap event as a line of JSON')
    .action(run);
}

async function run(kernel: string, flags: RunFlags): Promise<void> {
  const { disk, bios, saveDisk, trace } = flags;
  const settings = resolveSettings(flags);
  if (saveDisk !== undefined && disk === undefined) throw new UsageError('--save-disk needs a --disk to save.');
  if (saveDisk !== undefined) checkDistinct('--save-disk', saveDisk, { kernel, firmware: bios, trace });
  if (trace !== undefined) checkDistinct('--trace', trace, { kernel, firmware: bios, disk });
  const images = {
    kernel: readImage('kernel', kernel),
    bios: bios === undefined ? undefined : readImage('firmware', bios),
    disk: disk === undefined ? undefined : readImage('disk', disk),
  };
  const machine = new Machine({ ...settings, ...images });
  const save = saveDisk === undefined ? undefined : diskSaver(saveDisk);

  const loop = new RunLoop(machine, {
    doctor: new Doctor(machine, () => new CodeMap(images.kernel)),
    maxSteps: flags.maxInstructions ?? Infinity,
    pace: flags.pace,
    trace: trace === undefined ? undefined : { path: trace, stream: openTrace(trace) },
  });

  const started = performance.now();
  process.exitCode = await loop.run();
  if (flags.stats) report(statistics(machine, (performance.now() - started) / 1000));
  if (machine.disk) save?.(machine.disk);
  void setTimeout(EXIT_GRACE_MS, undefined, { ref: false }).then(() => process.exit());
}

function statistics({ steps, now }: Machine, seconds: number): string {
  const rate = `${(steps / seconds / 1e6).toFixed(1)} million a second`;
  const virtual = `${(now / CYCLES_PER_SECOND).toFixed(3)} s of virtual time`;
  const peak = `${Math.round(process.resourceUsage().maxRSS / 1024)} MiB of host memory at most`;
  return `${steps} instructions in ${seconds.toFixed(3)} s (${rate}), ${virtual}, ${peak}.`;
}

/** Takes 1000000, 1e6, 0x10 and 1_000. */
function wholeNumber(text: string): number {
  const value = /^\d/.test(text) ? Number(text.replaceAll('_', '')) : Number.NaN;
  if (!Number.isSafeInteger(value)) throw new InvalidArgumentError('It must be a whole number.');
  return value;
}
