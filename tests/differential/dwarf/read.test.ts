import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { findMember, readDebugInfo, typeName } from '#emulator/debug/info/index.ts';
import { placeOfFrame } from '#emulator/debug/inspect/stack.ts';
import { registerNames } from '#emulator/isa/registers.ts';
import { linkProgram, objectByGcc, programByGnu, runProgram } from '../../support/c-program.ts';
import { describeWith } from '../../support/describe-with.ts';
import { binutil } from '../../support/references.ts';
import { scratchFolder } from '../../support/scratch-folder.ts';
import { calls, inspect, press, resume, stateOf } from '../../unit/debug/debugging.ts';
import { expectSameAsAddr2line, LINES, lineOf, runOf, SAMPLE, stopAt } from './builds.ts';

const scratch = scratchFolder();
const FLAGS = [
  '-O0 -gdwarf-4',
  '-O -fno-omit-frame-pointer -ggdb -gdwarf-2',
  '-O2 -gdwarf-3 -gstrict-dwarf',
  '-O2 -gdwarf-4 -fasynchronous-unwind-tables',
  '-O2 -gdwarf-5 -g3',
  '-O1 -gdwarf-5 -ffunction-sections -Wl,--gc-sections,-e_start',
];
const REPORTS = LINES.flatMap((text, index) => (text.startsWith('report(') ? index + 1 : []));

function textAt(run) {
  return LINES[placeOfFrame(run.debugger.stack()[0]).line - 1];
}

function moved(run, move) {
  press(run, move);
  return textAt(run);
}

