import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { serveFolder } from '#emulator/cli/serve.ts';

const folder = mkdtempSync(join(tmpdir(), 'trapline-serve-'));
mkdirSync(join(folder, 'book/chapter'), { recursive: true });
writeFileSync(join(folder, 'book/chapter/index.html'), 'a chapter');
writeFileSync(join(folder, 'outside.txt'), 'not the book');
const server = await serveFolder(join(folder, 'book'), 0);

afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

/** Unlike fetch, this sends the path as it is written. */
const statusOf = (path) =>
  new Promise((resolve) => get(server.url, { path }, (reply) => resolve(reply.resume().statusCode)));

it('adds the slash that relative links need', async () => {
  const reply = await fetch(`${server.url}chapter`);
  expect([reply.url, await reply.text()]).toEqual([`${server.url}chapter/`, 'a chapter']);
});

it.each(['/../outside.txt', '/%2e%2e/outside.txt', '/%', '/missing'])('serves nothing for %s', async (path) => {
  expect(await statusOf(path)).toBe(404);
});
