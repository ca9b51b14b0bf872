import { sizeOf } from '#emulator/debug/info/index.ts';
import type { Moment } from '#emulator/debug/moment.ts';
import type { GuestBuffer } from '#emulator/devices/virtqueue.ts';
import { findVariable } from '#site/instruments/variables.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { virtqueue } from '../instruments.ts';
import { addSystemCall, expectRight, go, prepare, rawDisk, started } from './raw-disk.ts';
import { onKernel } from './shell.ts';

const file = 'virtio_disk.c';

const SYSTEM_CALL = `// The system call scatter(block, n, out). It reads into some of pieces, and copies them all out.

#include "defs.h"

void virtio_disk_scatter(uint block, void *buffers[], int n);

static char pieces[12][BSIZE] __attribute__((aligned(8)));

int sys_scatter(uint block, int n, uint64 out)
{
  void *buffers[8] = {0};
  for (int i = 0; i < n && i < 6; i++)
    buffers[i] = pieces[(7 * i + n) % 12];
  memset(pieces, 0, sizeof(pieces));
  virtio_disk_scatter(block, buffers, n);
  return either_copyout(1, out, pieces, sizeof(pieces));
}
`;

const PROGRAM = `// scatter N: writes N blocks, reads them back with one call, and says whether each went to its own buffer.

#include "stamps.h"

int scatter(int block, int n, void *out);

static long data[WORDS], pieces[12][WORDS], due[12];

int main(int argc, char **argv)
{
  int n = argc > 1 ? number("scatter", argv[1]) : 6, first = SPARE + 7 * n, wrong = 0;
  for (int i = 0; i < n; i++) {
    stamp(data, due[(7 * i + n) % 12] = 100 * getpid() + i);
    rawblock(first + i, data, 1);
  }
  wait_for_enter();
  scatter(first, n, pieces);
  for (int i = 0; i < 12; i++)
    wrong += !stamped(pieces[i], due[i]);
  printf(wrong ? "%d buffers are wrong\\n" : "right\\n", wrong);
  return 0;
}
`;

const HEADING = '// Reads or writes one block. The caller holds fs_lock, so it is the only one.\n';
const SIGNATURE = 'void virtio_disk_rw(uint block, void *data, int write)';
const END = '  release(&disk.lock);\n}';
const PANIC = '    panic("the disk cannot %s block %d", write ? "write" : "read", block);\n';
const ONE_BY_ONE = '  for (int i = 0; i < n; i++)\n    virtio_disk_rw(block + i, buffers[i], 0);';
const STARTER = `

// Reads n blocks, from block on, each into its own buffer. n is 1 to 6.
void virtio_disk_scatter(uint block, void *buffers[], int n)
{
${ONE_BY_ONE}
}`;
const DESCRIBE_ONE = `  describe(1, data, BSIZE, DESC_NEXT | (write ? 0 : DESC_WRITE));
  describe(2, &disk.status, 1, DESC_WRITE);`;

/** Both functions call one that takes any number of buffers. */
const shared = (each = 'buffers[i], BSIZE', status = 'n + 1'): Answer => [
  {
    file,
    find: HEADING + SIGNATURE,
    replace: `// Reads or writes n blocks with one request. There is one caller at a time.
static void request(uint block, void *buffers[], int n, int write)`,
  },
  {
    file,
    find: DESCRIBE_ONE,
    replace: `  for (int i = 0; i < n; i++)
    describe(i + 1, ${each}, DESC_NEXT | (write ? 0 : DESC_WRITE));
  describe(${status}, &disk.status, 1, DESC_WRITE);`,
  },
  {
    file,
    find: '// Reads n blocks, from block on,',
    replace: `${SIGNATURE}\n{\n  request(block, &data, 1, write);\n}\n\n// Reads n blocks, from block on,`,
  },
  { file, find: ONE_BY_ONE, replace: '  request(block, buffers, n, 0);' },
];

const SLEEP = 'disk.busy = 1; Virtio(VIRTIO_QUEUE_NOTIFY) = 0; while (disk.busy) sleep(&disk.busy, &disk.lock);';

