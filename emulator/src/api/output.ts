/** How many characters of output are kept at least. A guest may print for ever. */
const KEPT = 4 * 1024 * 1024;
/** The longest match that is sure to be found. Without a bound, every look would search all the output again. */
const LONGEST_MATCH = 16 * 1024;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** What a guest has printed, and how much of it has been waited for. */
export class Output {
  /** Bytes that are not text yet. Between runs, only the start of a character is left here. */
  pending: number[] = [];
  text: string = '';
  /** What no wait has used up: first the part in which no match can begin any more, then the rest. */
  private searched = '';
  private open = '';

  copy(): Output {
    return Object.assign(new Output(), this, { pending: [...this.pending] });
  }

  decode(): void {
    if (this.pending.length === 0) return;
    const fresh = decoder.decode(Uint8Array.from(this.pending.splice(0, wholeLength(this.pending))));
    this.text = bounded(this.text + fresh);
    this.open = bounded(this.open + fresh);
  }

  /** Uses up the output to the end of the first match, and gives it. */
  take(pattern: string | RegExp): string | undefined {
    const end = endOfMatch(this.open, pattern);
    const cut = end ?? Math.max(0, this.open.length - LONGEST_MATCH);
    const passed = this.searched + this.open.slice(0, cut);
    this.open = this.open.slice(cut);
    this.searched = end === undefined ? bounded(passed) : '';
    return end === undefined ? undefined : passed;
  }

  /** Lets the next wait, which may be for something else, search all that is not used up. */
  reopen(): void {
    [this.searched, this.open] = ['', this.searched + this.open];
  }
}

function bounded(text: string): string {
  return text.length > 2 * KEPT ? text.slice(-KEPT) : text;
}

function endOfMatch(text: string, pattern: string | RegExp): number | undefined {
  if (typeof pattern === 'string') {
    const start = text.indexOf(pattern);
    return start < 0 ? undefined : start + pattern.length;
  }
  // A copy, since a global pattern remembers where it last matched.
  const match = new RegExp(pattern).exec(text);
  return match ? match.index + match[0].length : undefined;
}

/** The length of the bytes without a last UTF-8 character that is still incomplete. */
function wholeLength(bytes: number[]): number {
  for (let have = 1; have <= Math.min(3, bytes.length); have++) {
    const leadingOnes = Math.clz32(~(bytes[bytes.length - have] << 24));
    if (leadingOnes !== 1) return leadingOnes > have ? bytes.length - have : bytes.length;
  }
  return bytes.length;
}
