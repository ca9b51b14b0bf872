import { describe, expect, it } from 'vitest';
import { formatDiagnostic } from '#emulator/toolchain/diagnostics.ts';
import { ERRORS, REFUSALS, WARNINGS } from './c-faulty-cases.ts';
import { parse, places } from './c-front.ts';
import { VALID_C } from './c-valid-cases.ts';

describe.each(Object.entries(VALID_C))('valid C draws no complaint: %s', (_, sources) => {
  it.each(sources)('%s', (source) => {
    const { unit, diagnostics } = parse(source);
    expect(diagnostics.map(formatDiagnostic)).toEqual([]);
    expect(unit).toBeDefined();
  });
});

describe.each([
  ['an error', ERRORS, false],
  ['a refusal', REFUSALS, false],
  ['a warning', WARNINGS, true],
])('%s is given once, at its column', (_, cases, compiles) => {
  it.each(cases)('$code: $source', ({ code, source, column }) => {
    const result = parse(source);
    expect(places(result)).toEqual([`1:${column} ${code}`]);
    expect(result.unit !== undefined).toBe(compiles);
    for (const { message } of result.diagnostics) expect(message).not.toMatch(/\{\w+\}/);
  });
});
