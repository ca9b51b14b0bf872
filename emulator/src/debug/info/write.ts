import { ADDRESS_KEYS, DEBUG_SECTION, DEBUG_VERSION, type DebugRecord } from './format.ts';

/** A record's two parts. Its JSON is pure ASCII, so its length in characters is its length in bytes. */
export function splitRecord<A>(record: DebugRecord<A>): { addresses: A[]; json: string } {
  const indices = new Map<A, number>();
  // Names from the program are the keys of `values`, and one of them may be `start`.
  const tables = new Set<unknown>();
  const json = JSON.stringify(record, function (this: unknown, key, value) {
    if (key === 'values') tables.add(value);
    if (value === undefined || !ADDRESS_KEYS.has(key) || tables.has(this)) return value;
    if (!indices.has(value)) indices.set(value, indices.size);
    return indices.get(value);
  });
  const ascii = json.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return { addresses: [...indices.keys()], json: ascii };
}

/** A record as assembly that GNU `as` takes too. The compiler appends `debugDirectives({ unit })` to its output. */
export function debugDirectives(record: DebugRecord<string>): string {
  const { addresses, json } = splitRecord(record);
  return [
    `\t.pushsection ${DEBUG_SECTION},"",@progbits`,
    `\t.4byte ${DEBUG_VERSION}, ${addresses.length}, ${json.length}`,
    ...addresses.map((address) => `\t.8byte ${address}`),
    `\t.ascii ${JSON.stringify(json)}`,
    '\t.popsection\n',
  ].join('\n');
}

/** A compiler's output without its records, which come last, their labels, `.file` and `.loc`: easier to read. */
export function withoutDebugDirectives(assembly: string): string {
  const [code] = assembly.split(`\t.pushsection ${DEBUG_SECTION},`, 1);
  const used = new Set(code.match(/\.L\w+\b(?!:)/g));
  return code.replace(/^\t\.(?:loc|file) \d.*\n|^(\.L\w+):\n/gm, (line, label) => (used.has(label) ? line : ''));
}