describeWith(['gcc'], 'the DWARF that GCC writes', () => {
  it('is passed over if it is compressed, in a program or in an object', () => {
    const expected = runProgram(programByGnu(SAMPLE, [])).reports;
    for (const program of [programByGnu(SAMPLE, ['-g', '-gz']), linkProgram(objectByGcc(SAMPLE, ['-g', '-gz']))]) {
      const debug = readDebugInfo(program);
      expect([runProgram(program).reports, debug.global('rings')]).toEqual([expected, undefined]);
    }
  });

  describe.each(FLAGS)('with %s', (flags) => {
    let kernel: Uint8Array;
    beforeAll(() => {
      kernel = programByGnu(SAMPLE, flags.split(' '));
    });

    it('gives the lines and inlined calls that addr2line does', () => {
      expectSameAsAddr2line(kernel, scratch('program'));
    });

    it('gives the frames that readelf does', () => {
      writeFileSync(scratch('program'), kernel);
      const debug = readDebugInfo(kernel);
      const table = String(execFileSync(binutil('readelf'), ['--debug-dump=frames-interp', scratch('program')]));
      const rows = [...table.matchAll(/^ +LOC +CFA(.*)\n((?:\w{16} .*\n)+)/gm)].flatMap(([, heads, body]) =>
        [...body.matchAll(/^(0{8}8\w+) (\S+)(.*)/gm)].map(([, address, base, cells]) => {
          const columns = heads.trim().split(/ +/);
          const saved = cells
            .trim()
            .split(/ +/)
            .flatMap((cell, index) => (cell[0] === 'c' ? columns[index] + cell.slice(1) : []));
          return [Number(`0x${address}`), base, saved.sort()];
        }),
      );
      const ours = rows.map(([address]) => {
        const { register, offset, saved } = debug.frameAt(address);
        return [
          address,
          `${registerNames[register]}+${offset}`,
          saved.map(([number, at]) => registerNames[number] + at).sort(),
        ];
      });
      expect(ours).toEqual(rows);
      expect(rows.length).toBeGreaterThan(10);
    });

    it('gives globals with their layouts', () => {
      const debug = readDebugInfo(kernel);
      const ring = debug.type('ring');
      expect(debug.global('rings')).toMatchObject({ file: 'test.c', type: { of: ring, length: 2 } });
      expect(debug.global('seed')).toMatchObject({
        address: debug.symbol('seed').address,
        static: true,
        volatile: true,
      });
      expect(['word', 'halves', 'next', 'slots'].map((name) => typeName(findMember(ring, name).type))).toEqual([
        'unsigned long',
        'struct pair',
        'struct ring *',
        'int [2][4]',
      ]);
      expect(ring.members.filter((member) => member.volatile).map(({ name }) => name)).toEqual(['head']);
      expect([debug.type('pair').size, debug.type('uint64')]).toEqual([4, undefined]);
      const run = runOf(kernel);
      expect(inspect(run, 'rings[0]').text).toBe('{name: {…}, head: 3, full: 1, level: 300, …}');
      expect(inspect(run, 'rings[0].state').text).toBe('BROKEN');
      expect(debug.define('SLOTS')).toBe(flags.includes('-g3') ? 4 : undefined);
      expect(debug.faults).toEqual(new Map());
    });

    it('shows each variable as the program reports it', () => {
      const run = runOf(kernel, ...REPORTS.map((line) => ({ kind: 'line', file: 'test.c', line })));
      const shown = [];
      while (resume(run)) {
        const { text, lack } = inspect(run, /report\((.*)\)/.exec(textAt(run))[1]);
        shown.push(lack ?? BigInt(Number.parseInt(text, 10)));
      }
      const { reports } = runProgram(kernel);
      expect(shown).toEqual(reports.map((value, index) => (shown[index] === 'gone' ? 'gone' : value)));
      // GCC loses `total` after the loop. Strict DWARF 3 cannot tell a value that is worked out, or that only the caller has.
      const mostGone = flags.includes('-O0') ? 0 : flags.includes('strict') ? reports.length / 2 : 1;
      expect(shown.filter((value) => value === 'gone').length).toBeLessThanOrEqual(mostGone);
    });

    it.skipIf(flags.includes('strict'))('treats an inlined function as a call: in the stack, over and out', () => {
      const run = runOf(kernel, stopAt('report(scaled);'));
      resume(run);
      expect(calls(run)).toEqual(['scale', 'drain', 'main', '_start']);
      run.debugger.depth = 1;
      expect([inspect(run, 'round').text, inspect(run, 'scaled').problem]).toEqual(['0', 'unknown-name']);
      expect(placeOfFrame(run.debugger.stack()[1]).line).toBe(lineOf('int step = scale(round + seed, 3);'));
      run.debugger.setStops([]);
      expect(moved(run, 'over')).toBe('report(factor);');
      press(run, 'out');
      expect(calls(run)).toEqual(['drain', 'main', '_start']);

      const passed = [];
      while (passed.length < 30 && textAt(run) !== 'report(total);') passed.push(moved(run, 'over'));
      expect(passed.filter((text) => text.startsWith('report(round'))).toHaveLength(2);
      expect(passed.filter((text) => /scaled|factor/.test(text))).toEqual([]);
    });

    it('stops in a function by name, though it was inlined', () => {
      const run = runOf(kernel, { kind: 'symbol', name: 'scale' });
      const stacks = [];
      while (resume(run)) stacks.push(calls(run).join());
      expect(stacks.length).toBeGreaterThan(0);
      expect(new Set(stacks)).toEqual(new Set(['scale,drain,main,_start']));
    });

    it('steps back through the lines that stepping forward comes to', () => {
      const forward = runOf(kernel, { kind: 'symbol', name: 'main' });
      resume(forward);
      const stops = [];
      while (stops.length < 80 && textAt(forward) !== 'report(calls);') {
        stops.push([moved(forward, 'line'), stateOf(forward.machine)]);
      }
      expect(stops.map(([text]) => text)).toEqual(expect.arrayContaining(['report(factor);', 'report(round);']));
      const back = runOf(kernel, stopAt('report(calls);'));
      resume(back);
      for (const stop of stops.slice(0, -1).reverse())
        expect([moved(back, 'line-back'), stateOf(back.machine)]).toEqual(stop);
    });
  });
});
