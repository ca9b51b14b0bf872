import assert from 'node:assert/strict';
import { UART_BASE, VIRTIO_BASE, VIRTIO_SIZE } from '#emulator/machine/map.ts';
import type { Edit } from '#site/labs/edits.ts';
import type { Experiment, Measure } from '#site/labs/experiment.ts';
import { millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import { disk as diskPanel, timelineWith, virtqueue } from '../instruments.ts';
import { claims, DISK_IRQ, diagnosed, UART_IRQ } from '../measures.ts';
import { kernel, outputRing } from '../programs.ts';
import { BOOT, command } from '../scenarios.ts';
import { addScan, POLL, plainQueue, polling, SCANNED, SCANNING, scan, scanning, whileScanning } from './shared.ts';
import { warningsOf } from './warnings.ts';

const BLOCK = 1024;
const file = 'virtio_disk.c';

const POUR = `// pour: writes 1,024 bytes with one call.

#include "user.h"

static char text[1024] __attribute__((aligned(8)));

int main(void)
{
  for (int i = 0; i < (int)sizeof(text); i++)
    text[i] = i % 32 == 31 ? '\\n' : 'a' + i / 32 % 26;

  int fd = open("console", O_WRONLY | O_CREATE);
  write(fd, text, sizeof(text));
  sleep(2); // until the device has it all
  return 0;
}
`;

/** What happens from the call of `write` until the device has the last byte, or its interrupt says so. */
function pouring(outcome: Outcome): Record<'instructions' | 'accesses' | 'interrupts' | 'requests', number> {
  const [write, prompt] = outcome.calls('filewrite').slice(-2);
  const isWithin = ({ step }: { step: number }): boolean => step > write.step && step < prompt.step;
  const last = outcome.events('plic-complete').filter(isWithin).at(-1) ?? write;
  const isDevice = (address: number): boolean => address >= UART_BASE && address < VIRTIO_BASE + VIRTIO_SIZE;
  return {
    instructions: last.step - write.step,
    accesses: outcome.events('mmio').filter((access) => isWithin(access) && isDevice(access.address)).length,
    interrupts: [UART_IRQ, DISK_IRQ].flatMap((irq) => claims(outcome, irq)).filter(isWithin).length,
    requests: outcome.events('disk-request').filter(isWithin).length,
  };
}

const poured = new WeakMap<Outcome, ReturnType<typeof pouring>>();

function costOf(outcome: Outcome): ReturnType<typeof pouring> {
  const cost = poured.get(outcome) ?? pouring(outcome);
  poured.set(outcome, cost);
  return cost;
}

const perByte = (what: keyof ReturnType<typeof pouring>, label: Measure['label']): Measure => ({
  label,
  of: (run) => costOf(run)[what] / BLOCK,
});

const costPerByte: Experiment = {
  id: 'cost-per-byte',
  program: kernel,
  settings: { harts: 1 },
  edits: [{ file: 'user/pour.c', text: POUR }],
  scenario: command('pour'),
  speed: 0.1,
  milliseconds: 310,
  instruments: [outputRing, diskPanel],
  changes: [
    {
      label: { en: 'Use a UART that takes no time', 'zh-cn': '换成发送不花时间的 UART' },
      settings: { uart: 'instant' },
    },
    {
      label: { en: 'Write to a file on the disk', 'zh-cn': '改为写磁盘上的文件' },
      edits: [{ file: 'user/pour.c', find: '"console"', replace: '"notes"' }],
    },
  ],
  recordedAt: 60,
  measures: [
    perByte('instructions', { en: 'Instructions a byte', 'zh-cn': '每字节的指令数' }),
    perByte('accesses', { en: 'Device accesses a byte', 'zh-cn': '每字节访问设备的次数' }),
    perByte('interrupts', { en: 'Interrupts a byte', 'zh-cn': '每字节的中断数' }),
  ],
  title: { en: 'What a byte costs', 'zh-cn': '一个字节的开销' },
  question: {
    en: '`pour` writes 1,024 bytes to the console with one `write`. We count the instructions that the hart runs until the device has them all, and not the time that it rests. Which change makes a byte cheap?',
    'zh-cn':
      '`pour` 用一次 `write` 向 console 写出 1024 个字节。我们统计设备收齐这些字节之前 hart 执行的指令数，它休息的时间不算。哪个改动能让每个字节的开销大幅下降？',
  },
  choices: [
    { en: 'Either, since both devices are fast', 'zh-cn': '两个都能，因为两种设备都很快' },
    { en: 'Only the faster UART', 'zh-cn': '只有更快的 UART' },
    { en: 'Only the disk', 'zh-cn': '只有磁盘', right: true },
  ],
  explanation: {
    en: 'Through the UART a byte costs about {uart} instructions, and an interrupt of its own. Take away the slow wire, and with it all the sleeping, and it still costs {instant}. The work lies in handing over bytes one at a time, and a faster device only asks for it sooner. Filling the FIFO would save most of the interrupts, but never the store for each byte.\n\nThrough the disk a byte costs {disk} instructions, {ratio} times fewer. The hart touches the disk {accesses} times in all, and no byte of the text passes through a register of the device. That is for {requests} requests: the file system reads the block and writes it, and then does the same to the directory.',
    'zh-cn':
      '走 UART，每个字节大约要花 {uart} 条指令，外加一次中断。即使线路不花时间、进程不必睡眠，也仍要 {instant} 条。开销出在一个一个地交付字节上，设备再快，也只是催得更急。把 FIFO 填满能省掉大部分中断，可每个字节一次 store 是怎么也省不掉的。\n\n走磁盘，每个字节只花 {disk} 条指令，相差 {ratio} 倍。hart 总共只访问了磁盘 {accesses} 次，没有一个数据字节经过设备寄存器。而这已经是 {requests} 个请求的开销了：文件系统先读出数据块再写回，对目录又照样做了一遍。',
  },
  figures: (uart, instant, disk) => ({
    uart: costOf(uart).instructions / BLOCK,
    instant: costOf(instant).instructions / BLOCK,
    disk: costOf(disk).instructions / BLOCK,
    ratio: Math.round(costOf(uart).instructions / costOf(disk).instructions),
    accesses: costOf(disk).accesses,
    requests: costOf(disk).requests,
  }),
  expect(uart, instant, disk) {
    for (const run of [uart, instant]) {
      assert.equal(run.output.length, `${BOOT}pour\n$ `.length + BLOCK);
      assert.ok(costOf(run).interrupts > 0.95 * BLOCK && costOf(run).accesses > 2 * BLOCK);
      assert.ok(costOf(run).instructions > 30 * costOf(disk).instructions);
    }
    assert.deepEqual(
      instant.calls('sleep').filter(({ caller }) => caller === 'uartputc'),
      [],
    );
    const sent = instant.events('uart-sent');
    assert.ok(millisecondsBetween(sent[sent.length - BLOCK], sent[sent.length - 3]) < 20);
    const requests = disk.events('disk-request').slice(-costOf(disk).requests);
    assert.deepEqual(
      requests.map(({ operation, bytes }) => `${operation} ${bytes}`),
      ['read 1024', 'write 1024', 'read 1024', 'write 1024'],
    );
    assert.equal(costOf(disk).accesses, 3 * requests.length);
  },
};

const FENCE = '  __sync_synchronize();\n';
const MOVE_INDEX = '  queue.avail.index++;\n';
const NOTIFY = '  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;\n';
const SET_SECTOR = '  disk.request.sector = block * (BSIZE / SECTOR_SIZE);\n';
const briefScan = { ...scanning, scenario: command('scan 8'), speed: 0.02, milliseconds: 28 };
const READ_EIGHT = /\n8 blocks, checksum \w+\n\$ $/;
const blocksRead: Measure = {
  label: { en: 'Requests served', 'zh-cn': '完成的请求' },
  of: (run) => run.events('disk-complete').length,
};

const noFence: Experiment = {
  ...briefScan,
  id: 'no-fence',
  instruments: [virtqueue],
  changes: [
    {
      label: { en: 'No fence before the index moves', 'zh-cn': '去掉下标前进之前的 fence' },
      edits: [{ file, find: FENCE + MOVE_INDEX, replace: MOVE_INDEX }],
    },
    {
      label: { en: 'No fence before the disk is told', 'zh-cn': '去掉通知磁盘之前的 fence' },
      edits: [{ file, find: MOVE_INDEX + FENCE, replace: MOVE_INDEX }],
    },
  ],
  measures: [
    blocksRead,
    { label: { en: 'Faults reported', 'zh-cn': '报告的问题' }, of: (run) => diagnosed(run).length },
  ],
  title: { en: 'Take out a fence', 'zh-cn': '去掉一条 fence' },
  question: {
    en: '`scan` reads eight blocks and prints a checksum. Each change takes one fence out of `virtio_disk_rw`. What becomes of the checksum on this machine?',
    'zh-cn':
      '`scan` 读八个块，再输出校验和。两个改动各从 `virtio_disk_rw` 里去掉一条 fence。在这台机器上，校验和会怎样？',
  },
  choices: [
    { en: 'It is right every time', 'zh-cn': '每次都对', right: true },
    { en: 'It is wrong now and then', 'zh-cn': '偶尔出错' },
    { en: 'It never appears', 'zh-cn': '根本不会输出' },
  ],
  explanation: {
    en: 'All three runs print the same, because this machine never reorders. No test of the output could find these bugs here. The diagnosis comes from a check that watches the stores themselves, and sees that nothing keeps them in order.\n\nWithout the first fence, a disk that looks at the ring at the wrong moment can find the new index beside the old request, and fetch the block that was wanted last time. Without the second it can be told, find the old index, and conclude that there is nothing to do. Nobody tells it again, and the process sleeps for ever.',
    'zh-cn':
      '三次运行的输出完全相同，因为这台机器从不重排。在这里，只看输出的测试永远发现不了这两个 bug。诊断来自另一项检查：它盯着每一次写入，发现没有任何东西保证它们的先后。\n\n少了第一条 fence，磁盘若恰好在这时查看，就可能看到新的下标和旧的请求，把上一次要的块又读一遍。少了第二条，磁盘可能收到了通知，看到的却是旧下标，于是认为无事可做。没有人会再通知它一次，进程就此一睡不醒。',
  },
  expect(fenced, first, second) {
    assert.match(fenced.output, READ_EIGHT);
    assert.deepEqual([first.output, second.output], [fenced.output, fenced.output]);
    assert.deepEqual([fenced, first, second].map(diagnosed), [[], ['request-without-fence'], ['notify-without-fence']]);

    // What hardware might do: one store is held up until the disk has looked.
    const late = (store: string): Outcome =>
      fenced.varied({
        edits: [
          { file, find: store, replace: '' },
          { file, find: NOTIFY, replace: NOTIFY + store },
        ],
      });
    const sectors = (outcome: Outcome): number[] => outcome.events('disk-request').map(({ sector }) => sector);
    const [wanted] = sectors(fenced);
    assert.deepEqual(sectors(late(SET_SECTOR)).slice(0, 2), [wanted, wanted]);
    assert.notEqual(sectors(fenced)[1], wanted);
    assert.deepEqual(sectors(late(MOVE_INDEX)), []);
  },
};

const noVolatile: Experiment = {
  ...briefScan,
  id: 'no-volatile',
  edits: [addScan, ...polling],
  instruments: [virtqueue],
  changes: [
    { label: { en: 'No `volatile` on the queue', 'zh-cn': '去掉队列的 `volatile`' }, edits: [plainQueue] },
    {
      label: { en: 'What GCC then makes of the loop', 'zh-cn': '去掉之后，GCC 会把循环变成这样' },
      edits: [
        {
          file,
          find: POLL,
          replace: '  if (queue.used.index != queue.avail.index)\n    for (;;)\n      ;\n',
        },
      ],
    },
  ],
  measures: [
    blocksRead,
    { label: { en: 'Compiler warnings', 'zh-cn': '编译警告' }, of: (run) => warningsOf(run).length },
  ],
  title: { en: 'Memory that changes by itself', 'zh-cn': '自己会变的内存' },
  question: {
    en: 'Here the driver does not sleep. It polls, with `while (queue.used.index != queue.avail.index) ;`, and keeps its fences before and after that loop. Does it still need `volatile`?',
    'zh-cn':
      '这里的驱动不睡眠，而是用 `while (queue.used.index != queue.avail.index) ;` 轮询，循环前后的 fence 都还在。它还需要 `volatile` 吗？',
  },
  choices: [
    { en: 'No: the fences do its work', 'zh-cn': '不需要：有 fence 就够了' },
    { en: 'No: the queue is ordinary memory', 'zh-cn': '不需要：队列只是普通的内存' },
    { en: 'Yes, though it may seem to work without', 'zh-cn': '需要，尽管去掉之后也可能看似正常', right: true },
  ],
  explanation: {
    en: 'The compiler in this page makes every load that the source has, so the driver still works. But it warns that nothing in the loop can change what the loop waits for. GCC with optimisation draws the same conclusion and acts on it: it looks once, and then loops for ever. The disk finishes the first request, the indices are equal, and the hart never finds out.\n\nThe sleeping driver would survive without the word, since a fence or a lock stands between each of its looks at the queue and the next. The device registers have no such luck, and the compiler warns of each access to one that lacks it.',
    'zh-cn':
      '本页的编译器不会省略源代码里的任何一次读，所以驱动照常工作。但它会警告：循环里没有任何东西能改变它所等的值。开了优化的 GCC 也这么认为，而且说到做到：只看一次，然后永远空转。磁盘完成了第一个请求，两个下标已经相等，hart 却永远不会知道。\n\n睡眠版的驱动少了这个词倒还能工作，因为它每两次查看队列之间都隔着 fence 或锁。设备寄存器就没有这样的运气了，只要漏写 `volatile`，每一处访问都会招来警告。',
  },
  expect(marked, plain, hoisted) {
    assert.match(marked.output, READ_EIGHT);
    assert.deepEqual([plain.output, warningsOf(marked), warningsOf(plain)], [marked.output, [], ['c.endless-wait']]);
    assert.deepEqual([hoisted.output, hoisted.events('disk-complete').length], ['kernel: booting\n', 1]);
    const plainRegisters = { file, find: 'Word(VIRTIO0 + (reg))', replace: '(*(uint *)(VIRTIO0 + (reg)))' };
    assert.deepEqual(
      new Set(warningsOf(marked.varied({ edits: [plainRegisters] }))),
      new Set(['c.device-read', 'c.device-write']),
    );
  },
};

const blocks = (outcome: Outcome): number => whileScanning(outcome, 'disk-complete').length;
const dots = (outcome: Outcome): number =>
  whileScanning(outcome, 'uart-sent').filter(({ byte }) => String.fromCharCode(byte) === '.').length;

/** The longest time from the end of a request until its process has the block, in milliseconds. */
function longestWait(outcome: Outcome): number {
  const copies = outcome.calls('either_copyout');
  const waits = whileScanning(outcome, 'disk-complete').map((done) =>
    millisecondsBetween(done, copies.find(({ step }) => step > done.step) ?? done),
  );
  return Math.max(...waits);
}

const LOADED_FOR = 40;

const underLoad: Experiment = {
  ...scanning,
  id: 'under-load',
  scenario: scan('9999 busy'),
  speed: 0.01,
  milliseconds: SCANNING + LOADED_FOR,
  instruments: [timelineWith({ milliseconds: 30, rows: ['hart-0 process', 'hart-0 trap', 'disk request'] })],
  changes: [
    { label: { en: 'Poll the disk', 'zh-cn': '改为轮询磁盘' }, edits: polling },
    {
      label: { en: "Sleep, and switch processes at the disk's interrupt", 'zh-cn': '仍然睡眠，但磁盘一中断就切换进程' },
      edits: [
        {
          file: 'trap.c',
          find: '  plic_complete(irq);\n  return DEVICE_INTERRUPT;',
          replace: '  plic_complete(irq);\n  return irq == VIRTIO0_IRQ ? TICK_INTERRUPT : DEVICE_INTERRUPT;',
        },
      ],
    },
  ],
  recordedAt: SCANNING,
  measures: [
    { label: { en: 'Blocks read', 'zh-cn': '读到的块数' }, of: blocks },
    { label: { en: 'Rounds of other work', 'zh-cn': '另一个进程算完的轮数' }, of: dots },
  ],
  title: { en: 'A busy neighbour', 'zh-cn': '忙碌的邻居' },
  question: {
    en: '`scan` reads as fast as it can. Its child, process 4, computes on the same hart, and prints a dot for each round of its work. Which driver reads more blocks: the one that sleeps, or the one that polls?',
    'zh-cn':
      '`scan` 尽可能快地读磁盘。它的子进程（4 号）在同一个 hart 上不停地计算，每算完一轮就输出一个点。哪种驱动读到的块更多，睡眠的还是轮询的？',
  },
  choices: [
    { en: 'The one that sleeps, which wastes nothing', 'zh-cn': '睡眠的，因为它毫不浪费' },
    { en: 'Neither: the disk sets the pace', 'zh-cn': '一样多，快慢由磁盘决定' },
    { en: 'The one that polls, by far', 'zh-cn': '轮询的，而且多得多', right: true },
  ],
  explanation: {
    en: 'In {span} ms the sleeping driver reads {sleeping} blocks, one for each tick. `wakeup` only makes `scan` runnable, and the neighbour keeps the hart until its turn ends. A block that took microseconds to arrive lies there for up to {wait} ms.\n\nThe polling driver gives up the hart only at a tick, so it reads all through each of its turns: {polled} blocks. The neighbour pays for that, with {polledDots} rounds instead of {sleepingDots}.\n\nThe fault was never in the interrupt, but in what the scheduler did next. Let the woken process run at once, and the sleeping driver holds its own: {switched} blocks, with {switchedDots} rounds for the neighbour. That is why real schedulers favour a process that has just woken.',
    'zh-cn':
      '{span} ms 里，睡眠的驱动只读到 {sleeping} 个块，每个 tick 一个。`wakeup` 只是让 `scan` 变为可运行，邻居却要用完自己的时间片才交出 hart。几十微秒就读好的数据，最多要在那里等上 {wait} ms。\n\n轮询的驱动不会主动让出 hart，整个时间片都在读，一共 {polled} 个块。代价由邻居承担：它从 {sleepingDots} 轮降到了 {polledDots} 轮。\n\n问题其实不在中断，而在中断之后的调度。让刚被唤醒的进程立刻运行，睡眠的驱动就不输给轮询了：读到 {switched} 个块，邻居也算完了 {switchedDots} 轮。真实的调度器之所以优待刚醒来的进程，原因就在这里。',
  },
  figures: (sleeping, polled, switched) => ({
    span: LOADED_FOR,
    sleeping: blocks(sleeping),
    polled: blocks(polled),
    switched: blocks(switched),
    sleepingDots: dots(sleeping),
    polledDots: dots(polled),
    switchedDots: dots(switched),
    wait: longestWait(sleeping),
  }),
  expect(sleeping, polled, switched) {
    assert.equal(blocks(sleeping), LOADED_FOR / 10);
    assert.ok(longestWait(sleeping) > 9 && longestWait(sleeping) < 10);
    assert.ok(blocks(polled) > 100 * blocks(sleeping) && dots(polled) < 0.7 * dots(sleeping));
    assert.deepEqual(claims(polled, DISK_IRQ), []);
    assert.ok(blocks(switched) > blocks(polled) && dots(switched) > 0);
    assert.ok(claims(switched, DISK_IRQ).length > blocks(switched));
    assert.deepEqual([sleeping, polled, switched].flatMap(diagnosed), []);
  },
};

const LOAD = '    load(first + (offset + done) / BSIZE);\n';
const straightTo = (target: string): Edit[] => [
  {
    file: 'fs.c',
    find: LOAD,
    replace: `    if (user && !write && step == BSIZE) {
      void *to = ${target};
      virtio_disk_rw(first + (offset + done) / BSIZE, to, 0);
      done += step;
      continue;
    }
${LOAD}`,
  },
];

/** Over two passes through the file, so that opening it is shared out fairly. */
function instructionsPerBlock(outcome: Outcome): number {
  const requests = whileScanning(outcome, 'disk-request');
  return requests.length > 8 ? Math.round((requests[8].step - requests[0].step) / 8) : 0;
}

const copyOnce: Experiment = {
  ...scanning,
  id: 'copy-once',
  edits: [
    addScan,
    { file: 'vm.c', find: 'static char *translate(', replace: 'char *translate(' },
    {
      file: 'defs.h',
      find: 'void kvminit(void);',
      replace: 'void kvminit(void);\nchar *translate(pagetable_t, uint64, int);',
    },
  ],
  speed: 0.002,
  instruments: [virtqueue],
  changes: [
    {
      label: { en: "Give the disk the program's own address", 'zh-cn': '把程序给的地址直接交给磁盘' },
      edits: straightTo('(void *)(address + done)'),
    },
    {
      label: { en: 'Look that address up in the page table first', 'zh-cn': '先查页表，再交给磁盘' },
      edits: straightTo('translate(myproc()->pagetable, address + done, PTE_W)'),
    },
  ],
  recordedAt: (run) => whileScanning(run, 'disk-request')[0],
  measures: [blocksRead, { label: { en: 'Instructions a block', 'zh-cn': '每块的指令数' }, of: instructionsPerBlock }],
  title: { en: 'Straight to the program', 'zh-cn': '直接送到程序手里' },
  question: {
    en: 'The disk puts each block in the kernel’s `buffer`, and the hart then copies it to `scan`. Why not give the disk the address that `scan` passed to `read`? What happens with the first change?',
    'zh-cn':
      '磁盘把每个块放进内核的 `buffer`，再由 hart 复制给 `scan`。何不把 `scan` 传给 `read` 的地址直接交给磁盘？第一个改动会有什么结果？',
  },
  choices: [
    { en: 'It works, and saves the copy', 'zh-cn': '行得通，省掉了一次复制' },
    { en: 'The hart takes a page fault', 'zh-cn': 'hart 发生缺页异常' },
    { en: 'The disk cannot find the address', 'zh-cn': '磁盘找不到这个地址', right: true },
  ],
  explanation: {
    en: 'Page tables belong to the hart. The disk takes every address as a physical one, and this one is not in RAM, so the disk stops and `scan` sleeps for ever. That was lucky. Had the number been in RAM, the disk would have written there, whoever owned it, and nothing would have faulted.\n\nWith the address translated it works, and a block costs {once} instructions instead of {twice}. It is safe here only because the block lies within one page, and that page stays put while `scan` sleeps. A real kernel has to split the request at page boundaries, and pin each page until the disk has finished.',
    'zh-cn':
      '页表是 hart 的，与磁盘无关。磁盘把每个地址都当作物理地址，而这个地址不在内存里，于是磁盘停止工作，`scan` 一睡不醒。这还算走运：如果这个数恰好落在内存里，不管那里归谁所有，磁盘都会照写不误，而且不会引发任何异常。\n\n先把地址翻译好就行得通，每个块的开销从 {twice} 条指令降到 {once} 条。这样做在这里是安全的，只因为整个块位于同一页内，而且 `scan` 睡眠期间这一页不会挪动。真实的内核必须按页拆分请求，并把每一页固定住，直到磁盘用完为止。',
  },
  figures: (twice, _, once) => ({ twice: instructionsPerBlock(twice), once: instructionsPerBlock(once) }),
  expect(twice, virtual, once) {
    assert.match(twice.output, SCANNED);
    assert.deepEqual(
      virtual.events('disk-error').map(({ reason }) => reason),
      ['buffer-outside-ram'],
    );
    assert.equal(virtual.output, `${BOOT}scan 120\n`);
    assert.equal(once.output, twice.output);
    assert.ok(instructionsPerBlock(once) > 0 && instructionsPerBlock(once) < 0.85 * instructionsPerBlock(twice));

    // The kernel's `ticks` is in RAM, and no page table lets a program touch it.
    const aimed = twice.varied(
      { edits: [{ file, find: 'describe(2, &disk.status,', replace: 'describe(2, &ticks,' }] },
      26,
    );
    assert.ok(aimed.variable('ticks') < twice.varied({}, 26).variable('ticks'));
    assert.ok(aimed.events('trap').every(({ cause }) => !/fault/i.test(cause)));
  },
};

export const experiments = [costPerByte, noFence, noVolatile, underLoad, copyOnce];
