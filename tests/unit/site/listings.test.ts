import { describe, expect, it } from 'vitest';
import { excerptOf, findListing } from '#site/build/listings.ts';
import { packImage, unpackImage } from '#site/labs/image.ts';
import { listingRecipe } from '#site/labs/listing.ts';
import { playFor, startRun } from '../../support/labs.ts';

const GREETING =
  'Hello from a driver that never waits for the wire.\nEach byte leaves when the UART asks for it.\nType something: ';

describe("the site's build", () => {
  const listing = findListing('by-interrupt');

  it('fails on a missing region, and names those that there are', () => {
    expect(() => excerptOf({ ...listing, region: 'uartstop' })).toThrow(/uart\.c has no region "uartstop".*driver/);
  });

  it('fails on a missing file, an unknown listing and a suggestion that no longer fits', () => {
    expect(() => excerptOf({ ...listing, file: 'gone.c' })).toThrow('no file gone.c');
    expect(() => findListing('nowhere')).toThrow('"nowhere"');
    expect(() => excerptOf({ ...listing, suggestion: { find: 'gone', replace: '' } })).toThrow('suggestion');
  });

  it('packs an image without loss', () => {
    const image = { kernel: Uint8Array.of(1), disk: Uint8Array.of(2), programs: { kernel: Uint8Array.of(3) } };
    expect(unpackImage(packImage(image))).toEqual(image);
  });
});

describe('a scenario', () => {
  const recipe = {
    ...listingRecipe(findListing('by-interrupt')),
    scenario: [{ wait: 'something: ' }, { type: 'héllo\r' }, { wait: 'héllo' }, { pause: 3 }, { paste: 'ok\x04' }],
  };

  it('types once the guest has printed what it waits for', () => {
    const run = startRun(recipe);
    expect(playFor(run, 1000)).toBe(`${GREETING}héllo\nok\nbye\n`);
    expect(run.machine.exitCode).toBe(0);
  });

  it('gives the same run however it is cut up', () => {
    const histories = [{}, { steps: 37 }, { time: 12_345 }].map(({ steps = Infinity, time = Infinity }) => {
      const run = startRun(recipe);
      const events = [];
      run.machine.observe((event) => events.push(`${event.step} ${event.time} ${event.type}`));
      while (run.state === 'running') run.advance({ steps: run.machine.steps + steps, time: run.machine.now + time });
      return events.join('\n');
    });
    expect(histories[0]).toContain('uart-receive');
    expect(new Set(histories).size).toBe(1);
  });
});
