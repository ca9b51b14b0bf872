import type { Moment } from '#emulator/debug/moment.ts';
import { VIRTIO_REGISTER } from '#emulator/devices/virtio-registers.ts';
import { RING_INDEX } from '#emulator/devices/virtqueue.ts';
import { VIRTIO_BASE } from '#emulator/machine/map.ts';
import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Exercise } from '#site/labs/exercise.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';
import { virtqueue } from '../instruments.ts';
import { alsoRight, solution, wrong } from './in-flight-answers.ts';
import { expectRight, go, holdInterrupt, prepare, rawDisk, SPARE, started } from './raw-disk.ts';
import { onKernel } from './shell.ts';
import { unfencedRead } from './used-ring-order.ts';

const PROGRAM = `// blocks PROCESSES ROUNDS [apart | killed | bad]: in each round, each process writes a block of its own
// and reads it back. They make each call together, unless apart. With killed, they count as killed while
// they wait for the disk. With bad, the second one first writes a block that the disk does not have.

#include "stamps.h"

static long data[WORDS];

static int work(int me, int count, int rounds, char mode)
{
  int how = (mode == 'a' ? 0 : count << 2) | (mode == 'k' ? 2 : 0), wrong = 0;
  for (int round = 0; round < rounds; round++) {
    int block = SPARE + 16 * (round % 4) + me, mark = 1000 * getpid() + round;
    stamp(data, mark);
    rawblock(mode == 'b' && me == 1 ? 99999 : block, data, how | 1);
    stamp(data, 0);
    rawblock(block, data, how);
    wrong += !stamped(data, mark);
  }
  return wrong;
}

int main(int argc, char **argv)
{
  int count = argc > 1 ? number("blocks", argv[1]) : 6;
  int rounds = argc > 2 ? number("blocks", argv[2]) : 20;
  int gate[2], wrong = 0, status;
  pipe(gate);
  for (int me = 0; me < count; me++) {
    if (fork() == 0) {
      close(gate[1]);
      read(gate[0], data, 1); // all start together, when the pipe is closed
      exit(work(me, count, rounds, argc > 3 ? argv[3][0] : 0));
    }
  }
  wait_for_enter();
  close(gate[1]);
  while (wait(&status) > 0)
    wrong += status;
  printf(wrong ? "%d blocks are wrong\\n" : "right\\n", wrong);
  return 0;
}
`;

const AT_ONCE = 4;

const readsBack = (words: string) =>
  say(
    `Each process of \`blocks ${words}\` reads back what it wrote. Then it prints:`,
    `\`blocks ${words}\` 的每个进程都读回了自己写的内容，随后输出：`,
  );

function expectBlocks(bench: Bench, words: string): void {
  prepare(bench, `blocks ${words}`);
  go(bench);
  expectRight(bench, readsBack(words));
}

/** The handler is kept waiting until every process has made its first request, or is waiting to. */
function withLateHandler(bench: Bench, words: string, meanwhile: (requests: Moment[]) => void): void {
  prepare(bench, `blocks ${words}`);
  holdInterrupt(bench, true);
  const requests = bench.collect('disk-request');
  go(bench);
  bench.pause(1);
  meanwhile(requests);
  holdInterrupt(bench, false);
}

function expectOverlap(bench: Bench): void {
  const completions = bench.collect('disk-complete');
  withLateHandler(bench, `${AT_ONCE} 1`, (requests) => {
    if (requests.length < AT_ONCE) {
      bench.fail(
        say(
          `The disk's interrupt is held back, and ${AT_ONCE} processes each write a block. All their requests reach the disk.`,
          `磁盘的中断被暂时扣住，${AT_ONCE} 个进程各要写一个块。这些请求应当全部送到磁盘。`,
        ),
        say(`Only ${requests.length} did.`, `实际只送到了 ${requests.length} 个。`),
        bench.moment,
      );
    }
    // The disk begins a request that was waiting in the very cycle in which it ends the last.
    if (requests.some(({ time }) => completions.some((done) => done.time === time))) return;
    bench.fail(
      say('A request is offered while the disk works on another.', '磁盘处理一个请求时，下一个请求已经提交。'),
      say('The ring never held two.', '环里从未同时有过两个请求。'),
      requests[1],
    );
  });
  expectRight(
    bench,
    say(
      'One interrupt then ends all four requests. Later `blocks` prints:',
      '随后一次中断就结束了全部四个请求。最后 `blocks` 输出：',
    ),
  );
}

