import { DEBUG_VERSION, type DebugRecord, type LineSequence, RECORD_HEADER_SIZE } from './format.ts';

/** Where a record lies in its section. */
interface RawRecord {
  version: number;
  start: number;
  addressCount: number;
  json: Uint8Array;
  end: number;
}

/** The records of a debug section, up to the first that does not fit in it. */
export function rawRecords(section: Uint8Array): RawRecord[] {
  const view = new DataView(section.buffer, section.byteOffset, section.length);
  const records: RawRecord[] = [];
  for (let start = 0; start + RECORD_HEADER_SIZE <= section.length; ) {
    const [version, addressCount, length] = [0, 4, 8].map((field) => view.getUint32(start + field, true));
    const end = start + RECORD_HEADER_SIZE + 8 * addressCount + length;
    if (end > section.length || length === 0) break;
    records.push({ version, start, addressCount, json: section.subarray(end - length, end), end });
    start = end;
  }
  return records;
}

/**
 * Hands each record to `use`, with a function that turns one of its addresses into the offset of that address in the
 * section. Debug information is a help and no more, so a record that is damaged or of another version is passed over.
 */
export function forEachRecord(
  section: Uint8Array,
  use: (record: DebugRecord<number>, slotOf: (address: number) => number) => void,
): void {
  const decoder = new TextDecoder();
  for (const { version, start, addressCount, json } of rawRecords(section)) {
    if (version !== DEBUG_VERSION) continue;
    try {
      use(JSON.parse(decoder.decode(json)), (index) => {
        if (!Number.isInteger(index) || index < 0 || index >= addressCount) throw new RangeError('no such address');
        return start + RECORD_HEADER_SIZE + 8 * index;
      });
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof TypeError || error instanceof RangeError)) throw error;
    }
  }
}

/** A sequence's rows, with offsets from its start. */
export function rowsOf({ rows }: LineSequence<unknown>): { line: number; offset: number; size: number }[] {
  if (!rows.every(Number.isSafeInteger)) throw new TypeError('a row is not a number');
  const result = [];
  for (let [i, line, offset] = [0, 0, 0]; i + 1 < rows.length; i += 2) {
    line += rows[i];
    result.push({ line, offset, size: rows[i + 1] });
    offset += rows[i + 1];
  }
  return result;
}