/** A request of its own, whose chain begins at `head`. */
const byItself = (chain: string, { head = '0', wait = SLEEP, fence = '__sync_synchronize();' } = {}): Answer => [
  {
    file,
    find: ONE_BY_ONE,
    replace: `  acquire(&disk.lock);
  disk.request = (struct block_request){.sector = 2 * block};
  ${chain}
  queue.avail.ring[queue.avail.index % QUEUE_SIZE] = ${head};
  ${fence}
  queue.avail.index++;
  __sync_synchronize();
  ${wait}
  release(&disk.lock);`,
  },
];
const FORWARDS = `int d = 0;
  describe(d++, &disk.request, 16, DESC_NEXT);
  while (n--) describe(d++, *buffers++, BSIZE, DESC_NEXT | DESC_WRITE);
  describe(d, &disk.status, 1, DESC_WRITE);`;

const inPlace = (n: number) =>
  say(
    `\`scatter ${n}\` finds each block in its own buffer, and the other buffers untouched. It prints:`,
    `\`scatter ${n}\` 发现每个块都在各自的缓冲区里，其余缓冲区原封未动，于是输出：`,
  );

/** Gives the requests that the call made. */
function readBack(bench: Bench, n: number): Moment[] {
  prepare(bench, `scatter ${n}`);
  const requests = bench.collect('disk-request');
  go(bench);
  expectRight(bench, inPlace(n));
  return requests;
}

function expectOneRequest(bench: Bench, n: number): void {
  const requests = readBack(bench, n);
  if (requests.length === 1) return;
  bench.fail(
    say(`The disk is asked once for all ${n} blocks.`, `${n} 个块只向磁盘请求一次。`),
    say(`It was asked ${requests.length} times.`, `实际请求了 ${requests.length} 次。`),
    requests[1],
  );
}

function expectNoCopy(bench: Bench): void {
  const { session, machine, code } = bench.run;
  const pieces = findVariable(code.kernel.debug, 'pieces');
  const isOwn = ({ address }: GuestBuffer): boolean =>
    pieces !== undefined && address >= pieces.address && address < pieces.address + sizeOf(pieces.type);
  prepare(bench, 'scatter 3');
  const requests = bench.collect('disk-request');
  const targets: GuestBuffer[] = [];
  const stop = session.listen({
    event({ type }) {
      if (type === 'disk-request') targets.push(...(machine.board.virtio.inspect().request?.data ?? []));
    },
  });
  try {
    go(bench);
    expectRight(bench, inPlace(3));
  } finally {
    stop();
  }
  if (targets.every(isOwn)) return;
  bench.fail(
    say("The descriptors point at the caller's buffers.", '描述符直接指向调用者的缓冲区。'),
    say(
      'The disk put the blocks somewhere else, and the hart copied them.',
      '磁盘把数据放到了别处，再由 hart 复制过去。',
    ),
    requests[0],
  );
}

function expectSleep(bench: Bench): void {
  prepare(bench, 'scatter 2');
  const [requests, completions, rests] = [
    bench.collect('disk-request'),
    bench.collect('disk-complete'),
    bench.collect('wait'),
  ];
  go(bench);
  expectRight(bench, inPlace(2));
  if (rests.some(({ step }) => step > requests[0].step && step <= completions[0].step)) return;
  bench.fail(
    say('While the disk works, the caller sleeps and the hart rests.', '磁盘工作期间，调用者睡眠，hart 休息。'),
    say('The hart ran all the way through the request.', '整个请求期间，hart 一直在执行指令。'),
    completions[0],
  );
}

