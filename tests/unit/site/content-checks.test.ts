import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { contentChecks } from '#site/build/checks/index.ts';
import { formatFigure, withFigures } from '#site/build/figures.ts';
import { withCurlyQuotes } from '#site/build/quotes.ts';

const PAGE = '<Listing id="a" />\n<Experiment id="b" />\n<Exercise id="c" />\n';
const SOUND_BOOK = {
  'content/one.mdx': PAGE,
  'content/zh-cn/one.mdx': PAGE,
  'content/labs/one.ts': "export const caption = { en: 'A ring', 'zh-cn': '环' };",
  'src/strings.ts': "defineStrings({ run: 'Run', space: ' ', n: (n) => n }, { run: '运行', space: '', n: (n) => n });",
  'dist/index.html': '<a href="one/#设备">1</a> <a href="https://example.org/gone">2</a> <img src="a.svg">',
  'dist/one/index.html': '<h2 id="设备"></h2> <a href="#%E8%AE%BE%E5%A4%87">1</a> <a href="../">2</a>',
  'dist/a.svg': '',
};

/** Takes a small book through the hooks that Astro calls. */
function build(changes) {
  const root = mkdtempSync(join(tmpdir(), 'trapline-book-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries({ ...SOUND_BOOK, ...changes })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const { hooks } = contentChecks();
  hooks['astro:config:done']({ config: { root: pathToFileURL(root) } });
  hooks['astro:build:start']();
  hooks['astro:build:done']({ dir: pathToFileURL(join(root, 'dist')) });
}

describe('the build', () => {
  it('passes a sound book, with shell sessions and inline code', () => {
    const blocks = '`f(x);`\n```sh\nif x; then f(); fi\n```\n\n```\n$ echo hi\nhi\n```\n';
    expect(() => build({ 'content/one.mdx': PAGE + blocks })).not.toThrow();
  });

  it.each([
    '```c\nint x\n```',
    '~~~asm title="x"\nmret\n~~~',
    '  ```C\n  x\n  ```',
    '```\nacquire(&cons.lock);\n```',
    '```text\n#define RHR 0\n```',
    '```\n  csrrw a0, mscratch, a0\n```',
    '<pre>\nx = 1;\n</pre>',
    '<Code code="x" lang="c" />',
  ])('fails on the pasted code %j', (block) => {
    expect(() => build({ 'content/one.mdx': PAGE + block })).toThrow('content/one.mdx:4: pasted C or assembly');
  });

  it.each([
    ['../two/', 'leads nowhere'],
    ['../one#top', 'has no such anchor'],
    ['../#top', 'has no such anchor'],
    ['#absent', 'has no such anchor'],
    ['/one/', 'leaves the site'],
    ['../../one/', 'leaves the site'],
  ])('fails on the link %s', (link, fault) => {
    const page = `<h2 id="设备"></h2><a href="${link}">x</a>`;
    expect(() => build({ 'dist/one/index.html': page })).toThrow(`one/index.html: the link ${link} ${fault}`);
  });

  it('fails on a page that either language lacks', () => {
    expect(() => build({ 'content/two.mdx': '' })).toThrow('content/zh-cn/two.mdx: this page is missing');
    expect(() => build({ 'content/zh-cn/two.mdx': '' })).toThrow('content/two.mdx: this page is missing');
  });

  it.each(['Listing', 'Experiment', 'Exercise'])('fails on a %s that either language lacks', (kind) => {
    const without = PAGE.replace(new RegExp(`<${kind}.*`), '{/* $& */}');
    for (const path of ['content/one.mdx', 'content/zh-cn/one.mdx']) {
      expect(() => build({ [path]: without })).toThrow(`${path}: lacks ${kind}`);
    }
  });

  it.each([
    ["defineStrings({ run: 'Run', stop: 'Stop' }, { run: '运行' })", 'zh-cn lacks "stop"'],
    ["defineStrings({ status: {} }, { status: { busy: '忙' } })", 'en lacks "busy"'],
    ["defineStrings({ run: 'Run' }, { run: '' })", 'zh-cn lacks "run"'],
    ["defineStrings({ run: 'Run' })", 'zh-cn lacks this text'],
    ["const view = <Hint text={{ en: 'Look' }} />", 'zh-cn lacks this text'],
  ])('fails on the string that is missing from %s', (code, gap) => {
    expect(() => build({ 'src/View.tsx': `\n${code}` })).toThrow(`src/View.tsx:2: ${gap}`);
  });

  it('fails on a caption that English lacks', () => {
    expect(() => build({ 'content/labs/one.ts': "f({ 'zh-cn': '环' })" })).toThrow('labs/one.ts:1: en lacks');
  });
});

describe('a figure in the prose', () => {
  it('is measured on the machine, and braces in code are left alone', () => {
    expect(withFigures('two-contexts', '{all} bytes, `{all}`')).toBe('113 bytes, `{all}`');
  });

  it('fails the build if nothing measures it', () => {
    expect(() => formatFigure('two-contexts', 'absent')).toThrow('must measure the figure "absent"');
    expect(() => formatFigure('nowhere', 'all')).toThrow('"nowhere"');
  });
});

it("curls an experiment's quotation marks, except in code", () => {
  expect(withCurlyQuotes('"Go on", says `sh`\'s `c == \'"\'` ("twice")')).toBe(
    "“Go on”, says `sh`’s `c == '\"'` (“twice”)",
  );
});
