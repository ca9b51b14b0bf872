import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootTrapline } from '../support/guest.ts';

// Upstream xv6 is not part of this project. XV6_BUILDS names a folder of xv6-YEAR/kernel/kernel and xv6-YEAR/fs.img.
const builds = process.env.XV6_BUILDS;
const FLAGS = {
  2020: ['--virtio', '1', '--pmp', '0'],
  2021: ['--virtio', '1'],
  2022: [],
  2024: [],
  2025: [],
  2026: [],
};

function boot(year, harts, ...flags) {
  const [kernel, disk] = ['kernel/kernel', 'fs.img'].map((file) => join(builds, `xv6-${year}`, file));
  return bootTrapline({ kernel, disk, harts }, ...FLAGS[year], ...flags);
}

async function expectWorkingShell(guest) {
  await guest.waitFor('init: starting sh\n$ ');
  await guest.command('echo written to disk > note', '$ ');
  expect(await guest.command('cat note | wc', '$ ')).toContain('1 3 16');
  expect(await guest.command('ls', '$ ')).toMatch(/README.*usertests.*note/s);
}

describe.skipIf(!builds)('upstream xv6 (set XV6_BUILDS to run these)', () => {
  for (const year of Object.keys(FLAGS)) {
    it.each([1, 3])(`of ${year} runs its shell on %i harts`, async (harts) => {
      using guest = boot(year, harts);
      await expectWorkingShell(guest);
    });
  }

  it('runs a command that was piped in before it booted', async () => {
    using guest = boot(2022, 1);
    guest.type('echo early | wc\n');
    await guest.waitFor('1 1 6');
  });

  it("of 2022 drowns in UART interrupts under the specification's PLIC, because it never reads ISR", async () => {
    using guest = boot(2022, 1, '--plic', 'spec', '--max-instructions', '700e6');
    const { status, stdout } = await guest.ended();
    expect(status).toBe(124);
    expect(stdout).toContain('xv6 kernel is booting');
    expect(stdout).not.toContain('$');
  });

  it.each(['instant', 'timed'])("of 2024 works under the specification's PLIC and the %s UART", async (uart) => {
    using guest = boot(2024, 3, '--plic', 'spec', '--uart', uart);
    await expectWorkingShell(guest);
  });
});
