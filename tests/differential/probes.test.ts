import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../support/describe-with.ts';
import { gcc } from '../support/gcc.ts';
import { bootQemu, bootTrapline } from '../support/guest.ts';
import { scratchFolder } from '../support/scratch-folder.ts';

const scratch = scratchFolder();
const SOURCES = fileURLToPath(new URL('probes', import.meta.url));
const DISK = Uint8Array.from({ length: 16 * 512 }, (_, at) => 1 + (at >> 9));

// Where QEMU 7.2 gives something else, as [fact, our value, the rule that we follow]. Later QEMUs mend some of these.
const PROBES = [
  { name: 'uart', input: 'the quick brown fox jumps over the lazy dog\n' },
  {
    name: 'plic',
    departures: [['an enable write updates the pin', 'a00', 'a pin shows every enabled, pending source at all times']],
  },
  { name: 'clint', harts: 2 },
  {
    name: 'traps',
    departures: [
      ['mtval of ebreak is its address', '1', 'mtval may be 0 or the address, and Spike gives the address'],
      ['MPRV after mret to S', '0', 'a return to a lower mode clears MPRV'],
      ['AMO to nowhere', '7', 'an AMO takes store faults, never load faults'],
      ['misaligned AMO', '6', 'a misaligned AMO counts as a store'],
      ['first of five interrupts', '8000000000000003', 'MSI outranks MTI'],
      ['first of four', '8000000000000007', 'MTI outranks SEI'],
      ['first of three', '8000000000000009', 'SEI outranks SSI'],
    ],
  },
  {
    name: 'csrs',
    departures: [
      ['bits of mepc', 'fffffffffffffffe', 'bit 0 of mepc is always 0'],
      ['bits of sepc', 'fffffffffffffffe', 'bit 0 of sepc is always 0'],
      ['stvec after an address that is not a multiple of 4', '80002000', 'a reserved mode may become any legal one'],
      ['delegating ecall from M', '0', 'bit 11 of medeleg is always 0'],
      ['csrrs of a register that holds 0 on it', '2', 'only x0 makes csrrs a pure read'],
    ],
  },
  {
    name: 'paging',
    departures: [['a table that lies nowhere', '5', 'a page table that cannot be read is an access fault']],
  },
  { name: 'wide' },
  ...[1, 2].map((virtio) => ({
    name: 'virtio',
    virtio,
    departures: [['its base', 'ffffffffffffffff', 'a shared region that is not there has a base of all ones']],
  })),
];

function build(name) {
  gcc(['-O1', '-T', 'probe.ld', 'start.S', 'probe.c', `${name}.c`, '-o', scratch(name)], SOURCES);
  return scratch(name);
}

/** What a probe noted, by name. */
async function factsFrom(started, input) {
  using guest = started;
  if (input) {
    await guest.waitFor('ready\n');
    guest.type(input);
  }
  const { status, stdout } = await guest.ended();
  const facts = [...stdout.matchAll(/^(.+) = (\w+)$/gm)].map(([, name, value]) => [name, value]);
  expect(status).toBe(0);
  expect(facts.length).toBeGreaterThan(10);
  expect(new Set(facts.map(([name]) => name)).size).toBe(facts.length);
  return Object.fromEntries(facts);
}

describeWith(['gcc', 'qemu'], 'probe programs', () => {
  for (const { name, input, departures = [], harts, virtio } of PROBES) {
    describe(`${name} ${virtio ?? ''}`.trim(), () => {
      let [ours, qemu] = [{}, {}];
      beforeAll(async () => {
        const disk = virtio && scratch('disk');
        if (disk) writeFileSync(disk, DISK);
        const options = { kernel: build(name), harts, virtio, disk };
        [ours, qemu] = await Promise.all([bootTrapline, bootQemu].map((boot) => factsFrom(boot(options), input)));
        if (disk) expect(readFileSync(disk).equals(DISK)).toBe(true);
      });

      it('prints the same on trapline run and on QEMU', () => {
        expect(ours).toEqual({ ...qemu, ...Object.fromEntries(departures.map(([fact]) => [fact, ours[fact]])) });
      });

      for (const [fact, value, rule] of departures) {
        it(`follows the specification rather than QEMU 7.2: ${rule}`, () => expect(ours[fact]).toBe(value));
      }
    });
  }

  it('runs a program linked with -Ttext alone, whose ELF headers lie below RAM', async () => {
    gcc(
      ['-O1', '-Wl,--no-relax', '-Ttext=0x80000000', 'start.S', 'probe.c', 'csrs.c', '-o', scratch('plain')],
      SOURCES,
    );
    expect(await factsFrom(bootTrapline({ kernel: scratch('plain') }))).toHaveProperty('bits of mie', 'aaa');
  });

  it('changes the gateway, the claim and the completion under --plic spec, and nothing else', async () => {
    const kernel = build('plic');
    const [qemuLike, spec] = await Promise.all(
      ['qemu', 'spec'].map((mode) => factsFrom(bootTrapline({ kernel }, '--plic', mode))),
    );
    expect(Object.fromEntries(Object.entries(spec).filter(([fact, value]) => qemuLike[fact] !== value))).toEqual({
      'pending after completing with the line high': '400',
      'pending when raised again during a claim': '0',
      'a claim under the threshold': 'a',
      'a claim after completing while disabled': '0',
      'pending after an IER write that changes nothing': '400',
      'pending after an LSR read': '400',
      'pending after an LCR write': '400',
    });
  });
});
