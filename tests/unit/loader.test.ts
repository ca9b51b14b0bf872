import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ET, readElf } from '#emulator/elf/read.ts';
import { InputError } from '#emulator/machine/input-error.ts';
import { checkImageSize, loadImages } from '#emulator/machine/loader.ts';
import { MIB, RAM_BASE } from '#emulator/machine/map.ts';
import { asElf, rawKernelAddress } from '#emulator/machine/raw-image.ts';
import { resolveSettings } from '#emulator/machine/settings.ts';
import { assembleProgram } from '../support/assembly.ts';
import { ECHO, exitWith, rawImage } from '../support/run-guests.ts';
import { byteStore } from './devices/test-board.ts';

const SOURCE = 'j _start\n.data\n.globl tohost\ntohost: .dword 7\n.bss\nzeroed: .space 100000';
const kernel = assembleProgram(SOURCE);
const linkedAt = (base, source = SOURCE) => assembleProgram(source, { base: BigInt(base) });
const symbol = (name) => Number(readElf(kernel).symbols.find((entry) => entry.name === name).value);
const disk = new Uint8Array(1024);
const ram = byteStore(RAM_BASE, 4 * MIB);
const load = (images, memory = 4) => loadImages(images, resolveSettings({ memory }), ram);

function patched(change, image = kernel) {
  const copy = Buffer.from(image);
  change(copy);
  return copy;
}

describe('the loader', () => {
  it('copies the program, clears its bss, and finds tohost', () => {
    ram.bytes.fill(0xff);
    const boot = load({ kernel, disk });
    expect(boot).toEqual({ entry: RAM_BASE, tohost: symbol('tohost'), deviceTree: RAM_BASE + 2 * MIB });
    expect(ram.readBytes(boot.tohost, 1)[0]).toBe(7);
    expect(new Set(ram.readBytes(symbol('zeroed'), 100000))).toEqual(new Set([0]));
    expect([...ram.readBytes(boot.deviceTree, 4)]).toEqual([0xd0, 0x0d, 0xfe, 0xed]);
  });

  it('fits the device tree into the last page of a small machine', () => {
    expect(load({ kernel }, 1).deviceTree).toBe(RAM_BASE + MIB - 4096);
  });

  it('starts a kernel that is linked high at the place where it is loaded', () => {
    const text = 'SECTIONS { .text 0xffffffff80000000 : AT(0x80100000) { *(.text) } }';
    const high = assembleProgram('nop', { script: { path: 'high.ld', contents: text } });
    expect(load({ kernel: high }).entry).toBe(0x8010_0000);
  });

  it('starts firmware first, and tells it where the kernel is', () => {
    const { entry, a2 } = load({ bios: kernel, kernel: linkedAt(0x8020_0000) });
    expect(entry).toBe(RAM_BASE);
    expect(Buffer.from(ram.readBytes(a2, 24)).readUInt32LE(16)).toBe(0x8020_0000);
  });
});

describe('a raw image', () => {
  it.each([
    ['that ends without a loop', exitWith(0)],
    ['that jumps over a header', `j 1f\n .fill 60, 1, 0xff\n 1: ${ECHO}`],
    ['that is only a jump elsewhere', 'li t0, 0x80200000\n jr t0'],
  ])('%s loads and starts where it is put', (_, source) => {
    const raw = rawImage(source);
    const { entry } = load({ kernel: asElf(raw, 'kernel', RAM_BASE + MIB) });
    expect([entry, ram.readBytes(entry, raw.length)]).toEqual([RAM_BASE + MIB, raw]);
  });

  it('goes to the first 2 MiB boundary after the firmware', () => {
    const places = [undefined, kernel, linkedAt(RAM_BASE + 2 * MIB)].map(rawKernelAddress);
    expect(places).toEqual([RAM_BASE, RAM_BASE + 2 * MIB, RAM_BASE + 4 * MIB]);
  });

  it.each([
    ['text', Buffer.from('AAAA BBBB\n'.repeat(20))],
    ['a disk', disk],
    ['a gzipped kernel', gzipSync(kernel)],
    ['an ELF file without its first byte', kernel.subarray(1)],
  ])('is not taken for %s', (_, bytes) => {
    expect(() => asElf(bytes, 'kernel')).toThrow('The kernel is not an ELF file, nor a raw image');
  });

  it('is rarely taken for random bytes', () => {
    const isTaken = (_, seed) => {
      try {
        return asElf(createHash('shake256', { outputLength: 4096 }).update(String(seed)).digest(), 'kernel');
      } catch {
        return false;
      }
    };
    expect(Array.from({ length: 1000 }, isTaken).filter(Boolean).length).toBeLessThan(10);
  });
});

