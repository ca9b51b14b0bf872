import type { MachineApi } from './machine.worker.ts';
import { WorkerLink } from './worker-link.ts';

export type MachineLink = WorkerLink<MachineApi>;

/** Each machine has its RAM and its translated code, so a page keeps only the latest few. */
const MAX_MACHINES = 2;

let machines: { link: MachineLink; evict: () => void }[] = [];
/** A worker that rehearses, and waits for a run. */
let spare: MachineLink | undefined;

function startWorker(): MachineLink {
  return new WorkerLink(new Worker(new URL('./machine.worker.ts', import.meta.url), { type: 'module' }));
}

/** Gets a worker ready for the next run. If that fails, the run starts its own and reports any fault. */
export function prepareMachine(...warmUp: Parameters<MachineApi['warmUp']>): void {
  if (spare) return;
  const link = startWorker();
  spare = link;
  link.call((api) => api.warmUp(...warmUp)).catch(() => link === spare && link.close());
}

/** Has that worker begin the run that is likely to be asked for. */
export function rehearse(...rehearsal: Parameters<MachineApi['rehearse']>): void {
  spare ??= startWorker();
  spare.call((api) => api.rehearse(...rehearsal)).catch(() => {});
}

/** Gives a worker for one run. `evict` is called when its machine must make way, and must close it. */
export function openMachine(evict: () => void): MachineLink {
  machines = machines.filter(({ link }) => !link.closed);
  if (machines.length >= MAX_MACHINES) machines[0].evict();
  const link = spare && !spare.closed ? spare : startWorker();
  spare = undefined;
  machines.push({ link, evict });
  return link;
}
