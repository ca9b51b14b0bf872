/** Drivers that keep several requests in flight, and some that only seem to. */
import { applyPatch } from '#site/labs/edits.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';

const file = 'virtio_disk.c';

const HEADING = '// Reads or writes one block.';
const DESCRIBE = `  disk.request.type = write;
  disk.request.sector = block * (BSIZE / SECTOR_SIZE);
  describe(0, &disk.request, sizeof(disk.request), DESC_NEXT);
  describe(1, data, BSIZE, DESC_NEXT | (write ? 0 : DESC_WRITE));
  describe(2, &disk.status, 1, DESC_WRITE);
  queue.avail.ring[queue.avail.index % QUEUE_SIZE] = 0;`;
const WAIT = `  disk.busy = 1;
  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;

  while (disk.busy)
    sleep(&disk.busy, &disk.lock);
  if (disk.status != 0)
    panic("the disk cannot %s block %d", write ? "write" : "read", block);`;
const FINISH = `  if (queue.used.index == queue.avail.index) {
    disk.busy = 0;
    wakeup(&disk.busy);
  }`;

const driver = (declarations: string, describe: string, wait: string, finish: string): Answer => [
  { file, find: HEADING, replace: `${declarations}\n\n${HEADING}` },
  { file, find: DESCRIBE, replace: describe },
  { file, find: WAIT, replace: wait },
  { file, find: FINISH, replace: finish },
];

export const solution = driver(
  `// How far the handler has read in the used ring. It wraps as used.index does.
static uint16 seen;

// Slot i owns the three descriptors from 3 * i. disk.lock protects them all.
#define SLOTS (QUEUE_SIZE / 3)
static struct slot {
  enum { FREE, WAITING, DONE } state;
  struct block_request request;
  volatile uint8 status;
} slots[SLOTS];

static struct slot *free_slot(void)
{
  for (;;) {
    for (struct slot *s = slots; s < slots + SLOTS; s++)
      if (s->state == FREE)
        return s;
    sleep(&disk, &disk.lock);
  }
}`,
  `  struct slot *s = free_slot();
  int head = 3 * (s - slots);
  s->state = WAITING;
  s->request.type = write;
  s->request.sector = block * (BSIZE / SECTOR_SIZE);
  describe(head, &s->request, sizeof(s->request), DESC_NEXT);
  describe(head + 1, data, BSIZE, DESC_NEXT | (write ? 0 : DESC_WRITE));
  describe(head + 2, &s->status, 1, DESC_WRITE);
  queue.avail.ring[queue.avail.index % QUEUE_SIZE] = head;`,
  `  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;

  while (s->state != DONE)
    sleep(s, &disk.lock);
  if (s->status != 0)
    panic("the disk cannot %s block %d", write ? "write" : "read", block);
  s->state = FREE;
  wakeup(&disk);`,
  `  while (seen != queue.used.index) {
    // The index first, and then the entry that it stands for.
    __sync_synchronize();
    struct slot *s = &slots[queue.used.ring[seen++ % QUEUE_SIZE][0] / 3];
    s->state = DONE;
    wakeup(s);
  }`,
);

/** The solution with some of its text changed. */
function but(...changes: [find: string, replace: string][]): Answer {
  return changes.reduce((answer, [find, replace]) => {
    const at = answer.findIndex((patch) => patch.replace.includes(find));
    return answer.with(at, { ...answer[at], replace: applyPatch(answer[at].replace, { find, replace }) ?? '' });
  }, solution);
}

const PANIC = 'panic("block %d", block);';
const ACKNOWLEDGE = '  Virtio(VIRTIO_INTERRUPT_ACK) = Virtio(VIRTIO_INTERRUPT_STATUS);\n';

export const alsoRight: Exercise['alsoRight'] = {
  'takes tickets, and leaves the ring to the processes': driver(
    'static uint16 left; // callers that have gone',
    `  struct block_request request = {.type = write, .sector = 2 * block};
  volatile uint8 status;
  while ((uint16)(queue.avail.index - left) == 4) sleep(&left, &disk.lock);
  uint16 ticket = queue.avail.index;
  int d = ticket % 4 * 4;
  describe(d, &request, 16, DESC_NEXT);
  describe(d + 1, data, BSIZE, write ? DESC_NEXT : DESC_NEXT | DESC_WRITE);
  describe(d + 2, &status, 1, DESC_WRITE);
  queue.avail.ring[ticket % QUEUE_SIZE] = d;`,
    `  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;
  while ((short)(queue.used.index - ticket) <= 0) sleep(&left, &disk.lock);
  __sync_synchronize();
  if (status) ${PANIC}
  left++;
  wakeup(&left);`,
    '  wakeup(&left);',
  ),
  'hands out descriptors one by one, and takes them back in the handler': driver(
    `static int in_use, spare = QUEUE_SIZE, *finished[QUEUE_SIZE];
static uint16 reaped;
static int take(void) { int d = 0; while (in_use >> d & 1) d++; in_use |= 1 << d; spare--; return d; }`,
    `  struct block_request request = {write, 0, 2 * block};
  volatile uint8 status;
  int done = 0;
  while (spare < 3) sleep(&spare, &disk.lock);
  int last = take(), middle = take(), first = take();
  describe(first, &request, 16, DESC_NEXT);
  describe(middle, data, BSIZE, write ? DESC_NEXT : DESC_NEXT | DESC_WRITE);
  describe(last, &status, 1, DESC_WRITE);
  queue.descriptors[first].next = middle;
  queue.descriptors[middle].next = last;
  finished[first] = &done;
  queue.avail.ring[queue.avail.index % QUEUE_SIZE] = first;`,
    `  Virtio(VIRTIO_QUEUE_NOTIFY) = 0;
  while (!done) sleep(&done, &disk.lock);
  if (status) ${PANIC}`,
    `  for (; reaped != queue.used.index; reaped++) {
    __sync_synchronize();
    int d = queue.used.ring[reaped % QUEUE_SIZE][0];
    *finished[d] = 1;
    wakeup(finished[d]);
    for (int i = 0; i < 3; i++, spare++, d = queue.descriptors[d].next) in_use &= ~(1 << d);
    wakeup(&spare);
  }`,
  ),
};

export const wrong: Exercise['wrong'] = {
  'lets one process in at a time': { answer: but(['(QUEUE_SIZE / 3)', '1']), trial: 1 },
  'takes one interrupt for one request': { answer: but(['while (seen !=', 'if (seen !=']), trial: 1 },
  'polls for its own request': {
    answer: but(
      ['    sleep(s, &disk.lock);', '    s->state = queue.used.index == queue.avail.index ? DONE : WAITING;'],
      ['    s->state = DONE;\n', ''],
    ),
    trial: 1,
  },
  'spins until a slot is free': {
    answer: but(['sleep(&disk, &disk.lock);', 'release(&disk.lock); yield(); acquire(&disk.lock);']),
    trial: 2,
  },
  'trusts its wakeup': { answer: but(['while (s->state != DONE)', 'if (s->state != DONE)']), trial: 3 },
  'shares one status': {
    answer: but(['&s->status', '&disk.status'], ['if (s->status', 'if (disk.status']),
    trial: 4,
  },
  'reads the entry with no fence': { answer: but(['    __sync_synchronize();\n', '']), trial: 5 },
  'acknowledges last': {
    answer: [
      { file, find: ACKNOWLEDGE, replace: '' },
      ...but(['    wakeup(s);\n  }', `    wakeup(s);\n  }\n${ACKNOWLEDGE}`]),
    ],
    trial: 5,
  },
};
