import assert from 'node:assert/strict';
import { sizeOf } from '#emulator/debug/info/index.ts';
import { VIRTIO_REGISTER, virtioRegisterName } from '#emulator/devices/virtio-registers.ts';
import { VIRTIO_BASE, VIRTIO_SIZE } from '#emulator/machine/map.ts';
import { findVariable } from '#site/instruments/variables.ts';
import { attach, type QueueReading } from '#site/instruments/virtqueue/probe.ts';
import type { Listing } from '#site/labs/listing.ts';
import { type EventOf, millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import { CYCLES_PER_MILLISECOND } from '#site/labs/scenario.ts';
import { disk, processes, virtqueue } from '../instruments.ts';
import { claims, DISK_IRQ, diagnosed } from '../measures.ts';
import { kernel } from '../programs.ts';
import { BOOT } from '../scenarios.ts';
import { SCANNED, SCANNING, scanning, whileScanning } from './shared.ts';

/** The first program is on the disk, so without one the kernel says no more than this, and echoes. */
const STUCK = /^kernel: booting\n(scan 120\n)?$/;

const firstRequest = (outcome: Outcome): EventOf<'disk-request'> => whileScanning(outcome, 'disk-request')[0];
const firstCompletion = (outcome: Outcome): EventOf<'disk-complete'> => whileScanning(outcome, 'disk-complete')[1];

/** What the instrument shows at a moment. */
function queueAt(outcome: Outcome, moment: { step: number; time: number }): QueueReading {
  const run = outcome.varied({}, 0).replay();
  run.session.goTo(moment);
  const reading = attach({ run, image: outcome.image, debug: outcome.debug }).read();
  assert.ok('size' in reading);
  return reading;
}

/** The disk's registers that are touched once the first request has been made. */
function registersInUse(outcome: Outcome): Set<string> {
  const offsets = outcome
    .events('mmio')
    .map(({ address }) => address - VIRTIO_BASE)
    .filter((offset) => offset >= 0 && offset < VIRTIO_SIZE);
  return new Set(offsets.slice(offsets.indexOf(VIRTIO_REGISTER.QUEUE_NOTIFY)).map(virtioRegisterName));
}

/** How often a hart stores to each of these parts of the kernel's memory. What the disk writes is not counted. */
function storesTo(outcome: Outcome, ...paths: string[]): number[] {
  const counts = paths.map(() => 0);
  outcome.replay(({ machine }) => {
    for (const [index, path] of paths.entries()) {
      const found = findVariable(outcome.debug, path);
      assert.ok(found, path);
      const hit = (): void => {
        if (machine.now > SCANNING * CYCLES_PER_MILLISECOND) counts[index]++;
      };
      machine.watchpoints.add({ address: found.address, length: sizeOf(found.type), on: 'write', hit });
    }
  });
  return counts;
}

export const listings: Listing[] = [
  {
    ...scanning,
    id: 'virtqueue',
    file: 'virtio.h',
    region: 'virtqueue',
    instruments: [virtqueue],
    recordedAt: firstRequest,
    caption: {
      en: 'All that the driver and the disk share. The program `scan` reads one block after another.',
      'zh-cn': '驱动和磁盘共享的东西全在这里。程序 `scan` 正在一块接一块地读磁盘。',
    },
    suggestion: {
      text: {
        en: 'Swap the meanings of the two flags. The compiler does not mind. Does the disk?',
        'zh-cn': '把两个标志的值对调。编译器没有意见，磁盘呢？',
      },
      find: 'DESC_NEXT  1 // the request goes on in descriptor next\n#define DESC_WRITE 2',
      replace: 'DESC_NEXT  2 // the request goes on in descriptor next\n#define DESC_WRITE 1',
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, SCANNED);
      const { size, descriptors, available, used } = queueAt(asItIs, firstRequest(asItIs));
      assert.deepEqual(
        descriptors.slice(0, 3).map(({ name, length, written, next }) => [name, length, written, next]),
        [
          ['disk.request', 16, false, 1],
          ['buffer', 1024, true, 2],
          ['disk.status', 1, true, undefined],
        ],
      );
      assert.deepEqual([size, available.index - used.index], [4, 1]);
      assert.ok(available.index > size && available.slots.every(({ head }) => head === 0));
      const [toAvailable, ...others] = storesTo(asItIs, 'queue.avail', 'queue.used', 'buffer', 'disk.status');
      assert.deepEqual([toAvailable > 0, others], [true, [0, 0, 0]]);
      assert.match(suggested.output, STUCK);
      assert.deepEqual(diagnosed(suggested), ['disk-error']);
    },
  },
  {
    program: kernel,
    id: 'virtio-disk-init',
    file: 'virtio_disk.c',
    region: 'virtio_disk_init',
    milliseconds: 15,
    instruments: [disk],
    unreached: ['there is no disk'],
    caption: {
      en: 'The driver checks that this is a disk, agrees on features, and says where the queue is.',
      'zh-cn': '驱动先确认这是一块磁盘，再商定要用哪些特性，最后告诉它队列在哪里。',
    },
    suggestion: {
      text: {
        en: 'Keep the address of the queue a secret. How far does the kernel get?',
        'zh-cn': '不把队列的地址告诉磁盘。内核能启动到哪一步？',
      },
      find: '  share_queue(version);',
      replace: '  if (version == 0) // never\n    share_queue(version);',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, BOOT);
      assert.deepEqual(registersInUse(asItIs), new Set(['QUEUE_NOTIFY', 'INTERRUPT_STATUS', 'INTERRUPT_ACK']));
      assert.match(suggested.output, STUCK);
      assert.deepEqual(suggested.events('disk-request'), []);
    },
  },
  {
    ...scanning,
    id: 'virtio-disk-rw',
    file: 'virtio_disk.c',
    region: 'virtio_disk_rw',
    instruments: [virtqueue, processes],
    unreached: ['the disk cannot'],
    recordedAt: (run) => run.events('wait').find(({ step }) => step > firstRequest(run).step),
    caption: {
      en: 'The top half describes a request, offers it, tells the disk, and sleeps.',
      'zh-cn': '上半部填好请求，放进环里，通知磁盘，然后睡眠。',
    },
    suggestion: {
      text: {
        en: 'Leave the request in the ring, and say nothing. Does the disk find it?',
        'zh-cn': '把请求放进环里，却不通知磁盘。它会自己发现吗？',
      },
      find: '  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;',
      replace: '  // The disk can look for itself.',
    },
    figures: (asItIs) => {
      const [request, completion] = [asItIs.events('disk-request')[0], asItIs.events('disk-complete')[0]];
      return { microseconds: Math.round(1000 * millisecondsBetween(request, completion)) };
    },
    expect(asItIs, suggested) {
      const sleeps = asItIs.calls('sleep').filter(({ caller }) => caller === 'virtio_disk_rw');
      assert.equal(sleeps.length, asItIs.events('disk-request').length);
      assert.ok(asItIs.events('disk-request').every(({ sector, bytes }) => sector % 2 === 0 && bytes === 2 * 512));
      const { inFlight, request } = queueAt(suggested, suggested.run.session.moment);
      assert.match(suggested.output, STUCK);
      assert.deepEqual([inFlight, request], [1, undefined]);
    },
  },
  {
    ...scanning,
    id: 'virtio-disk-intr',
    file: 'virtio_disk.c',
    region: 'virtio_disk_intr',
    instruments: [virtqueue],
    recordedAt: (run) => claims(run, DISK_IRQ).find(({ step }) => step >= firstCompletion(run).step),
    caption: {
      en: 'The bottom half moves no data. By the time it runs, the block is in memory.',
      'zh-cn': '下半部不搬任何数据。轮到它运行时，整块数据早已在内存里了。',
    },
    suggestion: {
      text: {
        en: 'Leave the interrupt unacknowledged. The first request is finished, and its process is woken. Does it run?',
        'zh-cn': '不应答这个中断。第一个请求完成了，等它的进程也被唤醒了，可它能运行吗？',
      },
      find: '  Virtio(VIRTIO_INTERRUPT_ACK) = Virtio(VIRTIO_INTERRUPT_STATUS);',
      replace: '  // The line stays high.',
    },
    expect(asItIs, suggested) {
      assert.equal(claims(asItIs, DISK_IRQ).length, asItIs.events('disk-request').length);
      const { descriptors, interrupt, inFlight } = queueAt(asItIs, firstCompletion(asItIs));
      assert.deepEqual([descriptors[1].stage, interrupt, inFlight], ['returned', true, 0]);
      assert.match(suggested.output, STUCK);
      assert.deepEqual([suggested.events('disk-request').length, diagnosed(suggested)], [1, ['interrupt-storm']]);
    },
  },
];
