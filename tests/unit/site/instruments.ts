import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { kernel } from '#content/labs/programs.ts';
import { readDebugInfo } from '#emulator/debug/info/index.ts';
import { RAM_BASE } from '#emulator/machine/map.ts';
import { buildImage } from '#site/build/programs.ts';
import { programRecipe } from '#site/labs/listing.ts';
import { Run } from '#site/labs/run.ts';

const kinds = readdirSync('src/instruments').filter((kind) => existsSync(`src/instruments/${kind}/probe.ts`));
const probes = new Map();
for (const kind of kinds) probes.set(kind, await import(`#site/instruments/${kind}/probe.ts`));

/** A program on a machine, with a way to attach any instrument's probe as the page's worker does. */
export function benchFor(program, change = {}, image = buildImage({ ...programRecipe(program), ...change })) {
  const run = new Run(image, { ...programRecipe(program), ...change });
  const target = { run, image, debug: readDebugInfo(image.kernel) };
  const open = ({ kind, options }) => probes.get(kind).attach(target, options);
  return { ...target, session: run.session, machine: run.machine, open };
}

/** The book's kernel, with `typed` to be typed at its first prompt. */
export function kernelBench(typed = '', change = {}) {
  return benchFor(kernel, { scenario: [{ wait: '$ ' }, { type: typed, gap: 1 }], ...change });
}

/** The book's kernel as another compiler would give it, with its debug section out of reach under another name. */
export function untypedKernelBench() {
  const image = buildImage(programRecipe(kernel));
  const elf = Buffer.from(image.kernel);
  for (let at = 0; at >= 0; at = elf.indexOf('.debug_', at + 1)) if (at > 0) elf.write('.other_', at);
  return benchFor(kernel, {}, { kernel: new Uint8Array(elf), disk: image.disk });
}

/** All of a machine's state, in a form that is quick to compare. */
export function stateOf(machine) {
  const { ram: _, disk, ...state } = machine.snapshot();
  const hash = createHash('sha1').update(machine.ram.readBytes(RAM_BASE, machine.settings.memory << 20));
  for (const page of disk.flat()) if (page) hash.update(page);
  return { ...state, memory: hash.digest('hex') };
}
