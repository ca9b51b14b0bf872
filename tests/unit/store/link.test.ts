import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { experiments, listings } from '#content/labs/index.ts';
import { interrupts, kernel } from '#content/labs/programs.ts';
import { buildImage, readSources } from '#site/build/programs.ts';
import { applyEdits } from '#site/labs/edits.ts';
import { experimentRecipes } from '#site/labs/experiment.ts';
import { listingRecipe, programRecipe } from '#site/labs/listing.ts';
import { vary } from '#site/labs/recipe.ts';
import { Run } from '#site/labs/run.ts';
import { parseSource } from '#site/labs/source.ts';
import { decodeLink, encodeLink, LinkError, MAX_LINK_LENGTH, MAX_UNPACKED_BYTES, readLink } from '#site/store/link.ts';
import { linkTextOf } from '#site/store/link-text.ts';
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
  ['noLink', 'other text', 'https://example.org/xv6.html#top'],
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

describe('a link that chat or mail has handled', () => {
  const PAGE = 'https://example.org/xv6.book/run/';
  const wrapped = (text, width, between) => text.match(new RegExp(`.{1,${width}}`, 'g')).join(between);
  const FORMS = {
    ...Object.fromEntries([...'.,;:!?)]>\'"*_~。，）》」’…/#'].map((mark) => [`ends in ${mark}`, (url) => url + mark])),
    'is in a sentence': (url) => `请看（${url}）这里有问题, and see v2.0`,
    'is in Markdown, shortened': (url) => `[${url.slice(0, 60)}…${url.slice(-20)}](${url.replaceAll('_', '\\_')})`,
    'has a query after it': (url) => `${url}?utm_source=chat&from=a.b`,
    'has a parameter after it': (url) => `${url}&fbclid=Iw-_1`,
    'has a query before its fragment': (url) => url.replace('#', '?utm_source=v2.mail#'),
    'has a text fragment': (url) => `${url}:~:text=uart`,
    'is percent-encoded throughout': (url) => url.replace(/[#._-]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`),
    'has been through two redirectors': (url) => `${PAGE}?u=${encodeURIComponent(encodeURIComponent(`${url}。`))}&x=5%`,
    'is wrapped': (url) => wrapped(url, 72, '\r\n'),
    'is wrapped at every character': (url) => wrapped(url, 1, '\n'),
    'is wrapped and quoted twice': (url) => `On Monday you wrote:\n> > <${wrapped(url, 60, '\n> > ')}>\n> > Thanks`,
    'is quoted in HTML': (url) => wrapped(url, 60, '<br>&gt;&nbsp;'),
    'is quoted-printable': (url) => wrapped(url, 75, '=\n'),
    'has invisible breaks': (url) => wrapped(url, 30, '\u200b\u00ad'),
    'has a word processor’s hyphens': (url) => url.replaceAll('--', '—').replaceAll('-', '\u2011'),
  };

  it.each(Object.entries(FORMS))('opens if it %s, and not if it is cut short too', async (_, handle) => {
    const text = handle(`${PAGE}#${LINK}`);
    expect(await readLink(text)).toEqual({ run: RUN, fragment: LINK });
    for (const cut of [LINK.slice(0, -1), LINK.slice(0, 200), LINK.slice(0, 99) + LINK.slice(171)]) {
      expect(await outcomeOf(handle(`${PAGE}#${cut}`))).toBe('damaged');
    }
  });

  it.each([`#${wrapped(LINK, 60, ' > ')}。`, `?from=a#${LINK})`, `?from=a%23${LINK}`])(
    'opens as the address bar has it: %#',
    async (rest) => expect(await decodeLink(linkTextOf(new URL(PAGE + rest)))).toEqual(RUN),
  );
});

it('does not take a query for the beginning of a link', () => {
  expect(linkTextOf(new URL('https://example.org/playground/?v=2#polled'))).toBe('polled');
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
