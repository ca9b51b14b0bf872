// Its reader had a draft in every listing, exercise and the playground, whose kernel prints 5 for s and has `say`.
import { expect, it } from 'vitest';
import { build, Machine } from '#emulator/api/index.ts';
import { findExercise, partsOf } from '#site/build/exercises.ts';
import { excerptOf, findListing } from '#site/build/listings.ts';
import { ownerPages } from '#site/build/owners.ts';
import { buildImage, readSources } from '#site/build/programs.ts';
import { listingRecipe } from '#site/labs/listing.ts';
import { vary } from '#site/labs/recipe.ts';
import { examine } from '#site/pages/playground/intake/examine.ts';
import { allKeys, makeBackup, openBackup } from '#site/store/backup.ts';
import { savedBoard } from '#site/store/board.ts';
import { Draft } from '#site/store/draft.ts';
import { isStranded } from '#site/store/keys.ts';
import { decodeLink } from '#site/store/link.ts';
import { savedProgress } from '#site/store/progress.ts';
import { recipeOf, textIn } from '#site/store/shared-run.ts';
import { fromFirstRelease } from '../../support/first-release.ts';
import { playFor, startRun } from '../../support/labs.ts';
import { atPrompt } from '../kernel/kernel.ts';
import { newBrowser } from './browser.ts';

const download = fromFirstRelease('trapline-work.json');
const { records } = JSON.parse(String(download));
const idsOf = (kind) => Object.keys(records).flatMap((key) => (key.startsWith(kind) ? key.slice(kind.length) : []));
const asItLeftTheBrowser = () =>
  newBrowser(
    Object.fromEntries(Object.entries(records).map(([key, each]) => [`trapline:${key}`, JSON.stringify(each)])),
  );

it('has its download open whole, with a page for every draft', async () => {
  newBrowser();
  expect(await openBackup(new Blob([download]))).toBe(58);
  expect(JSON.parse(makeBackup()).records).toEqual(records);
  expect(allKeys().filter((key) => isStranded(key, [...ownerPages().keys()]))).toEqual([]);
});

it('has every draft of a listing or an exercise fit its place and compile, and keeps progress', () => {
  asItLeftTheBrowser();
  const cells = [
    ...idsOf('draft/listing/')
      .map(findListing)
      .map((one) => ['listing', one, [{ ...one, ...excerptOf(one) }]]),
    ...idsOf('draft/exercise/')
      .map(findExercise)
      .map((one) => ['exercise', one, partsOf(one)]),
  ];
  for (const [kind, demo, parts] of cells) {
    const original = ({ file, region }) =>
      parts.find((part) => part.file === file && part.region === region)?.text ?? null;
    const edits = new Draft(`${kind}/${demo.id}`, original).edits.value;
    expect(edits, demo.id).toEqual(records[`draft/${kind}/${demo.id}`].changes.map(({ base: _, ...edit }) => edit));
    expect(() => buildImage(vary(listingRecipe(demo), { edits })), demo.id).not.toThrow();
  }
  for (const id of idsOf('progress/exercise/')) {
    expect({ version: 1, ...savedProgress(id).record.value }).toEqual(records[`progress/exercise/${id}`]);
  }
});

it('has its playground boot, on its board', () => {
  asItLeftTheBrowser();
  const sources = readSources('kernel');
  const edits = new Draft('playground', ({ file }) => textIn(sources, file)).edits.value;
  const console = atPrompt({ edits, ...savedBoard().record.value });
  console.type('say so\r');
  expect([console.until(), console.run.machine.settings.harts]).toEqual(['5ay 5o\n5o\n$ ', 2]);
});

it.each(JSON.parse(String(fromFirstRelease('links.json'))))('has link %# print what it did', async (link) => {
  const run = startRun(recipeOf(await decodeLink(link.fragment)));
  expect(playFor(run, link.milliseconds + 100).slice(0, link.output.length)).toBe(link.output);
});

it('has its exported sources open whole, and boot', async () => {
  const { texts, skipped, about } = await examine([{ path: 'x', file: new Blob([fromFirstRelease('kernel.zip')]) }]);
  expect([skipped, about]).toMatchObject([[], { program: 'kernel', settings: { harts: 2 }, defines: { SSTC: '1' } }]);
  expect(texts.get('uart.c')).toContain('我的笔记');
  const machine = new Machine({ ...build(Object.fromEntries(texts), { defines: about.defines }), ...about.settings });
  machine.waitFor('$ ');
  machine.type('say so\n');
  expect(machine.waitFor('$ ')).toBe('5ay 5o\n5o\n$ ');
});
