/** Works out a file's encoding from its bytes. */

const UNDECODABLE = '\ufffd';
/** No byte below this is part of a GBK or UTF-8 character, so the runs between such bytes can be judged one by one. */
const FIRST_IN_RUN = 0x30;
/** GBK often passes for UTF-8's two-byte characters, but hardly ever for longer ones, or for an accent within a word. */
const SURELY_UTF8 = /[\u0800-\uffff]|[a-z][à-åç-úü]|[à-åç-úü][a-z]/;
const TWO_HAN = /[\u4e00-\u9fff]{2}/;
/** Of UTF-8's two-byte characters, those of living alphabets: Latin, Greek, Cyrillic, Armenian, Hebrew and Arabic. */
const EVERYDAY = /^[\u00a0-\u013e\u0141-\u017fƠơƯư\u0384-\u03ce\u0400-\u045f\u0531-\u0587\u05d0-\u05ea\u0600-\u06ff]+$/;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

interface Run {
  start: number;
  bytes: Uint8Array;
  kind: 'utf-8' | 'either' | 'legacy';
}

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  // Source is mostly ASCII, so without a mark the zero bytes gather on one side of each pair.
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (odd > sample.length / 8 && even < odd / 8) return 'utf-16le';
  if (even > sample.length / 8 && odd < even / 8) return 'utf-16be';
  return undefined;
}

/** Most Western text is also valid GBK, but there an accented letter stands alone among ASCII ones. */
function looksChinese(runs: Run[]): boolean {
  let lead = 0;
  for (const { bytes } of runs) {
    for (let i = 0; i < bytes.length; i++) if (bytes[i] >= 0x80) lead += bytes[++i] >= 0x80 ? 1 : -1;
  }
  return lead > 0;
}

function kindOf(bytes: Uint8Array): Run['kind'] {
  const text = utf8.decode(bytes);
  if (text.includes(UNDECODABLE)) return TWO_HAN.test(text) ? 'utf-8' : 'legacy';
  return SURELY_UTF8.test(text) ? 'utf-8' : 'either';
}

/** The runs that are not all ASCII. */
function runsOf(file: Uint8Array): Run[] {
  const runs: Run[] = [];
  for (let start = 0, end = 0; start < file.length; start = ++end) {
    let bits = 0;
    while (file[end] >= FIRST_IN_RUN) bits |= file[end++];
    if (bits < 0x80) continue;
    const bytes = file.subarray(start, end);
    runs.push({ start, bytes, kind: kindOf(bytes) });
  }
  return runs;
}

/** UTF-8, with any byte that has no place in it read as Windows-1252. */
function withStrays(bytes: Uint8Array, western: TextDecoder): string {
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    const length = Math.max(1, Math.clz32(~bytes[at] << 24));
    const character = utf8.decode(bytes.subarray(at, at + length));
    const isStray = character.includes(UNDECODABLE);
    text += isStray ? western.decode(bytes.subarray(at, at + 1)) : character;
    at += isStray ? 1 : length;
  }
  return text;
}

/** A file in a legacy encoding, or a UTF-8 one into which some legacy text was pasted. */
function decodeMixed(file: Uint8Array): string {
  const runs = runsOf(file);
  const legacy = runs.filter(({ kind }) => kind === 'legacy');
  const gbk = looksChinese(legacy) ? new TextDecoder('gb18030') : undefined;
  const western = new TextDecoder('windows-1252');
  const evidence = runs.reduce((sum, { kind }) => sum + { 'utf-8': 4, either: 1, legacy: -4 }[kind], 0);
  let text = '';
  let at = 0;
  for (const { start, bytes, kind } of runs) {
    const isGbk = gbk && (kind === 'legacy' || (kind === 'either' && evidence <= 0));
    text += utf8.decode(file.subarray(at, start)) + (isGbk ? gbk.decode(bytes) : withStrays(bytes, western));
    at = start + bytes.length;
  }
  return text + utf8.decode(file.subarray(at));
}

/** Common words such as 状态 and 系统 are valid UTF-8 in GBK, where they spell words of no alphabet. */
function onlyPassesForUtf8(text: string): boolean {
  const words = text.match(/\P{ASCII}+/gu) ?? [];
  // Both bytes of a common Chinese character are above 0xa0.
  const couldBeHan = (letter: string): boolean => letter < '\u0800' && (letter.charCodeAt(0) & 0x3f) > 0x20;
  return (
    words.some((word) => word.length > 1 && !EVERYDAY.test(word)) && words.every((word) => [...word].every(couldBeHan))
  );
}

export function decodeBytes(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    const isSettled = text.length === bytes.length || bytes[0] === 0xef;
    return !isSettled && onlyPassesForUtf8(text) ? new TextDecoder('gb18030').decode(bytes) : text;
  } catch {
    return decodeMixed(bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes);
  }
}
