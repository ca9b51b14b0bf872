import { expect, it } from 'vitest';
import { outputRing } from '#content/labs/programs.ts';
import { readDebugInfo } from '#emulator/debug/info/index.ts';
import { findListing } from '#site/build/listings.ts';
import { buildImage } from '#site/build/programs.ts';
import { attach } from '#site/instruments/ring/probe.ts';
import { Run } from '#site/labs/run.ts';
import { editedRecipe, playFor } from '../../support/labs.ts';

function ringAfter(milliseconds, size, options = outputRing.options) {
  const resize = { file: 'uart.c', find: 'UART_TX_BUF_SIZE 32', replace: `UART_TX_BUF_SIZE ${size}` };
  const recipe = editedRecipe(findListing('by-interrupt'), resize);
  const image = buildImage(recipe);
  const run = new Run(image, recipe);
  const printed = playFor(run, milliseconds);
  return { printed, ...attach({ run, image, debug: readDebugInfo(image.kernel) }, options).read() };
}

it('finds the ring full before the first byte has left the wire', () => {
  expect(ringAfter(0.2, 32)).toMatchObject({ printed: '', size: 32, waiting: 32 });
});

it('follows a ring that the reader has resized', () => {
  expect(ringAfter(0.2, 5)).toMatchObject({ size: 5, waiting: 5 });
  expect(ringAfter(0.2, 1)).toMatchObject({ size: 1, waiting: 1 });
});

it('shows a large ring around its indices', () => {
  const { size, indices, stretches } = ringAfter(0.2, 5000);
  const text = String.fromCharCode(...stretches[0].bytes);
  expect([size, stretches.length, indices[1].value]).toEqual([5000, 1, 111]);
  expect(text).toMatch(/^Hello.*Type something: \0{49}$/s);
});

it('names a variable that the program lacks', () => {
  expect(ringAfter(0, 32, { ...outputRing.options, buffer: 'cons.gone' })).toMatchObject({ missing: 'cons.gone' });
});