function expectTurns(bench: Bench): void {
  withLateHandler(bench, '9 1', () =>
    bench.expectRest(
      2,
      say('Those who find no room sleep, as do those who wait for the disk.', '等空位的进程和等磁盘的进程都在睡眠。'),
    ),
  );
  expectRight(bench, readsBack('9 1'));
}

function expectPanic(bench: Bench): void {
  const { run } = bench;
  withLateHandler(bench, '4 1 bad', () => {});
  run.advance({ time: run.machine.now + 30 * CYCLES_PER_MILLISECOND });
  if (run.machine.exitCode && bench.output.includes('panic')) return;
  bench.fail(
    say(
      'One of four requests fails, and a later one succeeds before the handler runs. The kernel panics.',
      '四个请求中有一个失败了，而处理函数运行之前，它后面的请求已经成功。内核应当 panic。',
    ),
    bench.quoting(say('It did not. The output was:', '内核没有 panic。输出的是：')),
  );
}

/** The gap is a few instructions wide, so the order is checked and not left to luck. */
function expectLookAfterAcknowledging(bench: Bench): void {
  const { session, machine } = bench.run;
  prepare(bench, 'blocks 1 1');
  const accesses = bench.collect('mmio');
  let lastLook = 0;
  const stop = session.onAccess({
    address: (machine.board.virtio.inspect().queue?.used ?? 0) + RING_INDEX,
    length: 2,
    on: 'read',
    hit() {
      lastLook = machine.steps;
    },
  });
  try {
    go(bench);
    expectRight(bench, readsBack('1 1'));
  } finally {
    stop();
  }
  const acknowledged = accesses.findLast(({ address }) => address === VIRTIO_BASE + VIRTIO_REGISTER.INTERRUPT_ACK);
  if (!acknowledged || lastLook > acknowledged.step) return;
  bench.fail(
    say(
      'The driver looks at `used.index` after it has acknowledged the interrupt.',
      '驱动先应答中断，再查看 `used.index`。',
    ),
    say(
      'It looked only before. A request that ended in between would have its interrupt wiped out, and never be noticed.',
      '它只在应答之前看过。如果某个请求恰好在这两步之间完成，它的中断会被一并清除，再也没人发现。',
    ),
    acknowledged,
  );
}

function expectFenceBeforeEntry(bench: Bench): void {
  const at = unfencedRead(bench, () => expectBlocks(bench, '2 1'));
  if (!at) return;
  bench.fail(
    say(
      'The driver has a fence between reading `used.index` and reading the entry that it stands for.',
      '驱动读完 `used.index` 之后，先执行一条 fence，再读对应的项。',
    ),
    say(
      'It has none. A real processor may read the entry first, before the disk has written it.',
      '这里没有 fence。真实的处理器可能先读这一项，而那时磁盘还没把它写好。',
    ),
    at,
  );
}

