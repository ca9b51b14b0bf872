import type { Edit } from '#site/labs/edits.ts';
import { type EventOf, millisecondsBetween, type Outcome } from '#site/labs/outcome.ts';
import type { Scenario } from '#site/labs/scenario.ts';
import { kernel } from '../programs.ts';
import { afterBoot } from '../scenarios.ts';

const SCAN = `// scan BLOCKS [busy]: reads that many blocks, by going over the start of the file sh again and again.
// With busy, a second process computes meanwhile, and prints a dot after each round of work.

#include "user.h"

// Aligned, so that it lies within one page.
static int block[256] __attribute__((aligned(1024)));

static void compute(void)
{
  for (;;) {
    for (volatile int i = 0; i < 25000; i++)
      ;
    write(1, ".", 1);
  }
}

int main(int argc, char **argv)
{
  int wanted = argc > 1 ? number("scan", argv[1]) : 4, blocks = 0, sum = 0;
  int other = argc > 2 ? fork() : -1;
  if (other == 0)
    compute();

  while (blocks < wanted) {
    int fd = open("sh", O_RDONLY);
    for (int i = 0; i < 4 && blocks < wanted; i++, blocks++) {
      read(fd, block, sizeof(block));
      sum += block[0] + block[255];
    }
    close(fd);
  }
  if (other > 0)
    kill(other);
  printf("%d blocks, checksum %x\\n", blocks, sum);
  return 0;
}
`;

export const addScan: Edit = { file: 'user/scan.c', text: SCAN };

/** When slow motion begins, in milliseconds, `scan` has been loaded and is reading. */
export const SCANNING = 20;

export function scan(words: string): Scenario {
  return [...afterBoot, { paste: `scan ${words}\r` }, { pause: SCANNING - 15 }, { slowMotion: true }];
}

/** One hart reads one block after another, slowly enough to follow each. */
export const scanning = {
  program: kernel,
  settings: { harts: 1 },
  edits: [addScan],
  scenario: scan('120'),
  speed: 0.000_02,
  milliseconds: 34,
};

export const SCANNED = /\n120 blocks, checksum \w+\n\$ $/;

const SLEEP = '  while (disk.busy)\n    sleep(&disk.busy, &disk.lock);\n';
export const POLL = '  while (queue.used.index != queue.avail.index)\n    ;\n';

/** The driver waits by watching the used ring. */
export const polling: Edit[] = [
  { file: 'virtio_disk.c', find: '  disk.busy = 1;\n', replace: '  queue.avail.flags = 1; // no interrupt, please\n' },
  { file: 'virtio_disk.c', find: SLEEP, replace: `${POLL}  __sync_synchronize();\n` },
];

export const plainQueue: Edit = {
  file: 'virtio_disk.c',
  find: 'static volatile struct virtqueue',
  replace: 'static struct virtqueue',
};

/** The events of one type from the start of slow motion on. */
export function whileScanning<Type extends 'disk-request' | 'disk-complete' | 'uart-sent'>(
  outcome: Outcome,
  type: Type,
): EventOf<Type>[] {
  return outcome.events(type).filter((event) => millisecondsBetween({ time: 0 }, event) >= SCANNING);
}
