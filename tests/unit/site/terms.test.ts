import { expect, it } from 'vitest';
import { chineseUsage, terms } from '#content/reference/glossary.ts';
import { lineAt, readFiles } from '#site/build/files.ts';
import { anchorOf, termFinder } from '#site/pages/reference/find-terms.ts';
import { linkTermsIn } from '#site/pages/reference/link-terms.ts';

it.each([
  ['en', 'Harts poll the\nUART.', ['Harts: hart', 'poll: polling', 'UART: uart']],
  [
    'en',
    'a lost\nwakeup in an interrupt handler',
    ['lost\nwakeup: lost-wakeup', 'interrupt handler: interrupt-handler'],
  ],
  ['en', 'During a chart’s string of tickets, a bell rings in the race lab.', []],
  ['zh-cn', '中断处理函数在hart上轮询', ['中断处理函数: interrupt-handler', 'hart: hart', '轮询: polling']],
  ['zh-cn', '拉高中断线，陷入竞争实验室', []],
])('finds the terms in %s: %j', (language, text, expected) => {
  const found = termFinder(terms, language)(text);
  expect(found.map(({ term, start, end }) => `${text.slice(start, end)}: ${anchorOf(term)}`)).toEqual(expected);
});

it('gives each term an anchor of its own, and finds it by its English name', () => {
  expect(new Set(terms.map(anchorOf)).size).toBe(terms.length);
  const find = termFinder(terms, 'en');
  expect(terms.map(({ name }) => find(name.en)[0]?.term)).toEqual(terms);
});

it('uses one Chinese word for each thing, in pages, labs and messages', () => {
  const texts = ['content', 'src', 'emulator/src']
    .flatMap((folder) => [...readFiles(folder, /\.(mdx|tsx?|astro)$/)])
    .filter(([path, text]) => path !== 'reference/glossary.ts' && /\p{Script=Han}/u.test(text));
  const strays = Object.entries(chineseUsage).flatMap(([word, others]) => {
    expect(
      texts.some(([, text]) => text.includes(word)),
      word,
    ).toBe(true);
    // A gloss in brackets introduces the word that the book does use.
    const pattern = new RegExp(`(?<!${word}\\**（)(?:${others})`, 'g');
    return texts.flatMap(([path, text]) =>
      [...text.matchAll(pattern)].map(({ 0: found, index }) => `${path}:${lineAt(text, index)}: ${found} for ${word}`),
    );
  });
  expect(strays).toEqual([]);
});

const element = (tagName, ...children) => ({
  type: 'element',
  tagName,
  children: children.map((value) => (typeof value === 'string' ? { type: 'text', value } : value)),
});

function linksIn(path, ...children) {
  const links = [];
  const replaceNode = (node, parts) => {
    expect(parts.map((part) => part.value ?? part.children[0].value).join('')).toBe(node.value);
    links.push(...parts.flatMap((part) => part.properties ?? []));
  };
  linkTermsIn(path, { type: 'root', children }, { replaceNode }, terms);
  return links;
}

it('links the first use in each section, and writes the entry once', () => {
  const paragraph = element('p', 'A hart is a hart.');
  const links = linksIn('timers.mdx', paragraph, paragraph, element('h2', 'A tick'), paragraph);
  expect(links.map((link) => [link.href, link['data-name']])).toEqual([
    ['../glossary/#hart', 'Hart'],
    ['../glossary/#hart', undefined],
  ]);
});

it('leaves code, links, the names of buttons and the glossary alone', () => {
  expect(linksIn('timers.mdx', element('p', ...['code', 'a', 'strong'].map((tag) => element(tag, 'hart'))))).toEqual(
    [],
  );
  expect(linksIn('zh-cn/glossary.mdx', element('p', 'hart'))).toEqual([]);
});

it.each([
  ['index.mdx', 'glossary/#hart'],
  ['zh-cn/index.mdx', 'glossary/#hart'],
  ['zh-cn/more/disk.mdx', '../../glossary/#hart'],
])('leads from %s to the glossary of its language', (path, href) => {
  expect(linksIn(path, element('p', 'hart'))[0].href).toBe(href);
});
