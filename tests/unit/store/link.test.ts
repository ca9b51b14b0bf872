import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { experiments, listings } from '#content/labs/index.ts';
import { interrupts, kernel } from '#content/labs/programs.ts';
import { buildImage, readSources } from '#site/build/programs.ts';
import { applyEdits } from '#site/labs/edits.ts';
import { experimentRecipes } from '#site/labs/experiment.ts';
import { listingRecipe, programRecipe } from '#site/labs/listing.ts';
import { vary } from '#site/labs/recipe.ts';
import { Run } from '#site/labs/run.ts';
import { parseSource } from '#site/labs/source.ts';
import { decodeLink, encodeLink, LinkError, MAX_LINK_LENGTH, MAX_UNPACKED_BYTES } from '#site/store/link.ts';
import { recipeOf, sharedRunOf } from '#site/store/shared-run.ts';
import { playFor, startRun } from '../../support/labs.ts';

const LINK = readFileSync('tests/fixtures/link.v1.txt', 'utf8').trim();
const RUN = JSON.parse(readFileSync('tests/fixtures/link.v1.json', 'utf8'));

const pack = (json) => `v1.${deflateSync(json).toString('base64url')}.end`;
const outcomeOf = (fragment) =>
  decodeLink(fragment).catch((error) => {
    expect(error).toBeInstanceOf(LinkError);
    return error.fault;
  });

it('still opens a link of version 1', async () => {
  expect(await decodeLink(LINK)).toEqual(RUN);
});

it('replays a patched run with its typing, step for step', async () => {
  const edits = [{ file: 'uart.c', find: 'WriteReg(THR, c);', replace: 'WriteReg(THR, c ^ 32);' }];
  const recipe = vary(programRecipe(interrupts), { edits, settings: { seed: 5 } });
  const sent = startRun(recipe);
  let output = playFor(sent, 100);
  sent.type(new TextEncoder().encode('abc\x04'));
  output += playFor(sent, 100);

  const shared = sharedRunOf({ ...recipe, inputs: sent.session.inputs }, readSources('interrupts'), { edition: 'e' });
  const received = startRun(recipeOf(await decodeLink(await encodeLink(shared))));
  expect(output).toContain('ABC');
  expect([playFor(received, 200), received.machine.steps]).toEqual([output, sent.machine.steps]);
});

it('holds edits that fit an edition in which their patch and region are gone', () => {
  const sources = { 'a.c': parseSource('a.c', '// region r\nold\n// endregion\nrest\n') };
  const edits = [
    { file: 'a.c', region: 'r', text: 'new' },
    { file: 'a.c', find: 'rest', replace: 'end' },
  ];
  const shared = sharedRunOf(vary(programRecipe(interrupts), { edits }), sources, { edition: 'e' });
  expect(applyEdits({}, recipeOf(shared).edits)['a.c'].text).toBe('new\nend\n');
});

it('can hold every run that the book offers, with nothing left out', async () => {
  for (const recipe of [...listings.map(listingRecipe), ...experiments.flatMap(experimentRecipes)]) {
    const shared = sharedRunOf({ ...recipe, edits: [] }, {}, { edition: 'e' });
    expect(await decodeLink(await encodeLink(shared))).toEqual(shared);
  }
});

it('has room for ten times the whole kernel', async () => {
  const edits = Object.entries(readSources('kernel')).map(([file, { text }]) => ({ file, text }));
  const shared = sharedRunOf(vary(programRecipe(kernel), { edits }), {}, { edition: 'e' });
  expect((await encodeLink(shared)).length * 10).toBeLessThan(MAX_LINK_LENGTH);
  expect(JSON.stringify(shared).length * 10).toBeLessThan(MAX_UNPACKED_BYTES);
});

it('makes no link that it would refuse', async () => {
  const files = [{ file: 'a.c', text: 'x'.repeat(MAX_UNPACKED_BYTES) }];
  await expect(encodeLink({ ...RUN, files })).rejects.toMatchObject({ fault: 'tooLarge' });
});

it.each([
  ['empty', 'nothing', ''],
  ['damaged', 'one cut short', LINK.slice(0, -9)],
  ['damaged', 'nine harts', pack(JSON.stringify({ ...RUN, settings: { ...RUN.settings, harts: 9 } }))],
  ['damaged', 'a turn of no hart', pack(JSON.stringify({ ...RUN, settings: { ...RUN.settings, harts: 1 } }))],
  ['damaged', 'deep nesting', pack('['.repeat(1e6))],
  ['newer', 'a later version', 'v2.anything'],
  ['tooLarge', 'a long one', `v1.${'A'.repeat(MAX_LINK_LENGTH)}.end`],
  ['tooLarge', 'one that unpacks to 64 MiB', pack(Buffer.alloc(64 << 20))],
])('says %s of %s', async (fault, _, fragment) => {
  expect(await outcomeOf(fragment)).toBe(fault);
});

it('never takes a mutated link for another run', async () => {
  const property = fc.asyncProperty(
    fc.nat(LINK.length),
    fc.nat(3),
    fc.string({ maxLength: 3 }),
    async (at, cut, text) => {
      const outcome = await outcomeOf(LINK.slice(0, at) + text + LINK.slice(at + cut));
      if (typeof outcome !== 'string') expect(outcome).toEqual(RUN);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

it('refuses mutated contents, or else can run them', async () => {
  const image = buildImage(programRecipe(interrupts));
  const pathsOf = (value, path = []) => [
    path,
    ...Object.entries(value instanceof Object ? value : {}).flatMap(([key, inner]) => pathsOf(inner, [...path, key])),
  ];
  const value = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.nat(9), fc.maxSafeNat(), fc.constant(undefined));
  let played = 0;
  const property = fc.asyncProperty(fc.constantFrom(...pathsOf(RUN).slice(1)), value, async (path, mutation) => {
    const data = structuredClone(RUN);
    path.slice(0, -1).reduce((inner, key) => inner[key], data)[path.at(-1)] = mutation;
    const outcome = await outcomeOf(pack(JSON.stringify(data)));
    if (typeof outcome === 'string') return;
    playFor(new Run(image, recipeOf(outcome)), 100);
    played++;
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
  expect(played).toBeGreaterThan(15);
});
