// Our own guests against QEMU: everyday work, and each kind of work that is hard for a translator.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { TRAPLINE } from '../support/guest.ts';
import { raceQemu, type Workload } from './support/against-qemu.ts';
import { buildGuest, needs, scratch } from './support/measure.ts';

needs('qemu', 'gcc', 'chromium');

const toPrompt = [{ until: '$ ' }];
const images = (folder, kernel = 'kernel') => ({ kernel: join(folder, kernel), disk: join(folder, 'fs.img') });

execFileSync(process.execPath, [TRAPLINE, 'build', '-o', join(scratch, 'book')]);
const workloads: Workload[] = [
  { name: 'mixed integer work', kernel: buildGuest('mixed.c', 10) },
  { name: 'traps with satp switches', kernel: buildGuest('traps.S', 15) },
  { name: 'one lock, 3 harts', kernel: buildGuest('locks.c', 20), harts: 3 },
  { name: 'one PTE changed and fenced', kernel: buildGuest('remap.c', 20) },
  { name: 'straight-line code with division', kernel: buildGuest('straight.c', 400) },
  { name: 'device registers in a loop', kernel: buildGuest('devices.c', 80) },
  { name: 'calls through pointers', kernel: buildGuest('pointers.c', 100) },
  { name: 'code and frames across pages', kernel: buildGuest('page-ends.S', 100) },
  { name: 'variables beside code', kernel: buildGuest('beside-code.c', 50) },
  { name: "the book's kernel to its prompt", ...images(join(scratch, 'book')), harts: 3, memory: 16, script: toPrompt },
];
// Upstream xv6 is not part of this project: see tests/differential/upstream-xv6.test.ts.
if (process.env.XV6_BUILDS) {
  for (const file of ['kernel/kernel', 'fs.img']) {
    cpSync(join(process.env.XV6_BUILDS, 'xv6-2025', file), join(scratch, 'xv6', file));
  }
  const xv6 = { ...images(join(scratch, 'xv6'), 'kernel/kernel'), harts: 3 };
  const usertests = [...toPrompt, { type: 'usertests -q\n', until: 'ALL TESTS PASSED' }];
  workloads.push({ name: 'xv6 to its prompt', ...xv6, script: toPrompt, runs: 7 });
  workloads.push({ name: 'xv6 usertests -q', ...xv6, script: usertests, runs: 1 });
}
await raceQemu(workloads);
