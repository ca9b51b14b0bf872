/** A way for programs to reach the disk's driver, past the file system and its lock, and ways to watch the disk. */
import { PLIC_REGISTER } from '#emulator/devices/plic.ts';
import { PLIC_BASE, VIRTIO_IRQ } from '#emulator/machine/map.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import type { Statement } from '#site/labs/check/failure.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Edit } from '#site/labs/edits.ts';
import type { Scenario } from '#site/labs/scenario.ts';
import { PROMPT } from './shell.ts';

const RAWDISK = `// The system call rawblock(block, data, how), which reads or writes any one block.

#include "defs.h"

static void set_killed(int killed)
{
  struct proc *p = myproc();
  acquire(&proc_lock);
  p->killed = killed;
  release(&proc_lock);
}

// Holds processes back until so many have come. They then reach the driver faster than the disk can work.
static void gather(int wanted)
{
  static struct spinlock lock = {.name = "gather"};
  static int come, group;
  acquire(&lock);
  int mine = group;
  if (++come >= wanted) {
    come = 0;
    group++;
    wakeup(&group);
  }
  while (group == mine)
    sleep(&group, &lock);
  release(&lock);
}

// In how, 1 means write, and 2 that the process counts as killed while it waits.
// The bits from 2 up are the number of processes that go in together.
int sys_rawblock(uint block, uint64 address, int how)
{
  uint64 data[BSIZE / 8];
  int write = how & 1;
  data[0] = data[BSIZE / 8 - 1] = 0; // not what the last call left here
  if (write && either_copyin(data, 1, address, BSIZE) < 0)
    return -1;

  gather(how >> 2);
  if (how & 2)
    set_killed(1);
  virtio_disk_rw(block, data, write);
  if (how & 2)
    set_killed(0);
  return write ? 0 : either_copyout(1, address, data, BSIZE);
}
`;

/** No file has the blocks from here on. */
export const SPARE = 1900;

const STAMPS = `// What the programs that test the disk share.

#include "user.h"

#define WORDS 128  // in a block
#define SPARE ${SPARE}

int rawblock(int block, long *data, int how);

static void stamp(long *data, long mark)
{
  data[0] = data[WORDS - 1] = mark;
}

static int stamped(long *data, long mark)
{
  return data[0] == mark && data[WORDS - 1] == mark;
}

static void wait_for_enter(void)
{
  char line[16];
  printf("Press Enter.");
  read(0, line, sizeof(line));
}
`;

/** Leads a new system call, of three arguments, to its function in the kernel. */
export function addSystemCall(name: string, number: number, declaration: string): Edit[] {
  const before = (file: string, find: string, line: string): Edit => ({ file, find, replace: `${line}\n${find}` });
  return [
    before('syscall.h', '#define SYS_fork', `#define SYS_${name} ${number}`),
    before('user/usys.S', 'STUB(fork)', `STUB(${name})`),
    before('defs.h', 'int sys_close(int fd);', declaration),
    before('syscall.c', '  default:', `  case SYS_${name}: return sys_${name}(a0, a1, a2);`),
  ];
}

export const rawDisk = (queueSize: number): Edit[] => [
  { file: 'virtio.h', find: 'QUEUE_SIZE  4', replace: `QUEUE_SIZE  ${queueSize}` },
  { file: 'rawdisk.c', text: RAWDISK },
  { file: 'user/stamps.h', text: STAMPS },
  ...addSystemCall('rawblock', 18, 'int sys_rawblock(uint block, uint64 address, int how);'),
];

const READY = 'Press Enter.';

/** Slow motion begins as the program goes to the disk. */
export const started = (command: string, milliseconds: number): Scenario => [
  { wait: PROMPT },
  { paste: `${command}\r` },
  { wait: READY },
  { paste: '\r' },
  { pause: milliseconds },
  { slowMotion: true },
];

/** Loads a test program, which then leaves the disk alone until `go`. */
export function prepare(bench: Bench, command: string): void {
  bench.enter(command);
  bench.waitFor(READY, undefined, say(`\`${command}\` starts, and prints:`, `\`${command}\` 启动后输出：`, READY));
}

export const go = (bench: Bench): void => bench.enter('');

export const expectRight = (bench: Bench, why: Statement): void => bench.expectOutput(`right\n${PROMPT}`, why, 60);

/** The PLIC passes on nothing from a source of priority 0. The disk works on, as it would behind a slow handler. */
export function holdInterrupt(bench: Bench, held: boolean): void {
  const address = PLIC_BASE + PLIC_REGISTER.PRIORITY + 4 * VIRTIO_IRQ;
  bench.run.session.give({ kind: 'write', address, size: 4, value: held ? 0 : 1 });
}
