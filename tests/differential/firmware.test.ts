import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWith } from '../support/describe-with.ts';
import { bootTrapline } from '../support/guest.ts';
import { referencePath } from '../support/references.ts';
import { scratchFolder } from '../support/scratch-folder.ts';

const scratch = scratchFolder();
const PROMPT = '\n=> ';

async function stopAutoboot(guest) {
  const banners = await guest.waitFor('Hit any key');
  await guest.command('', PROMPT);
  return banners;
}

describeWith(['opensbi', 'uboot'], "Debian's OpenSBI and U-Boot", () => {
  const images = { bios: referencePath('opensbi'), kernel: referencePath('uboot') };

  it('reach the prompt, answer version, read the disk, reset and power off', async () => {
    writeFileSync(scratch('disk'), Buffer.alloc(4096, 'sector data '));
    using guest = bootTrapline({ ...images, disk: scratch('disk'), memory: 256 });
    guest.type('\n');
    expect(await guest.waitFor(PROMPT)).toMatch(/OpenSBI v.*DRAM: +256 MiB/s);
    expect(await guest.command('version', PROMPT)).toMatch(/U-Boot 20\d\d.*gcc/s);
    expect(await guest.command('virtio scan; virtio read 84000000 0 1', PROMPT)).toContain('1 blocks read: OK');
    expect(await guest.command('md.b 84000000 10', PROMPT)).toContain('sector data sect');
    guest.type('reset\n\n');
    expect(await guest.waitFor(PROMPT)).toContain('OpenSBI v');
    guest.type('poweroff\n');
    expect(await guest.ended()).toMatchObject({ status: 0, stderr: '' });
  });

  it('start through fw_dynamic on three harts, with the timed UART', async () => {
    const bios = images.bios.replace('fw_jump', 'fw_dynamic');
    using guest = bootTrapline({ ...images, bios, harts: 3 }, '--uart', 'timed', '--plic', 'spec');
    expect(await stopAutoboot(guest)).toMatch(/HART Count +: 3/);
    expect(guest.stderr).toBe('');
  });
});
