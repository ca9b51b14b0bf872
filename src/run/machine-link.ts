import type { MachineApi } from './machine.worker.ts';
import { WorkerLink } from './worker-link.ts';

export type MachineLink = WorkerLink<MachineApi>;

/** Each machine has its RAM and its translated code, so a page keeps only the latest few. */
const MAX_MACHINES = 2;

let machines: { link: MachineLink; evict: () => void }[] = [];

/** Starts a worker for one run. `evict` is called when its machine must make way, and must close it. */
export function openMachine(evict: () => void): MachineLink {
  machines = machines.filter(({ link }) => !link.closed);
  if (machines.length >= MAX_MACHINES) machines[0].evict();
  const link = new WorkerLink<MachineApi>(
    new Worker(new URL('./machine.worker.ts', import.meta.url), { type: 'module' }),
  );
  machines.push({ link, evict });
  return link;
}
