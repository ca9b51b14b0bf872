import { describe, expect, it } from 'vitest';
import { kernel } from '#content/labs/programs.ts';
import { consoleRace, oneHart, oneReader, raceLab, sceneLab, twoReaders, unprotected } from '#content/labs/races.ts';
import { KEYBOARD } from '#emulator/debug/search/move.ts';
import { turnsOf } from '#emulator/debug/search/schedule.ts';
import { finish } from '#emulator/debug/task.ts';
import { buildImage } from '#site/build/programs.ts';
import { HeadlessLab } from '#site/instruments/race/headless.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { findRace } from '#site/labs/race.ts';
import { vary } from '#site/labs/recipe.ts';
import { playFor, startRun } from '../../support/labs.ts';

const recipeOf = (scene, edits = []) => vary(vary(programRecipe(kernel), scene), { edits });
const find = (recipe, options = {}, spec = consoleRace) =>
  finish(findRace(buildImage(recipe), recipe, spec, { schedules: 600, ...options }));
const labOf = (recipe, { options } = sceneLab) => new HeadlessLab(buildImage(recipe), recipe, options);
const inConsole = (text, replace) => ({ file: 'console.c', find: text, replace });

describe('the search', () => {
  it.each([
    ['two readers', twoReaders, unprotected.reader, 'doubled', 4],
    ['the interrupt on the same hart', oneHart, unprotected.interrupts, 'deadlock', 3],
    ['the interrupt on another hart', oneReader, unprotected.handler, 'lost-wakeup', 4],
    ['a gap in sleep', oneHart, unprotected.sleep, 'lost-wakeup', 3],
  ])('finds the race of %s, and shrinks it to a few turns', (_, scene, edits, kind, turns) => {
    const { race } = find(recipeOf(scene, edits), { seed: 7 });
    expect(race.failure.kind).toBe(kind);
    expect(turnsOf(race.moves)).toHaveLength(turns);
  });

  it('finds none in the kernel as it is, and reports each schedule', () => {
    const tried = [];
    const onProgress = (progress) => tried.push(progress.tried);
    const recipe = recipeOf({ ...twoReaders, settings: { harts: 3 } });
    expect(find(recipe, { schedules: 60, onProgress })).toEqual({ tried: 60 });
    expect(tried).toEqual(Array.from({ length: 60 }, (_, index) => index + 1));
  });

  it('gives one result for one seed, as inputs that replay the failure', () => {
    const recipe = recipeOf(twoReaders, unprotected.reader);
    const { race } = find(recipe, { seed: 2 });
    expect(find(recipe, { seed: 2 }).race).toEqual(race);
    const replay = startRun({ ...recipe, inputs: JSON.parse(JSON.stringify(race.inputs)) });
    const [, printed] = playFor(replay, 80).split('cat & cat\n');
    expect([...printed].sort().join('')).toBe('\n\nxxx');
  });

  it('cuts a line in two, and tells a lost byte from a lost wakeup', () => {
    // The reader writes `e` back as it found it, within one line and without the lock.
    const entry = '  acquire(&cons.lock);\n  while (cons.r';
    const rewrite = '  *(volatile uint64 *)&cons.e = *(volatile uint64 *)&cons.e;\n';
    const { race } = find(recipeOf(oneHart, [inConsole(entry, rewrite + entry)]), { schedules: 3000 });
    expect(race.failure).toMatchObject({ kind: 'lost' });
    expect(race.moves[0]).toMatchObject({ actor: 0, halt: 'store' });
  });

  it('waits for a receiver that interrupts late', () => {
    const late = { file: 'uart.c', find: 'RX_TRIGGER   FCR_TRIGGER_1', replace: 'RX_TRIGGER FCR_TRIGGER_8' };
    const recipe = recipeOf({ ...oneHart, scenario: [...oneHart.scenario, { pause: 10 }] }, [late]);
    expect(find(recipe, { schedules: 20 })).toEqual({ tried: 20 });
    expect(labOf(recipe).send({ kind: 'finish' }).board.scene.reads).toEqual([{ hart: 0, bytes: [0x78, 0x0a] }]);
  });

  it('says why there is nothing to search', () => {
    const deaf = inConsole("      c = '\\n';\n", "      c = '\\n';\n    if (cons.e > 3)\n      c = 'z';\n");
    expect(find(recipeOf(oneHart, [deaf])).race.failure).toEqual({ kind: 'silent' });
    expect(find(recipeOf({ scenario: [{ pause: 5000 }, { paste: 'late' }] }))).toEqual({ obstacle: 'unfinished' });
    const spec = { ...consoleRace, functions: ['absent'] };
    expect(find(recipeOf(oneHart), {}, spec)).toEqual({ obstacle: 'missing', name: 'absent' });
  });
});

describe('the race lab', () => {
  const deadlocking = recipeOf(oneHart, unprotected.interrupts);

  it('takes moves back, a key too, and keeps the run in step', () => {
    const lab = labOf(deadlocking).move(0, KEYBOARD, 0, 0);
    expect(lab.board).toMatchObject({ failure: { kind: 'deadlock' }, away: false });
    expect(lab.move(0).board.rows).toHaveLength(4);

    lab.send({ kind: 'seek', position: 1 });
    expect(lab.board).toMatchObject({ failure: undefined, position: 1, away: false, scene: { landed: 0 } });
    lab.move(0, 0);
    expect(lab.run.session.inputs.map(({ kind }) => kind)).toEqual(['turn', 'turn', 'turn']);
    expect(lab.send({ kind: 'finish' }).board).toMatchObject({
      failure: undefined,
      scene: { atRest: true, landed: 2 },
    });
    expect(lab.continueWith('')).toMatch(/cat\nx\nx\n$/);
    expect(lab.board.away).toBe(true);
  });

  it('brings the schedule back after the reader has typed over it', () => {
    const lab = labOf(deadlocking).move(0, KEYBOARD, 0, 0);
    const inputs = [...lab.run.session.inputs];
    lab.send({ kind: 'seek', position: 0 }).run.type(Uint8Array.of(0x71));
    expect(lab.send({ kind: 'seek', position: 4 }).run.session.inputs).toEqual(inputs);
  });

  it('rebuilds a schedule from the inputs alone, whichever lab made it', () => {
    const recipe = recipeOf(oneReader, unprotected.handler);
    const made = labOf(recipe).send({ kind: 'search' });
    const { inputs, moment } = made.run.session;
    const opened = labOf({ ...recipe, inputs: JSON.parse(JSON.stringify(inputs)) }, raceLab);
    opened.run.session.goTo(moment);
    expect(opened.reading.recorded).toBe(true);
    const { rows, position, failure } = made.board;
    expect(opened.send({ kind: 'begin' }).board).toMatchObject({ rows, position, failure });
  });

  it('keeps the reader’s schedule when a search is cancelled', () => {
    const lab = labOf(recipeOf(oneHart)).move(0, KEYBOARD);
    lab.start({ kind: 'search' });
    for (let piece = 0; piece < 5; piece++) lab.run.work();
    expect(lab.reading.progress).toEqual({ tried: 5, shrinking: false });
    lab.run.abandonTasks();
    expect(lab.reading.progress).toBeUndefined();
    expect(lab.move(0).board.rows).toEqual(labOf(recipeOf(oneHart)).move(0, KEYBOARD, 0).board.rows);
  });
});
