import type { Hart } from '../../cpu/hart.ts';
import { isPaged, rootTable } from '../../cpu/page-walk.ts';
import { activeRoot, peekAddress } from '../../cpu/peek.ts';
import { PRIVILEGE } from '../../isa/privileged.ts';
import { PAGE_MASK, PAGE_SIZE } from '../../memory/layout.ts';

/** Memory as seen through one page table, or through none. Looking never disturbs the machine. */
export class AddressSpace {
  readonly hart: Hart;
  readonly root: number | undefined;

  constructor(hart: Hart, root: number | undefined) {
    this.hart = hart;
    this.root = root;
  }

  /** What the hart sees now. */
  static of(hart: Hart): AddressSpace {
    return new AddressSpace(hart, activeRoot(hart));
  }

  /** What its supervisor and user modes see, even while it is in machine mode. */
  static below(hart: Hart): AddressSpace {
    return new AddressSpace(hart, isPaged(hart, PRIVILEGE.S) ? rootTable(hart) : undefined);
  }

  physical(virtual: bigint): number | undefined {
    return this.root === undefined ? Number(BigInt.asUintN(64, virtual)) : peekAddress(this.hart, virtual, this.root);
  }

  /** Stops short at the first page that is not RAM. */
  bytes(virtual: bigint, length: number): Uint8Array {
    const { ram } = this.hart.platform;
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const address = this.physical(virtual + BigInt(done));
      if (address === undefined || !ram.contains(address, 1)) return bytes.subarray(0, done);
      const count = Math.min(length - done, PAGE_SIZE - (address & PAGE_MASK));
      bytes.set(ram.readBytes(address, count), done);
      done += count;
    }
    return bytes;
  }

  unsigned(virtual: bigint, size: number): bigint | undefined {
    const bytes = this.bytes(virtual, size);
    return bytes.length < size ? undefined : bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  }

  /** The instruction at an address, in the low bits of a word. */
  instruction(virtual: bigint): number | undefined {
    const word = this.unsigned(virtual, 4) ?? this.unsigned(virtual, 2);
    return word === undefined ? undefined : Number(word) | 0;
  }
}