export const inFlight: Exercise = {
  ...onKernel,
  id: 'in-flight',
  size: 'long',
  settings: { harts: 1 },
  edits: [
    ...rawDisk(16),
    { file: 'user/blocks.c', text: PROGRAM },
    {
      file: 'virtio_disk.c',
      find: 'The caller holds fs_lock, so it is the only one.',
      replace: 'Any number of processes may call it at once.',
    },
  ],
  regions: ['virtio_disk_rw', 'virtio_disk_intr'].map((region) => ({ file: 'virtio_disk.c', region })),
  scenario: started('blocks 6 3', 0.42),
  speed: 0.000_02,
  milliseconds: 30,
  recordedAt: (run) => run.events('disk-request').filter(({ sector }) => sector >= 2 * SPARE)[1],
  instruments: [virtqueue],
  title: { en: 'Several requests in flight', 'zh-cn': '让多个请求同时在途' },
  task: {
    en: 'The driver has been safe only because the file system lets one process in at a time. The new program `blocks` goes round the file system, with many processes, and they write over each other’s descriptors.\n\nMake the driver right for any number of callers, with at least four requests in the queue at once. It now has 16 descriptors. A process that has to wait must sleep, and a request that fails must still make the kernel panic.',
    'zh-cn':
      '这个驱动之所以一直没出事，只是因为文件系统每次只放一个进程进来。新程序 `blocks` 绕过文件系统，让多个进程同时读写，它们就会互相覆盖描述符。\n\n请让驱动在任意多个调用者下都正确，并且队列里至少能同时容纳四个请求。队列现在有 16 个描述符。需要等待的进程必须睡眠；请求失败时，内核仍然要 panic。',
  },
  trials: [
    {
      title: { en: 'Each process gets its own blocks', 'zh-cn': '每个进程读到的都是自己的块' },
      once: true,
      run: (bench) => expectBlocks(bench, '4 3'),
    },
    {
      title: { en: 'Four requests share the queue, and one interrupt', 'zh-cn': '四个请求同时在途，共用一次中断' },
      once: true,
      run: expectOverlap,
    },
    {
      title: { en: 'When the queue is full, the rest wait their turn', 'zh-cn': '队列满了，其余的进程排队等待' },
      once: true,
      run: expectTurns,
    },
    {
      title: { en: 'A process that is killed still waits for the disk', 'zh-cn': '被杀死的进程也要等磁盘做完' },
      once: true,
      run(bench) {
        for (const processes of [1, 7]) expectBlocks(bench, `${processes} 2 killed`);
      },
    },
    { title: { en: 'No failure goes unnoticed', 'zh-cn': '失败的请求不会被漏掉' }, once: true, run: expectPanic },
    {
      title: { en: 'No finished request can be missed', 'zh-cn': '完成的请求不会被漏掉' },
      once: true,
      run(bench) {
        expectLookAfterAcknowledging(bench);
        expectFenceBeforeEntry(bench);
      },
    },
    {
      title: { en: 'It holds on three harts', 'zh-cn': '在三个 hart 上也正确' },
      settings: { harts: 3 },
      run: (bench) => expectBlocks(bench, `${bench.dice.between(6, 9)} 5${bench.settings.seed === 1 ? ' apart' : ''}`),
    },
  ],
  hints: [
    {
      en: 'List all that there is one of: three descriptors, `disk.request`, `disk.status` and `disk.busy`. Each request needs its own, until its process has read the status.',
      'zh-cn':
        '先数一数哪些东西只有一份：三个描述符、`disk.request`、`disk.status` 和 `disk.busy`。每个请求都得有自己的一份，一直用到它的进程读完状态为止。',
    },
    {
      en: 'Make an array of five slots, and give slot i the descriptors from 3i. Sleep until one is free. The entry in `avail.ring` is the number of your first descriptor.',
      'zh-cn':
        '建一个有五个槽位的数组，第 i 个槽位使用从 3i 起的描述符。没有空槽位就睡眠。填进 `avail.ring` 的是你第一个描述符的编号。',
    },
    {
      en: 'The handler needs an index of its own into the used ring, of the same type as `used.index`. Move it up in a loop. `used.ring[…][0]` is the first descriptor of a request that has finished.',
      'zh-cn':
        '处理函数需要自己记一个 used 环的下标，类型和 `used.index` 相同，用循环让它追上去。`used.ring[…][0]` 就是已完成请求的第一个描述符。',
    },
  ],
  solution,
  explanation: {
    en: 'The disk now goes from one request to the next without waiting for a hart, and the busier it is, the more requests each interrupt finishes. xv6’s driver works in this way, with room for two.\n\nOur disk finishes requests in the order in which they came. A real one need not, which is why the used ring names each. Real hardware also needs a fence between reading `used.index` and reading the entry. And a process may not leave early, even if it has been killed: the disk is still going to write to its buffer.',
    'zh-cn':
      '现在磁盘做完一个请求，不必等 hart 就能接着做下一个；而且它越忙，每次中断结束的请求就越多。xv6 的驱动也是这样工作的，只是它的队列只容得下两个请求。\n\n我们的磁盘按提交的顺序完成请求，真实的磁盘却未必，所以 used 环要写明完成的是哪一个。在真实的硬件上，读 `used.index` 和读环里的项之间还需要一条 fence。另外，进程即使被杀死也不能提前离开，因为磁盘还要往它的缓冲区里写数据。',
  },
  alsoRight,
  wrong,
};
