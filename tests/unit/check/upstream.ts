import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Checker } from '#emulator/debug/check/checker.ts';
import { CodeMap } from '#emulator/debug/inspect/code-map.ts';
import { Machine } from '#emulator/machine/machine.ts';

/** A folder of xv6-YEAR/kernel/kernel and xv6-YEAR/fs.img. Upstream xv6 is not part of this project. */
export const XV6_BUILDS = process.env.XV6_BUILDS;

export const SHELL_SESSION = ['ls', 'echo hi > f', 'cat f | wc', 'grep the README', 'forktest'];

const PATIENCE = 2e10;

export function upstream(year, { check = true, ...settings }) {
  const [kernel, disk] = ['kernel/kernel', 'fs.img'].map((file) => readFileSync(join(XV6_BUILDS, `xv6-${year}`, file)));
  const machine = new Machine({ kernel, disk, ...settings });
  const code = new CodeMap(kernel);
  const reports = [];
  if (check)
    new Checker(
      machine,
      () => code,
      (report) => reports.push(report),
    );
  let output = '';
  machine.onOutput = (byte) => {
    output += String.fromCharCode(byte);
  };
  return {
    machine,
    code,
    reports,
    /** Types a line, if one is given, and gives what is printed up to the next prompt. */
    untilPrompt(line) {
      output = '';
      if (line) machine.type(new TextEncoder().encode(`${line}\n`));
      for (const end = machine.steps + PATIENCE; !output.endsWith('$ '); ) {
        if (machine.steps > end || machine.run({ steps: machine.steps + 1e5 }) !== 'steps') throw new Error(output);
      }
      return output;
    },
  };
}
