/** How much of the console goes back in time with the machine. */
const TAIL_BYTES = 32 * 1024;
/** Output that nobody takes is dropped beyond this. */
export const TRANSCRIPT_BYTES = 1024 * 1024;
const NEWLINE = 10;

export interface TranscriptState {
  /** Bytes printed since power-on. */
  length: number;
  tail: Uint8Array;
}

/** How to bring a screen up to date. */
export interface ScreenUpdate {
  /** The screen must be wiped first: some of what it shows has not been printed yet. */
  clear: boolean;
  bytes: Uint8Array;
}

/** The end of what the guest has printed so far, wherever in time "so far" is. */
export class Transcript {
  private readonly buffer = new Uint8Array(TRANSCRIPT_BYTES);
  private held = 0;
  private length = 0;
  /** The length that the screen shows, or -1 if it shows a future that has been discarded. */
  private shown = 0;
  private saved?: TranscriptState;

  /** How many bytes have been printed since the last `take`. */
  get waiting(): number {
    return Math.max(0, this.length - this.shown);
  }

  /** The latest text, without taking it. */
  get tail(): Uint8Array {
    return this.last(TAIL_BYTES);
  }

  push(byte: number): void {
    if (this.held === this.buffer.length) {
      this.held /= 2;
      this.buffer.copyWithin(0, this.held);
    }
    this.buffer[this.held++] = byte;
    this.length++;
    this.saved = undefined;
  }

  take(): ScreenUpdate {
    const added = this.length - this.shown;
    const clear = this.shown < 0 || added < 0 || added > this.held;
    this.shown = this.length;
    if (!clear) return { clear, bytes: this.last(added) };
    const { tail } = this;
    // A cut may fall inside a character or an escape sequence.
    return { clear, bytes: tail.length < this.length ? tail.slice(tail.indexOf(NEWLINE) + 1) : tail };
  }

  /** What is printed from here on may differ from what was printed before. */
  branch(): void {
    if (this.shown > this.length) this.shown = -1;
  }

  save(): TranscriptState {
    this.saved ??= { length: this.length, tail: this.tail };
    return this.saved;
  }

  restore(state: TranscriptState): void {
    this.buffer.set(state.tail);
    this.held = state.tail.length;
    this.length = state.length;
    this.saved = state;
  }

  private last(count: number): Uint8Array {
    return this.buffer.slice(Math.max(0, this.held - count), this.held);
  }
}