export const scatter: Exercise = {
  ...onKernel,
  id: 'scatter',
  size: 'short',
  settings: { harts: 1 },
  edits: [
    ...rawDisk(8),
    ...addSystemCall('scatter', 19, 'int sys_scatter(uint block, int n, uint64 out);'),
    { file: 'scatter.c', text: SYSTEM_CALL },
    { file: 'user/scatter.c', text: PROGRAM },
    { file, find: PANIC + END, replace: PANIC + END + STARTER },
  ],
  regions: [{ file, region: 'virtio_disk_rw' }],
  scenario: started('scatter 6', 0.32),
  speed: 0.000_02,
  milliseconds: 30,
  recordedAt: (run) => run.events('disk-request').at(-2),
  instruments: [virtqueue],
  title: { en: 'Six blocks, one request', 'zh-cn': '六个块，一个请求' },
  task: {
    en: '`virtio_disk_scatter` reads neighbouring blocks into buffers that may lie anywhere. It works, but each block costs a request, a sleep and an interrupt. Make it ask the disk once. The disk must put each block straight into its buffer, and the caller must sleep meanwhile.\n\nThe queue now has eight descriptors. The new program `scatter N` tries your function on N blocks.',
    'zh-cn':
      '`virtio_disk_scatter` 把磁盘上连续的几个块，读进分散在内存各处的缓冲区。它能用，但每个块都要花一次请求、一次睡眠和一次中断。请改成只向磁盘请求一次。每个块必须由磁盘直接写进对应的缓冲区，调用者在此期间要睡眠。\n\n队列现在有八个描述符。新程序 `scatter N` 会用 N 个块来测试你的函数。',
  },
  trials: [
    {
      title: { en: 'Each block lands in its own buffer', 'zh-cn': '每个块都进了各自的缓冲区' },
      once: true,
      run(bench) {
        for (const n of [3, 1, 6]) readBack(bench, n);
      },
    },
    {
      title: { en: 'One request serves them all', 'zh-cn': '一个请求读完所有的块' },
      once: true,
      run(bench) {
        for (const n of [2, 6]) expectOneRequest(bench, n);
      },
    },
    { title: { en: 'The hart copies nothing', 'zh-cn': 'hart 不复制数据' }, once: true, run: expectNoCopy },
    { title: { en: 'The caller sleeps', 'zh-cn': '调用者睡眠等待' }, once: true, run: expectSleep },
  ],
  hints: [
    {
      en: 'Nothing in the request says how many blocks it is for. The disk adds up the lengths of the descriptors between the first and the last.',
      'zh-cn': '请求里并没有写要读几个块。磁盘把首尾两个描述符之间的长度加起来，就知道了。',
    },
    {
      en: 'Make a chain of n + 2: the request, each buffer, and the status. `virtio_disk_rw` is the case in which n is 1.',
      'zh-cn': '串一条 n + 2 个描述符的链：请求、各个缓冲区、状态字节。`virtio_disk_rw` 就是 n 为 1 的特例。',
    },
  ],
  solution: shared(),
  explanation: {
    en: 'This is called scatter-gather, and it is why a request is a chain. Pages that are neighbours for a process may be anywhere in RAM, so a large `read` straight into its memory needs a descriptor for each page.\n\nA request costs the hart about the same whatever its size, so real kernels merge neighbouring requests, and read ahead of a program that goes through a file in order.',
    'zh-cn':
      '这叫分散/聚集（scatter-gather），请求之所以是一条链，就是为了它。在进程看来相邻的页，在物理内存里可能相隔很远，所以要把一次很大的 `read` 直接读进进程的内存，每一页都得有一个描述符。\n\n请求不论大小，hart 的开销都差不多。因此真实的内核会合并相邻的请求，发现程序在顺序读文件时还会预读。',
  },
  alsoRight: {
    'a request of its own': byItself(FORWARDS),
    'a chain built from the end of the table': byItself(
      `int d = QUEUE_SIZE;
  describe(--d, &disk.status, 1, DESC_WRITE);
  for (int i = n - 1; i >= 0; i--) describe(--d, buffers[i], BSIZE, DESC_NEXT | DESC_WRITE);
  describe(--d, &disk.request, sizeof disk.request, DESC_NEXT);`,
      { head: 'd' },
    ),
  },
  wrong: {
    'takes the buffers to be neighbours': { answer: shared('(char *)buffers[0] + i * BSIZE, BSIZE'), trial: 0 },
    'reads into one buffer, and copies': {
      answer: byItself(
        `static char all[6][BSIZE];
  describe(0, &disk.request, 16, DESC_NEXT);
  describe(1, all, n * BSIZE, DESC_NEXT | DESC_WRITE);
  describe(2, &disk.status, 1, DESC_WRITE);`,
        { wait: `${SLEEP} for (int i = 0; i < n; i++) memcpy(buffers[i], all[i], BSIZE);` },
      ),
      trial: 2,
    },
    'leaves the status in descriptor 2': { answer: shared(undefined, '2'), trial: 0 },
    polls: {
      answer: byItself(FORWARDS, {
        wait: 'Virtio(VIRTIO_QUEUE_NOTIFY) = 0; while (queue.used.index != queue.avail.index) ;',
      }),
      trial: 3,
    },
    'forgets the first fence': { answer: byItself(FORWARDS, { fence: '' }), trial: 0 },
  },
};