describe('bad input', () => {
  it.each([
    ['The kernel is an empty file.', { kernel: new Uint8Array() }],
    ['The disk is an empty file.', { kernel, disk: new Uint8Array() }],
    ['The kernel is not an ELF file.', { kernel: disk }],
    ['The firmware is not an ELF file.', { kernel, bios: disk }],
    ['The kernel and the disk are swapped', { kernel: disk, disk: kernel }],
    ['The disk is an ELF program', { kernel, disk: kernel }],
    ['The kernel is built for x86-64', { kernel: patched((elf) => elf.writeUInt16LE(62, 18)) }],
    ['The kernel is a 32-bit ELF file', { kernel: patched((elf) => elf.writeUInt8(1, 4)) }],
    ['object file that has not been linked', { kernel: patched((elf) => elf.writeUInt16LE(ET.REL, 16)) }],
    ['The kernel has no code or data', { kernel: patched((elf) => elf.writeUInt16LE(0, 56)) }],
    ['The kernel starts at 0x1000,', { kernel: patched((elf) => elf.writeUInt32LE(0x1000, 24)) }],
    ['The kernel is cut off: it has 70 bytes', { kernel: kernel.subarray(0, 70) }],
    ['The kernel loads at 0x10000 to', { kernel: linkedAt(0x10000) }],
    ['needs 9 MiB of memory, and the machine has 4.', { kernel: linkedAt(RAM_BASE + 8 * MIB, 'nop') }],
    ['leaves no room for the device tree', { kernel: linkedAt(RAM_BASE + 4 * MIB - 16, 'nop') }],
    ['The firmware and the kernel both load at 0x80000000.', { kernel, bios: kernel }],
    ['A loaded file and another image both load at', { kernel, extras: [{ bytes: disk, address: RAM_BASE }] }],
    ['The loaded file loads at 0x1000 to 0x1400,', { kernel, extras: [{ bytes: disk, address: 0x1000 }] }],
    ['The kernel starts at 0x1000, but', { kernel, entry: 0x1000 }],
  ])('is named: %s', (message, images) => {
    expect(() => load(images)).toThrow(message);
  });

  it('is refused by its size alone', () => {
    expect(() => checkImageSize('disk', 1024 * MIB)).not.toThrow();
    expect(() => checkImageSize('disk', 1024 * MIB + 1)).toThrow('larger than the limit of 1024 MiB');
  });

  it.each([
    [{ harts: 9 }, 'The harts setting must be a whole number from 1 to 8, not 9.'],
    [{ memory: 0.5 }, 'The memory setting must be a whole number from 1 to 1024, not 0.5.'],
    [{ uart: 'fast' }, 'The uart setting must be instant or timed, not "fast".'],
    [{ virtio: '1' }, 'The virtio setting must be 1 or 2, not "1".'],
  ])('in the settings %j is named', (settings, message) => {
    expect(() => resolveSettings(settings)).toThrow(message);
  });

  it('is called cut off, wherever the kernel is cut', () => {
    for (let length = 4; length < kernel.length; length += 7) {
      expect(() => load({ kernel: kernel.subarray(0, length) })).toThrow('cut off');
    }
  });

  it('gives a loaded program or one sentence, whichever bytes of a kernel are changed', () => {
    // The headers are at the start and the tables at the end.
    const place = fc.oneof(fc.nat(300), fc.integer({ min: kernel.length - 700, max: kernel.length - 1 }));
    const change = fc.tuple(place, fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255)));
    const outcomes = new Set();
    const property = fc.property(fc.array(change, { minLength: 1, maxLength: 6 }), (changes) => {
      const mutant = patched((elf) => changes.map(([at, byte]) => elf.writeUInt8(byte, at)));
      try {
        expect(ram.contains(load({ kernel: mutant }).entry, 2)).toBe(true);
        outcomes.add('loaded');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^The kernel [^\n{]+\.$/);
        expect(error.message).not.toMatch(/undefined|NaN|e\+/);
        outcomes.add(error.code);
      }
    });
    fc.assert(property, { seed: 243, numRuns: 1500 });
    expect([...outcomes]).toEqual(expect.arrayContaining(['loaded', 'elf-damaged', 'segment-outside-ram']));
  });
});
