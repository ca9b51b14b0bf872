import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readFiles } from '#site/build/files.ts';
import { play } from '#site/pages/diagrams/measuring.ts';

const ids = readdirSync('content/diagrams').filter((name) => existsSync(`content/diagrams/${name}/picture.tsx`));

const pristine = new Map();

/** A diagram's data, with one change to its program if that is given. */
async function measured(id, file?, find?, replace?) {
  const { measure } = await import(`#content/diagrams/${id}/measure.ts`);
  const changed = (program, milliseconds, variation = {}) =>
    play(program, milliseconds, { ...variation, edits: [...(variation.edits ?? []), { file, find, replace }] });
  if (file) return measure(changed);
  if (!pristine.has(id)) pristine.set(id, measure(play));
  return pristine.get(id);
}

it('every diagram has a place in the book, and every chapter has two or more', () => {
  const pages = [...readFiles('content', /^[^/]+\.mdx$/).values()];
  const placedIn = (page) => [...page.matchAll(/<Diagram id="([^"]+)"/g)].map(([, id]) => id);
  expect(pages.flatMap(placedIn).sort()).toEqual(ids.sort());
  for (const page of pages.filter((text) => text.includes('<Experiment')))
    expect(placedIn(page).length).toBeGreaterThan(1);
});

describe('what the notes say is what the machine did', () => {
  it('board: each access reaches its register', async () => {
    const { accesses, flags } = await measured('board');
    expect([accesses.THR, accesses.RHR]).toEqual([
      { address: 0x1000_0000, value: 0x41 },
      { address: 0x1000_0000, value: 0x6b },
    ]);
    expect(flags).toEqual({ TX_IDLE: 1, RX_READY: 1 });
  });

  it('interrupt: the line rises in the program and falls in the handler, and the program goes on where it was', async () => {
    const { edges, left, resumed } = await measured('interrupt');
    expect(edges[0].map(Math.floor)).toEqual([0, 2]);
    expect(resumed).toBe(left);
  });

  it('two-halves: each half is reached its own way', async () => {
    const { top, bottom } = await measured('two-halves');
    expect([top[0], top.at(-1), bottom[0], bottom.at(-1)]).toEqual(['main', 'uartputc', 'kerneltrap', 'uartintr']);
  });

  it('input-ring: the indices keep their order, cross the end, and stay within the slots shown', async () => {
    const { frames, first, size } = await measured('input-ring');
    for (const [r, w, e, bytes] of frames)
      expect(first <= r && r <= w && w <= e && e < first + bytes.length).toBe(true);
    expect(frames.some(([r, w, e]) => r < w && w + 1 < e && e > size)).toBe(true);
    expect(frames.at(-1)[3]).toContain('ls\ncat\n');
  });

  it('switches: the signal stops at the first that is open', async () => {
    const { passed } = await measured('switches');
    expect(passed).toEqual(passed.map((_, off) => [1, 2, 4, 8, 16].findIndex((bit) => (off | 16) & bit)));
  });

  it('leave-and-go: each byte interrupts during its stop bit, and that interrupt takes the next', async () => {
    const { interrupts, taken, sent } = await measured('leave-and-go');
    const bit = (sent[1] - sent[0]) / 10;
    expect(interrupts.map((time, index) => Math.ceil((sent[index] - time) / bit))).toEqual(sent.map(() => 1));
    expect(taken.slice(1).every((time, index) => time > interrupts[index] && time < sent[index])).toBe(true);
  });

  it('output-ring: the program fills the ring, and each interrupt takes one byte', async () => {
    const { frames } = await measured('output-ring');
    expect(frames.map(([byHandler]) => byHandler).join('')).toBe('000000111111');
    expect(frames.map(([, r, w]) => w - r).join('')).toBe('012345432100');
  });

  it('claim: every hart is interrupted, and the first to claim completes', async () => {
    const { interrupted, claims, completed } = await measured('claim');
    expect(interrupted).toEqual([0, 1, 2]);
    expect(claims.map(({ irq }) => irq)).toEqual([10, 0, 0]);
    expect(completed).toEqual(claims[0]);
  });

  it('spinlock: one hart spins for as long as the other has the lock', async () => {
    const [first, second] = await measured('spinlock');
    expect([first.took, first.refused, second.refused[0]]).toEqual([0, [], 0]);
    expect(second.took - first.released).toBeOneOf([0, 1, 2]);
  });

  it('lost-wakeup: only an Enter in the gap is lost, and only without the lock', async () => {
    const { unlocked, locked } = await measured('lost-wakeup');
    expect(unlocked.map((story) => story.endsWith('read'))).toEqual([true, true, false, true]);
    expect(unlocked[2]).toMatch(/empty enter line miss .*sleep/);
    expect(locked.map((story) => story.endsWith('read'))).toEqual([true, true, true, true]);
    expect(locked[2]).toMatch(/empty enter spin hold unlock .*sleep .*free wake/);
  });

  it('scratch: the program’s values are always somewhere, and end where they began', async () => {
    const { start, moves } = await measured('scratch');
    const now = { ...start };
    for (const [, changes] of moves)
      expect(Object.values(Object.assign(now, changes))).toEqual(expect.arrayContaining([111, 222, 333]));
    expect(now).toMatchObject({ t0: 111, a0: 222, a1: 333, mscratch: start.mscratch, SSIP: 1 });
    expect(now.mtimecmp).toBe(start.mtimecmp + start.INTERVAL);
  });

  it('relay: timervec turns MTIP into SSIP, the kernel clears that, and another process runs', async () => {
    const { edges, pids } = await measured('relay');
    expect(edges.map((signal) => signal.map(Math.floor))).toEqual([
      [0, 1],
      [1, 2],
    ]);
    expect(pids[1]).not.toBe(pids[0]);
  });

  it('round-trip: a block is read, and each side moves its own index once', async () => {
    const { operation, bytes, pieces, available, used } = await measured('round-trip');
    const [before] = available;
    expect([operation, bytes, pieces]).toEqual(['read', (await measured('who-copies')).bytes, 3]);
    expect([available, used]).toEqual([
      [before, before + 1, before + 1],
      [before, before, before + 1],
    ]);
  });

  it('sleep-or-poll: sleeping is cheaper and later, and would be no cheaper with a disk twice as fast', async () => {
    const { sleeping, polling } = await measured('sleep-or-poll');
    expect([polling.rested, polling.instructions]).toEqual([null, polling.back]);
    expect(sleeping.instructions).toBeLessThan(polling.instructions);
    expect(sleeping.back).toBeGreaterThan(polling.back);
    expect(sleeping.instructions).toBeGreaterThan(polling.instructions - (polling.finished - polling.started) / 2);
  });
});

