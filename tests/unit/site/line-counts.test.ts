import { describe, expect, it } from 'vitest';
import { kernel, polled } from '#content/labs/programs.ts';
import { excerptOf, findListing } from '#site/build/listings.ts';
import { readSources } from '#site/build/programs.ts';
import { lineCounts } from '#site/instruments/lines/index.ts';
import { valueOfName } from '#site/instruments/value/index.ts';
import { listingRecipe } from '#site/model/listing.ts';
import { CYCLES_PER_MILLISECOND } from '#site/model/scenario.ts';
import { benchFor, kernelBench, stateOf } from './instruments.ts';

const total = ({ process, bare, handler }) => process + bare + handler;
const play = ({ run }, milliseconds) => run.advance({ time: milliseconds * CYCLES_PER_MILLISECOND });
const wholeFile = (file, program = 'kernel') => ({ file, firstLine: 1, text: readSources(program)[file].text });

/** Counts an excerpt, and gives the function that tells the count of the line that holds a text. */
function counted(bench, excerpt) {
  const probe = bench.open(lineCounts(excerpt));
  const lineOf = (text) => excerpt.firstLine + excerpt.text.split('\n').findIndex((line) => line.includes(text));
  return Object.assign((text) => probe.read().find(({ line }) => line === lineOf(text)), { probe });
}

function listingBench(id, change = {}) {
  const listing = findListing(id);
  return { ...benchFor(listing.program, { ...listingRecipe(listing), ...change }), excerpt: excerptOf(listing) };
}

/** Each comment says how often its line runs. A loop's line runs once for each test. */
const SHAPES = `
volatile int sink, three = 3;
static inline int twice(int x) { return 2 * x; }
int id(int x) { return x; }
int add(int a, int b) { return a + b; }
int depth(int n)
{
  if (n == 0)                            // 5
    return 0;                            // 1
  return depth(n - 1) + 1;               // 4
}
int main(void)
{
  for (int i = 0; i < 10; i++) {         // 11
    if (i % 2 && i > 4)                  // 10
      continue;                          // 3
    sink = twice(i) + twice(sink);       // 7
    for (int j = 0; j < three; j++)      // 28
      sink += j > 1 ? id(j) : -j;        // 21
  }
  int n = three;                         // 1
  while (n--)                            // 4
    ;
  while (({ n++; }) < 4 &&               // 6
         id(1))                          // 5
    sink = add(id(1),                    // 5
               id(2));
  while (({ id(n--); }) > 0x12345 - 0x12344 + sink * 0) // 5
    ;
  do {
    n++;                                 // 6
  } while (n < 6);                       // 6
  for (int i = 0; i < three; i++) sink++; // 4
  for (int i = 0; i < 12; i++) {         // 13
    switch (i % 6) {                     // 12
    case 0: sink = 1; break;             // 2
    case 1:
    case 2: sink = 2;                    // 4
    case 3: sink = 3; break;             // 6
    case 4: sink = 4; break;             // 2
    default:
      if (i > 6)                         // 2
        sink = 5;                        // 1
      else if (i > 100)                  // 1
        sink = 6;                        // 0
    }
  }
again:
  if (--n > 3)                           // 3
    goto again;                          // 2
  return depth(4);                       // 1
}`;

