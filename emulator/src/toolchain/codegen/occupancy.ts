/** Which machine registers are taken at each point of a function: a segment tree of register masks. */
export class Occupancy {
  private readonly leaves: number;
  /** Registers taken at every point under a node. */
  private readonly throughout: Int32Array;
  /** Registers that this node, or one under it, has in `throughout`. */
  private readonly somewhere: Int32Array;

  constructor(pointCount: number) {
    this.leaves = 2 ** Math.ceil(Math.log2(pointCount));
    this.throughout = new Int32Array(2 * this.leaves);
    this.somewhere = new Int32Array(2 * this.leaves);
  }

  /** `ranges` is pairs of first and last point. */
  take(ranges: readonly number[], mask: number): void {
    for (let index = 0; index < ranges.length; index += 2) {
      const [first, last] = [ranges[index] + this.leaves, ranges[index + 1] + this.leaves];
      for (let low = first, high = last + 1; low < high; low >>= 1, high >>= 1) {
        if (low & 1) this.fill(low++, mask);
        if (high & 1) this.fill(--high, mask);
      }
      for (let low = first >> 1, high = last >> 1; low > 0; low >>= 1, high >>= 1) {
        this.somewhere[low] |= mask;
        this.somewhere[high] |= mask;
      }
    }
  }

  /** The registers that are taken at any point of the ranges. */
  takenIn(ranges: readonly number[]): number {
    let mask = 0;
    for (let index = 0; index < ranges.length; index += 2) {
      const [first, last] = [ranges[index] + this.leaves, ranges[index + 1] + this.leaves];
      for (let low = first, high = last + 1; low < high; low >>= 1, high >>= 1) {
        if (low & 1) mask |= this.somewhere[low++];
        if (high & 1) mask |= this.somewhere[--high];
      }
      for (let low = first >> 1, high = last >> 1; low > 0; low >>= 1, high >>= 1) {
        mask |= this.throughout[low] | this.throughout[high];
      }
    }
    return mask;
  }

  private fill(node: number, mask: number): void {
    this.throughout[node] |= mask;
    this.somewhere[node] |= mask;
  }
}
