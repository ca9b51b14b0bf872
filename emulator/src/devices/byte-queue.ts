/** First in, first out, in a ring that grows as needed. */
export class ByteQueue {
  length = 0;
  private ring = new Uint8Array(16);
  private head = 0;

  push(byte: number): void {
    if (this.length === this.ring.length) this.assign(this.toBytes());
    this.ring[(this.head + this.length++) % this.ring.length] = byte;
  }

  /** For this and `shift`, the queue must not be empty. */
  first(): number {
    return this.ring[this.head];
  }

  shift(): number {
    const byte = this.first();
    this.head = (this.head + 1) % this.ring.length;
    this.length--;
    return byte;
  }

  clear(): void {
    this.length = 0;
  }

  /** The oldest `count` bytes, oldest first. */
  toBytes(count = this.length): Uint8Array {
    const bytes = new Uint8Array(Math.min(count, this.length));
    for (let i = 0; i < bytes.length; i++) bytes[i] = this.ring[(this.head + i) % this.ring.length];
    return bytes;
  }

  /** Replaces the contents, and leaves room for as much again. */
  assign(bytes: ArrayLike<number>): void {
    this.ring = new Uint8Array(Math.max(16, bytes.length * 2));
    this.ring.set(bytes);
    this.head = 0;
    this.length = bytes.length;
  }
}
