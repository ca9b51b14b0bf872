import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { CHECK_MESSAGES } from '#emulator/debug/check/messages.ts';
import { explain } from '#emulator/debug/diagnoses/diagnosis.ts';
import { DIAGNOSES } from '#emulator/debug/diagnoses/messages.ts';
import { DIAGNOSES_ZH_CN } from '#emulator/debug/diagnoses/messages.zh-cn.ts';
import { objectOf, programOf } from '../../support/assembly.ts';
import { objectByUs } from '../../support/c-program.ts';
import { EAGER } from '../cpu/engines.ts';
import { checked } from './checked.ts';
import { RIGHT, START, sourceOf, WRONG } from './guests.ts';

const build = (text) => ({ kernel: programOf([objectOf(START), objectByUs(sourceOf(text))]) });
const start = (image, settings) => checked(image, { settings: { harts: 2, memory: 2, ...settings } });

describe('a small kernel', () => {
  it.each(Object.entries(WRONG))('with %s gets one report, translated or not', (_, [code, text, settings]) => {
    const image = build(text);
    const run = start(image, { ...settings, tuning: EAGER });
    const reports = run.play(2);
    expect(reports.map((report) => report.code)).toEqual([code]);
    expect(start(image, { ...settings, jit: false }).play(2)).toEqual(reports);

    const [report] = reports;
    expect(report.accesses.length).toBeGreaterThanOrEqual(2);
    for (const { moment, hart, place } of report.accesses) {
      run.session.goTo(moment);
      expect([run.machine.currentHart.id, run.machine.currentHart.pc]).toEqual([hart, BigInt(place.pc)]);
    }
    for (const catalogue of [DIAGNOSES, DIAGNOSES_ZH_CN]) {
      expect(JSON.stringify(explain(report, catalogue))).not.toMatch(/undefined|\b(a|does|in)-[a-z]/);
    }
  });

  it.each(Object.entries(RIGHT))('with %s gets none', (_, text) => {
    const run = start(build(text), { harts: text.includes('int state') ? 3 : 2 });
    expect(run.play(20, () => run.machine.idle)).toEqual([]);
    expect(run.machine.harts.map(({ waiting }) => waiting)).not.toContain(false);
  });

  it('is remembered in bounded memory, however much it touches', () => {
    const text = 'void main(int hart) { for (long *p = (long *)0x80100008; p < (long *)0x80400000; p += 2) *p = 1; }';
    const { machine, play } = start(build(text), { harts: 1, memory: 4 });
    play(50, () => machine.idle);
    const [parts] = machine.companions.partsOf(machine.snapshot());
    expect(machine.idle).toBe(true);
    expect(parts.flat().reduce((sum, { byteLength }) => sum + byteLength, 0)).toSatisfy(
      (bytes) => bytes > 0 && bytes <= 16 << 20,
    );
  });
});

it('lists every kind of report in the docs', () => {
  const docs = readFileSync('docs/checks.md', 'utf8');
  expect(Object.keys(CHECK_MESSAGES.causes).filter((code) => !docs.includes(`| \`${code}\` |`))).toEqual([]);
});
