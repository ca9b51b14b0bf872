import { describe, expect, it } from 'vitest';
import { RAM_BASE } from '#emulator/machine/map.ts';
import { EAGER, machineFor } from './engines.ts';
import { randomSweep, seededRandom } from './random-machine-code.ts';

const DATA = '.data\n .balign 4096\n data: .fill 4096, 1, 1\n .rept 512\n .dword data + 0x0706050403\n .endr';

/** Runs a program both ways, and gives the translated machine and how many of its steps the interpreter took. */
function runBoth(text: string, steps: number) {
  const [plain, machine] = [{ jit: false }, { tuning: EAGER }].map((options) => machineFor(text, options).machine);
  const { translator } = machine;
  const run = translator.run.bind(translator);
  let translated = 0;
  translator.run = (hart) => {
    const before = machine.steps;
    const result = run(hart);
    translated += machine.steps - before;
    return result;
  };
  const stateOf = (each) => {
    each.run({ steps });
    return [each.snapshot().harts, Buffer.from(each.ram.readBytes(RAM_BASE, 1 << 15)).toString('hex')];
  };
  expect(stateOf(machine)).toEqual(stateOf(plain));
  return { machine, interpreted: (steps - translated) / steps };
}

describe('loops that fill or copy', () => {
  it('leave what the interpreter leaves, and most are done in bulk', () => {
    const random = seededRandom(1);
    const inBulk = Array.from({ length: 60 }, () => {
      const again = 'slli a1, a0, 7; add a0, a0, a1; addi a0, a0, 57; sd a0, 0(s2); sd a1, -64(s2); j 1b';
      const text = `la s2, data + 4096; 1: ${randomSweep(random, 'a0')}; ${again}\n${DATA}`;
      return runBoth(text, 20_000 + random(999)).machine.translator.stats.swept > 0;
    });
    expect(inBulk.filter(Boolean).length).toBeGreaterThan(20);
  });

  it.each([
    ['stores its counter', 'sb t3, 0(t3)'],
    ['skips bytes', 'sb a0, 0(t3); addi t3, t3, 1'],
    ['sums what it copies', 'lbu t2, 1024(t3); add a0, a0, t2; sb t2, 0(t3)'],
    ['stores what the pass before loaded', 'sb t2, 0(t3); lbu t2, 1024(t3)'],
    ['narrows', 'lhu t2, 1024(t3); sb t2, 0(t3)'],
  ])('do not include one that %s', (_, body) => {
    const text = `1: la t3, data + 4096; addi t5, t3, 512; 2: ${body}; addi t3, t3, 1; bne t3, t5, 2b; j 1b\n${DATA}`;
    expect(runBoth(text, 20_000).machine.translator.stats.swept).toBe(0);
  });
});

describe('translated code keeps', () => {
  const work = '.rept 40\n addi a0, a0, 3; xor a1, a1, a0\n .endr';

  it('an instruction that lies across two pages', () => {
    const text = `j 1f\n .balign 4096\n .skip 4094\n 1: .word 0x00160613\n j 1b`;
    expect(runBoth(text, 100_000).interpreted).toBeLessThan(0.01);
  });

  it('a frame that lies across two pages', () => {
    const text = `la sp, data + 4096; 1: sd a0, -16(sp); sd a1, -8(sp); sd a0, 0(sp); addi a0, a0, 1; j 1b\n${DATA}`;
    expect(runBoth(text, 200_000).interpreted).toBeLessThan(0.02);
  });

  it('code that shares its page with an array that is cleared from elsewhere', () => {
    const clear = 'la t0, array; addi t1, t0, 32; 2: sb zero, 0(t0); addi t0, t0, 1; bne t0, t1, 2b';
    const text = `1: ${clear}; call work; j 1b\n .balign 4096\n work: ${work}\n ret\n .balign 8\n array: .skip 32`;
    expect(runBoth(text, 300_000).interpreted).toBeLessThan(0.01);
  });

  it('a loop that uses a device', () => {
    const text = `li s0, 0x10000000; 1: sb a0, 7(s0); lb t0, 7(s0); add a0, a0, t0\n ${work}\n j 1b`;
    expect(runBoth(text, 300_000).interpreted).toBeLessThan(0.01);
  });

  it('a load that goes to a device at first, and then to RAM', () => {
    const loop = (turns) => `li s1, ${turns}; jal loop`;
    const text = `li s0, 0x10000007; ${loop(500)}; la s0, data; ${loop(1e6)}
      loop: lbu t0, 0(s0); add a0, a0, t0; addi s1, s1, -1; bnez s1, loop; ret\n${DATA}`;
    expect(runBoth(text, 200_000).interpreted).toBeLessThan(0.02);
  });
});