describe('a change to the program reaches the diagram', () => {
  const slowWire = ['uart.c', 'BAUD_DIVISOR 3', 'BAUD_DIVISOR 6'];
  const longerHandler = ['timervec.S', '        csrsi mip,', '        nop\n        csrsi mip,'];

  it.each([
    ['wire', slowWire, ({ baud }) => baud, 38_400, 19_200],
    ['leave-and-go', slowWire, ({ sent }) => sent[1] - sent[0], 26_042, 52_083],
    ['input-ring', ['console.c', 'INPUT_BUF_SIZE 128', 'INPUT_BUF_SIZE 64'], ({ frames }) => frames[0][0], 124, 60],
    ['output-ring', ['uart.c', 'UART_TX_BUF_SIZE 32', 'UART_TX_BUF_SIZE 16'], ({ ring }) => ring.length, 32, 16],
    ['alarm', ['start.c', 'INTERVAL 100000', 'INTERVAL 50000'], ([a, b]) => b.due - a.due, 100_000, 50_000],
    ['who-copies', ['virtio_disk.c', 'data, BSIZE,', 'data, 512,'], ({ bytes }) => bytes, 1024, 512],
    ['relay', longerHandler, ({ instructions }) => instructions[1], 14, 15],
    ['scratch', longerHandler, ({ moves }) => moves.length, 14, 15],
  ])('%s', async (id, change, pick, before, after) => {
    expect([pick(await measured(id)), pick(await measured(id, ...change))]).toEqual([before, after]);
  });

  it('and fails the build if the run no longer has what it shows', async () => {
    await expect(
      measured('claim', 'trap.c', '  plic_complete(irq);', '  if (irq != UART0_IRQ) plic_complete(irq);'),
    ).rejects.toThrow('never comes to the completion');
  });
});
