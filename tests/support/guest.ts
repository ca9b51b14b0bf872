import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { referencePath } from './references.ts';

/** The command line, from source, so that a test never sees a stale bundle. Run it with `process.execPath`. */
export const TRAPLINE = fileURLToPath(new URL('../../emulator/src/cli/main.ts', import.meta.url));

const PATIENCE_MS = 100_000;

interface Ending {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** A process with a console that a test can script. Declare it with `using`, which kills it at the end of the block. */
export class Guest implements Disposable {
  stdout = '';
  stderr = '';
  readonly process: ChildProcessWithoutNullStreams;
  private ending: Ending | undefined;
  private seen = 0;
  private changed = (): void => {};

  constructor(command: string, args: string[]) {
    this.process = spawn(command, args);
    for (const name of ['stdout', 'stderr'] as const) {
      this.process[name].setEncoding('utf8').on('data', (text) => {
        this[name] += text;
        this.changed();
      });
    }
    // Typing at a guest that has gone shows up as the reply that never comes.
    this.process.stdin.on('error', () => {});
    this.process.on('close', (status) => {
      this.ending = { status, stdout: this.stdout, stderr: this.stderr };
      this.changed();
    });
  }

  type(text: string | Uint8Array): void {
    this.process.stdin.write(text);
  }

  /** Gives the output from the end of the last wait up to the end of `wanted`. */
  waitFor(wanted: string | RegExp, patienceMs = PATIENCE_MS): Promise<string> {
    return this.until(String(wanted), patienceMs, () => {
      const unseen = this.stdout.slice(this.seen);
      const text = typeof wanted === 'string' ? wanted : wanted.exec(unseen)?.[0];
      const start = typeof wanted === 'string' ? unseen.indexOf(wanted) : unseen.search(wanted);
      if (text === undefined || start < 0) return undefined;
      this.seen += start + text.length;
      return unseen.slice(0, start + text.length);
    });
  }

  /** Types a line, and gives the output up to the next prompt. */
  command(line: string, prompt: string | RegExp): Promise<string> {
    this.type(`${line}\n`);
    return this.waitFor(prompt);
  }

  ended(patienceMs = PATIENCE_MS): Promise<Ending> {
    return this.until('the exit', patienceMs, () => this.ending);
  }

  [Symbol.dispose](): void {
    this.process.kill('SIGKILL');
  }

  private until<Result>(what: string, patienceMs: number, check: () => Result | undefined): Promise<Result> {
    return new Promise((resolve, reject) => {
      const fail = (why: string): void => {
        reject(
          new Error(`${why} while waiting for ${what}. Its output ends:\n${this.stdout.slice(-2000)}\n${this.stderr}`),
        );
      };
      const timer = setTimeout(() => fail('The guest ran out of time'), patienceMs);
      this.changed = () => {
        const result = check();
        if (result === undefined && !this.ending) return;
        clearTimeout(timer);
        this.changed = () => {};
        if (result === undefined) fail(`The guest ended with status ${this.ending?.status}`);
        else resolve(result);
      };
      this.changed();
    });
  }
}

/** What both machines understand. Files are paths, and neither machine changes the disk. */
interface BootOptions {
  kernel: string;
  disk?: string;
  bios?: string;
  harts?: number;
  memory?: number;
  virtio?: 1 | 2;
}

/** Any `trapline` command. */
export function trapline(...args: string[]): Guest {
  return new Guest(process.execPath, [TRAPLINE, ...args]);
}

export function runArguments({ kernel, ...options }: BootOptions): string[] {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return ['run', kernel, ...given.flatMap(([name, value]) => [`--${name}`, String(value)])];
}

export function bootTrapline(options: BootOptions, ...flags: string[]): Guest {
  return trapline(...runArguments(options), ...flags);
}

/** QEMU's `virt` board, without the hypervisor extension, which would show in its interrupt CSRs. */
export function bootQemu(options: BootOptions, ...flags: string[]): Guest {
  const { kernel, disk, bios = 'none', harts = 1, memory = 128, virtio = 2 } = options;
  const drive = [
    ...['-drive', `file=${disk},if=none,format=raw,id=disk,snapshot=on`],
    ...['-device', 'virtio-blk-device,drive=disk,bus=virtio-mmio-bus.0'],
  ];
  return new Guest(referencePath('qemu') ?? 'qemu-system-riscv64', [
    ...['-machine', 'virt', '-cpu', 'rv64,h=false', '-smp', String(harts), '-m', `${memory}M`],
    ...['-bios', bios, '-kernel', kernel, '-global', `virtio-mmio.force-legacy=${virtio === 1}`],
    ...['-display', 'none', '-monitor', 'none', '-serial', 'stdio'],
    ...(disk ? drive : []),
    ...flags,
  ]);
}

export const MACHINES = { trapline: bootTrapline, qemu: bootQemu };
