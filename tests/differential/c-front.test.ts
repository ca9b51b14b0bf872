import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readElf } from '#emulator/elf/read.ts';
import { alignOf, sizeOf } from '#emulator/toolchain/c/types.ts';
import { describeWith } from '../support/describe-with.ts';
import { binutil } from '../support/references.ts';
import { scratchFolder } from '../support/scratch-folder.ts';
import { ERRORS, REFUSALS, WARNINGS } from '../unit/c-front/c-faulty-cases.ts';
import { parse } from '../unit/c-front/c-front.ts';
import { INITIALIZERS } from '../unit/c-front/c-initializer-cases.ts';
import { VALID_C } from '../unit/c-front/c-valid-cases.ts';
import { EXPANSIONS } from '../unit/c-front/preprocessor-cases.ts';

const inScratch = scratchFolder();

/** Runs GCC once over many sources. `complaints(i)` are its errors and warnings for the i-th. */
function gccOn(sources, flags) {
  const names = sources.map((_, i) => `${i}.c`);
  for (const [i, source] of sources.entries()) writeFileSync(inScratch(names[i]), `${source}\n`);
  const args = ['-march=rv64imac', '-mabi=lp64', '-ffreestanding', ...flags, ...names];
  const { stdout, stderr } = spawnSync(binutil('gcc'), args, {
    cwd: inScratch(''),
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  const complaints = (i) => stderr.match(new RegExp(`^${i}\\.c:.* (error|warning): .*`, 'gm')) ?? [];
  return { stdout, complaints };
}

const INTEGERS = { _Bool: 1, char: 8, short: 16, int: 32, 'unsigned long': 64 };
const attribute = fc
  .constantFrom('', '', '', '', 'packed', 'aligned(2)', 'aligned(16)')
  .map((text) => `__attribute__((${text}))`);
const member = fc
  .tuple(
    fc.constantFrom(...Object.entries(INTEGERS)),
    fc.constantFrom('plain', 'array', 'bits', 'bits', 'gap'),
    fc.nat(64),
    attribute,
  )
  .map(([[type, bits], kind, size, extra]) => (name) => {
    if (kind === 'gap') return `${type} : ${size % 3 && size % bits};`;
    if (kind === 'bits') return `${type} ${name} : ${(size % bits) + 1} ${extra};`;
    return `${type} ${name}${kind === 'array' ? `[${size % 4}]` : ''} ${extra};`;
  });
const record = fc
  .tuple(
    fc.constantFrom('', '', '', '1', '2', '4'),
    fc.constantFrom('struct', 'struct', 'union'),
    fc.array(member, { maxLength: 6 }),
    attribute,
  )
  .map(([pack, keyword, members, extra]) => {
    const body = members.map((declare, i) => declare(`m${i}`)).join(' ');
    return (name) => `#pragma pack(${pack})\ntypedef ${keyword} { ${body} } ${extra} ${name}; ${name} ${name}_;`;
  });

/** C that fails to compile unless GCC lays the record out as we do. A bit-field is found by the first bit that it sets. */
function layoutChecks(name, type) {
  const checks = [`_Static_assert(sizeof(${name}) == ${sizeOf(type)} && _Alignof(${name}) == ${alignOf(type)}, "");`];
  for (const { name: field, offset, bitField } of type.definition.members) {
    if (!bitField) {
      checks.push(`_Static_assert(__builtin_offsetof(${name}, ${field}) == ${offset}, "");`);
      continue;
    }
    const bit = offset * 8 + bitField.bitOffset;
    const overlay = `union { unsigned char bytes[sizeof(${name})]; ${name} r; } u = { { 0 } }`;
    checks.push(
      `void ${name}_${field}(void) { ${overlay}; u.r.${field} = 1; if (u.bytes[${bit >> 3}] != ${1 << (bit & 7)}) misplaced(); }`,
    );
  }
  return checks.join(' ');
}

describeWith(['gcc'], "the compiler's front end agrees with GCC", () => {
  it('on what is valid, and on every constant and type in it', () => {
    const sources = Object.values(VALID_C).flat();
    const { complaints } = gccOn(sources, ['-fsyntax-only']);
    expect(sources.flatMap((source, i) => complaints(i).map((text) => `${source}: ${text}`))).toEqual([]);
  });

  it('on what is an error, and what is only a warning', () => {
    const cases = [...ERRORS, ...REFUSALS, ...WARNINGS];
    const { complaints } = gccOn(
      cases.map(({ source }) => source),
      ['-S'],
    );
    const disagreements = cases.filter(
      (each, i) => complaints(i).some((text) => text.includes('error:')) !== ERRORS.includes(each),
    );
    expect(disagreements).toEqual([]);
  });

  it('on what macros expand to', () => {
    const { stdout } = gccOn(
      EXPANSIONS.map(([source]) => `${source}\n@`),
      ['-E', '-P'],
    );
    const outputs = stdout.split('@').map((text) => text.replace(/\s+/g, ' ').trim());
    expect(outputs.slice(0, -1)).toEqual(EXPANSIONS.map(([, expected]) => expected));
  });

  it('on the bytes that initialisers make', () => {
    gccOn(
      INITIALIZERS.map(([source]) => source),
      ['-c', '-fdata-sections', '-msmall-data-limit=0'],
    );
    const images = INITIALIZERS.map((_, i) => {
      const { sections } = readElf(readFileSync(inScratch(`${i}.o`)));
      return Buffer.from(sections.find(({ name }) => name === '.data.x').data).toString('hex');
    });
    expect(images).toEqual(INITIALIZERS.map(([, hex]) => hex));
  });

  it('on the layout of random structs and unions', () => {
    const settings = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) };
    const records = fc.sample(record, settings).map((declare, i) => declare(`r${i}`));
    const { globals } = parse(records.join('\n')).unit;
    const lines = records.map((text, i) => `${text} ${layoutChecks(`r${i}`, globals[i].type)}`);
    const source = `void misplaced(void) __attribute__((error("")));\n${lines.join('\n')}`;
    const errors = gccOn([source], ['-S', '-O1', '-w']).complaints(0);
    expect(errors.map((text) => records[(Number(text.split(':')[1]) - 3) / 2] ?? text)).toEqual([]);
  });
});