describe('line counts', () => {
  it.each([true, false])('are exact for each shape of statement, with the translator %s', (jit) => {
    const bench = benchFor(polled, { edits: [{ file: 'main.c', text: SHAPES }], settings: { memory: 8, jit } });
    const probe = bench.open(lineCounts({ file: 'main.c', firstLine: 1, text: SHAPES }));
    play(bench, 5);
    const counts = new Map(probe.read().map((count) => [count.line, total(count)]));
    const found = SHAPES.split('\n').map((line, index) => line.replace(/\/\/ \d+$/, `// ${counts.get(index + 1)}`));
    expect(found.join('\n')).toBe(SHAPES);
  });

  it('include the passes of a polling loop that the machine skips', () => {
    const [quick, watched] = [listingBench('polled'), listingBench('polled')];
    const count = counted(quick, quick.excerpt);
    let reads = 0;
    watched.machine.observe(({ type, pc, write }) => {
      if (type === 'mmio' && !write && watched.debug.symbolAt(Number(pc)).name === 'uartputc') reads++;
    });
    for (const bench of [quick, watched]) play(bench, 5);
    expect(reads).toBeGreaterThan(10_000);
    expect(count('LSR_TX_IDLE))').bare).toBe(reads);
  });

  it('tell a process from a handler as the stack does, and change nothing', () => {
    const [bench, plain] = [listingBench('uartstart'), listingBench('uartstart')];
    const count = counted(bench, bench.excerpt);
    const callers = { uartputc: 0, uartintr: 0 };
    plain.machine.breakpoints.add(plain.debug.symbol('uartstart').address, (hart) => {
      callers[plain.debug.symbolAt(Number(hart.register(1))).name]++;
    });
    for (const each of [bench, plain]) play(each, 40);
    expect(Math.min(callers.uartputc, callers.uartintr)).toBeGreaterThan(20);
    expect(count('void uartstart')).toMatchObject({ process: callers.uartputc, handler: callers.uartintr, bare: 0 });
    expect(stateOf(bench.machine)).toEqual(stateOf(plain.machine));
  });

  it('follow a thread that yields in a handler', () => {
    const bench = kernelBench('spin | spin | spin | spin | cat\n');
    const count = counted(bench, wholeFile('trap.c'));
    play(bench, 150);
    expect(count('yield(); // its turn')).toMatchObject({
      process: 0,
      bare: 0,
      handler: expect.toSatisfy((n) => n > 9),
    });
    expect(count('syscall(p->trapframe)')).toMatchObject({
      handler: 0,
      bare: 0,
      process: expect.toSatisfy((n) => n > 9),
    });
  });

  it('cover assembly', () => {
    const bench = listingBench('timervec');
    const count = counted(bench, bench.excerpt);
    let ticks = 0;
    bench.machine.observe(({ type, to }) => type === 'trap' && to === 'M' && ticks++);
    play(bench, 55);
    expect(ticks).toBe(5);
    expect(count.probe.read().map(({ handler }) => handler)).toEqual(Array(14).fill(ticks));
  });

  it('cover a user program wherever it is loaded, and no other', () => {
    const bench = kernelBench('echo a b c; ls; echo d e | cat\n');
    const count = counted(bench, wholeFile('user/echo.c'));
    play(bench, 300);
    expect(count('int main').process).toBe(2);
    expect(count('for (').process).toBe(4 + 3);
  });

  it('go back and forth with the machine, and into a new future', () => {
    const bench = kernelBench('echo a b c; ls\n');
    const counts = [counted(bench, wholeFile('uart.c')), counted(bench, wholeFile('user/echo.c'))];
    const read = () => counts.map(({ probe }) => probe.read());
    const stops = [0.5, 12, 31, 33, 90].map((milliseconds) => {
      play(bench, milliseconds);
      if (milliseconds === 31) bench.session.checkpoint();
      return { moment: bench.session.moment, reading: read() };
    });
    expect(new Set(stops.map(({ reading }) => JSON.stringify(reading))).size).toBe(stops.length);
    for (const index of [1, 4, 0, 3, 2, 4, 1]) {
      bench.session.goTo(stops[index].moment);
      expect(read()).toEqual(stops[index].reading);
    }
    bench.session.type(Uint8Array.of(4));
    play(bench, 90);
    const fresh = kernelBench('echo a b c; ls\n', { inputs: bench.session.inputs });
    const again = counted(fresh, wholeFile('uart.c'));
    play(fresh, 90);
    expect(read()[0]).toEqual(again.probe.read());
  });

  it('are withheld if counting began late', () => {
    const bench = kernelBench();
    play(bench, 1);
    expect(bench.open(lineCounts(wholeFile('uart.c'))).read()).toBeUndefined();
  });
});

it('gives the value of a name from the frame of its function', () => {
  const bench = benchFor(kernel);
  const [{ line }] = bench.debug.codeOf(
    'proc.c',
    bench.debug.functionAt(bench.debug.symbol('wakeup').address).line,
    999,
  );
  const value = (expression, name, isLocal = true) =>
    bench.open(valueOfName({ expression, file: 'uart.c', function: name, isLocal })).read();
  expect(value('c', 'uartstart')).toEqual({ lack: 'running' });
  bench.machine.breakpoints.add(bench.debug.codeOf('proc.c', line)[0].start, (hart) => {
    if (bench.debug.symbolAt(Number(hart.register(1))).name === 'uartstart') bench.run.pause();
  });
  play(bench, 100);
  expect(value('c', 'uartstart')).toMatchObject({ text: `${'i'.charCodeAt(0)}` });
  expect(value('c', 'uartintr')).toEqual({ lack: 'elsewhere' });
  expect(value('uart_tx_lock.locked', 'uartintr', false)).toEqual({ text: '1', hart: undefined });
  expect(value('$mideleg', undefined, false).text).toMatch(/^0x\w*222$/);
});
