import { execFileSync } from 'node:child_process';
import { binutil } from './references.ts';

const BARE_METAL = ['-march=rv64imac_zicsr_zifencei', '-mabi=lp64', '-mcmodel=medany', '-ffreestanding', '-nostdlib'];

/** Runs the reference GCC for this machine's ISA, with no library. A failure throws with its messages. */
export function gcc(args: string[], cwd?: string): void {
  execFileSync(binutil('gcc'), [...BARE_METAL, ...args], { cwd, stdio: 'pipe' });
}
