import { describe, expect, it } from 'vitest';
import { AddressSpace } from '#emulator/debug/inspect/address-space.ts';
import { isCall, wordsBetween } from '#emulator/debug/inspect/prologue.ts';
import { decode } from '#emulator/isa/codec.ts';
import { SHELL_SESSION, upstream, XV6_BUILDS } from './upstream.ts';

const NOP = Uint8Array.of(0x13, 0, 0, 0);
const USERTESTS = ['pipe1', 'exitwait', 'exectest', 'iput'];
/** `ilock` tests `ip->ref` without the table's lock, which others hold to change it. */
const REAL = /^itable\.inode\[\d+\]\.ref in ilock$/;

/** Turns a function's calls of `acquire` and `release` into `nop`, and says how many there were. */
function removeLock({ machine, code }, name) {
  const { debug } = code.kernel;
  const { address, size } = debug.symbol(name);
  const targets = ['acquire', 'release'].map((each) => debug.symbol(each).address);
  let [upper, removed] = [0, 0];
  for (const [pc, word] of wordsBetween(AddressSpace.of(machine.harts[0]), BigInt(address), BigInt(address + size))) {
    const instruction = decode(word);
    if (instruction.name === 'auipc') upper = Number(pc) + instruction.imm;
    const target = (instruction.name === 'jal' ? Number(pc) : upper) + instruction.imm;
    if (!isCall(instruction) || !targets.includes(target)) continue;
    machine.ram.writeBytes(Number(pc), NOP);
    removed++;
  }
  return removed;
}

describe.skipIf(!XV6_BUILDS).each([2022, 2025])(
  'upstream xv6 of %i (set XV6_BUILDS to run these)',
  { timeout: 3e6 },
  (year) => {
    it('gets only reports of a real race from a shell session and part of usertests', () => {
      const xv6 = upstream(year, { harts: 3 });
      xv6.untilPrompt();
      for (const line of SHELL_SESSION) xv6.untilPrompt(line);
      // The idle harts of 2022 spin through every lock while usertests counts its memory, which takes minutes.
      const tester = upstream(year, { harts: year === 2022 ? 1 : 3 });
      tester.untilPrompt();
      for (const name of USERTESTS) expect(tester.untilPrompt(`usertests ${name}`)).toContain('ALL TESTS PASSED');
      const found = [...xv6.reports, ...tester.reports].map(
        ({ code, params, place }) => `${params.variable ?? code} in ${place.function}`,
      );
      expect(found.filter((each) => !REAL.test(each))).toEqual([]);
    });

    it('with no lock in consoleintr is found out by one command', () => {
      const xv6 = upstream(year, { harts: 3 });
      expect(removeLock(xv6, 'consoleintr')).toBeGreaterThanOrEqual(2);
      xv6.untilPrompt();
      xv6.machine.run({ steps: xv6.machine.steps + 1e6 });
      xv6.untilPrompt('echo');
      expect(xv6.reports[0]).toMatchObject({ code: 'data-race', place: { function: 'consoleintr' } });
      expect(xv6.reports[0].params.variable).toMatch(/^cons\b/);
    });
  },
);
