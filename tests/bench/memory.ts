// Peak resident memory against QEMU, over a run and one ten times as long. It reads Linux's /proc.
import { readFileSync } from 'node:fs';
import { bootQemu } from '../support/guest.ts';
import { bootInstalled, buildGuest, needs, PATIENCE_MS } from './support/measure.ts';

needs('qemu', 'gcc');

async function peakMegabytes(guest) {
  let peak = 0;
  const sample = () => {
    const status = readFileSync(`/proc/${guest.process.pid}/status`, 'utf8');
    peak = Math.max(peak, Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0) / 1024);
  };
  const timer = setInterval(sample, 20);
  guest.process.on('exit', () => clearInterval(timer));
  await guest.ended(PATIENCE_MS);
  return peak;
}

const rows = {};
for (const source of ['mixed.c', 'traps.S']) {
  for (const rounds of [10, 100]) {
    const kernel = buildGuest(source, rounds);
    const qemu = await peakMegabytes(bootQemu({ kernel }));
    const ours = await peakMegabytes(bootInstalled({ kernel }));
    rows[`${source}, ${rounds} rounds`] = {
      QEMU: `${qemu.toFixed(0)} MB`,
      Node: `${ours.toFixed(0)} MB (${(ours / qemu).toFixed(2)}×)`,
    };
  }
}
console.table(rows);
