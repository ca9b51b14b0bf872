import type { Writable } from 'node:stream';

const BATCH_BYTES = 64 * 1024;

/** Gathers small writes into batches, and tells the producer when to wait for a slow reader. */
export class Sink {
  /** Set once the stream can take no more, as when its reader has gone. */
  error: NodeJS.ErrnoException | undefined;
  private readonly stream: Writable;
  private readonly onFull: () => void;
  private batch = Buffer.allocUnsafe(2 * BATCH_BYTES);
  private length = 0;

  constructor(stream: Writable, onFull: () => void) {
    this.stream = stream;
    this.onFull = onFull;
    stream.on('error', (error) => {
      this.error ??= error;
    });
  }

  putByte(byte: number): void {
    this.reserve(1);
    this.batch[this.length++] = byte;
  }

  putText(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.batch.write(text, this.length);
  }

  get isEmpty(): boolean {
    return this.length === 0;
  }

  /** Resolves once the stream has taken the batch, or has failed. */
  flush(): Promise<void> {
    const bytes = Buffer.from(this.batch.subarray(0, this.length));
    this.length = 0;
    if (bytes.length === 0 || this.error) return Promise.resolve();
    return new Promise((resolve) => {
      this.stream.write(bytes, (error) => {
        this.error ??= error ?? undefined;
        resolve();
      });
    });
  }

  private reserve(bytes: number): void {
    if (this.length >= BATCH_BYTES) this.onFull();
    if (this.length + bytes > this.batch.length) this.batch = Buffer.concat([this.batch], 2 * (this.length + bytes));
  }
}
