import { beforeAll, describe, expect, it } from 'vitest';
import { readDebugInfo } from '#emulator/debug/info/index.ts';
import { Machine } from '#emulator/machine/machine.ts';
import { linkProgram, objectByUs } from '../../support/c-program.ts';

const MANY = Array.from({ length: 30 }, (_, index) => `many${index}`);

// Each variable has a global twin that is written on the same line, so the program itself says what should be shown.
const BODY = `
long noise = 0x123456789;
long leaf(long a, long b) {
  LET(c, a * 3);
  if (b & 1) {
    LET(d, noise + b);
    SET(c, d);
  } else
    SET(b, 0x7766554433221100);
  SET(a, noise);
  return c + b;
}
void variadic(long first, ...) {
  __builtin_va_list list;
  __builtin_va_start(list, first);
  LET(second, __builtin_va_arg(list, long));
  noise += leaf(twin_a = second, twin_b = first);
}
void dynamic(long length) {
  LET(before, noise);
  char bytes[length];
  variadic(twin_first = before, bytes);
  SET(before, length++ * 0 + 5), twin_length = length;
}
void crowded(long p0, long p1, long p2, long p3, long p4, long p5, long p6, long p7, long p8) {
  char far[5000];
  ${MANY.map((name, index) => `LET(${name}, p${index % 9} * noise + ${index});`).join('\n')}
  for (LET(round, 0); round < 2; SET(round, round + 1)) {
    dynamic(twin_length = 20 + round);
    SET(p8, p8 + (long)far);
  }
  noise += ${MANY.join(' + ')};
}
int main(void) {
  LET(kept, 11);
  for (LET(i, 0); i < 4; SET(i, i + 1)) {
    LET(copy, kept);
    { LET(stacked, i + 70); noise += *&stacked; }
    { LET(other, i + 90); noise += *&other; }
    switch (i) {
    case 1:
      SET(kept, noise);
      break;
    case 2:
      noise += leaf(twin_a = copy, twin_b = i);
    default:
      noise ^= leaf(twin_a = i, twin_b = 7);
    }
  }
  crowded(${Array.from({ length: 9 }, (_, index) => `twin_p${index} = kept + ${index}`)});
  return 0;
}`;
const TWINNED = [...new Set([...BODY.matchAll(/(?:LET\(|twin_)(\w+)/g)].map(([, name]) => name))];
const SOURCE = `
#define LET(name, value) long name = twin_##name = (value)
#define SET(name, value) twin_##name = name = (value)
long ${TWINNED.map((name) => `twin_${name}`)};
${BODY}`;

/** The stack as a debugger would show it, innermost first. */
function backtrace(info, hart, peek) {
  const registers = Array.from({ length: 32 }, (_, number) => hart.register(number));
  const frames = [];
  for (let pc = Number(hart.pc); info.frameAt(pc); pc = Number(registers[1]) - 1) {
    const rule = info.frameAt(pc);
    const base = Number(registers[rule.register]) + rule.offset;
    const read = (location) => ('register' in location ? registers[location.register] : peek(base + location.frame));
    const shown = info.localsAt(pc).filter(({ name, location }) => location && TWINNED.includes(name));
    const values = shown.map(({ name, location }) => ({ name, value: BigInt.asIntN(64, read(location)) }));
    frames.push({ name: info.functionAt(pc).name, base, values });
    for (const [register, offset] of rule.saved) registers[register] = peek(base + offset);
    registers[2] = BigInt(base);
    if (frames.length > 8) break;
  }
  return frames;
}

/** What is seen before each instruction of the compiled code. */
function stepThrough(kernel) {
  const info = readDebugInfo(kernel);
  const machine = new Machine({ kernel, memory: 16, jit: false });
  const [hart] = machine.harts;
  const peek = (address) => new DataView(machine.ram.readBytes(address, 8).slice().buffer).getBigInt64(0, true);
  const stops = [];
  while (machine.run({ steps: machine.steps + 1 }) === 'steps' && stops.length < 10_000) {
    const pc = Number(hart.pc);
    if (!info.functionAt(pc)) continue;
    const twins = Object.fromEntries(TWINNED.map((name) => [name, peek(info.symbol(`twin_${name}`).address)]));
    const entryStack = info.functionAt(pc).start === pc ? Number(hart.register(2)) : undefined;
    stops.push({ line: info.lineAt(pc).line, frames: backtrace(info, hart, peek), twins, entryStack });
  }
  expect(machine.exitCode).toBe(0);
  return stops;
}

describe('debug information, at every instruction of a run', () => {
  let stops = [];
  beforeAll(() => {
    stops = stepThrough(linkProgram(objectByUs(SOURCE)));
  });

  it('unwinds to main, through frames at the addresses where sp stood on entry', () => {
    const entered = {};
    for (const { frames, entryStack } of stops) {
      if (entryStack) entered[frames[0].name] = entryStack;
      expect(frames.at(-1).name).toBe('main');
      expect(frames.map(({ base }) => base)).toEqual(frames.map(({ name }) => entered[name]));
    }
    expect(Math.max(...stops.map(({ frames }) => frames.length))).toBe(5);
  });

  it('shows the true value at the start of a line, and within it the value from before or after the line', () => {
    const wrong = [];
    let lineStart = stops[0];
    for (const [index, stop] of stops.entries()) {
      if (stop.line !== lineStart.line) lineStart = stop;
      const lineEnd = stops.find((later, at) => at > index && later.line !== stop.line) ?? stop;
      const moments = stop === lineStart ? [stop] : [lineStart, stop, lineEnd];
      for (const { name, value } of stop.frames.flatMap(({ values }) => values)) {
        if (!moments.some(({ twins }) => twins[name] === value)) wrong.push(`${name} = ${value} on line ${stop.line}`);
      }
    }
    expect(wrong).toEqual([]);
  });

  it('shows each variable at some time, and parameters from the first instruction', () => {
    const namesIn = (frames) => frames.flatMap(({ values }) => values.map(({ name }) => name));
    expect(new Set(stops.flatMap(({ frames }) => namesIn(frames)))).toEqual(new Set(TWINNED));
    const atEntry = stops.find(({ frames, entryStack }) => entryStack && frames[0].name === 'leaf');
    expect(namesIn(atEntry.frames.slice(0, 1))).toEqual(['a', 'b']);
  });
});

describe('debug information about declarations', () => {
  it('gives the value of a macro that stands for an integer', () => {
    const info = readDebugInfo(linkProgram(objectByUs('#define IDLE (1 << 5)\nint main(void) {}')));
    expect(info.define('IDLE')).toBe(32);
  });

  it('gives the layout of a global, with its bit-fields and a pointer back to its own type', () => {
    const source = 'struct node { char tag; int low : 3, high : 9; struct node *next; } list[2]; int main(void) {}';
    const { type } = readDebugInfo(linkProgram(objectByUs(source))).global('list');
    expect(type).toMatchObject({ kind: 'array', length: 2, of: { kind: 'struct', name: 'node', size: 16 } });
    expect(type.of.members[2]).toMatchObject({ name: 'high', offset: 0, bits: { shift: 11, width: 9 } });
    expect(type.of.members[3].type.to).toBe(type.of);
  });
});
