import { csrNumbers } from '../isa/csr-numbers.ts';
import { PAGE_MASK, PAGE_SIZE } from '../memory/layout.ts';
import { csrs } from './csrs.ts';
import type { Hart } from './hart.ts';
import { answer, toBigInt } from './int64.ts';
import { isPaged, rootTable, walk } from './page-walk.ts';

/** Ways to look at a hart that never disturb it: no trap, no A or D bit, no device access. */

export function peekCsr(hart: Hart, name: string): bigint | undefined {
  const csr = csrs[csrNumbers.get(name) ?? -1];
  if (!csr) return undefined;
  csr.read(hart);
  return toBigInt(answer[0], answer[1]);
}

/** The root of the page table that the hart fetches through, or undefined while its addresses are physical. */
export function activeRoot(hart: Hart): number | undefined {
  return isPaged(hart, hart.privilege) ? rootTable(hart) : undefined;
}

/** Translates as the hart would now, or through the page table at `root`, whatever the page's permissions. */
export function peekAddress(hart: Hart, virtual: bigint, root = activeRoot(hart)): number | undefined {
  if (root === undefined) return Number(BigInt.asUintN(64, virtual));
  const address = walk(hart, root, Number(BigInt.asIntN(32, virtual)), Number(BigInt.asIntN(32, virtual >> 32n)));
  return address < 0 ? undefined : address;
}

/** Undefined unless all of the bytes are mapped to RAM. */
export function peekBytes(
  hart: Hart,
  virtual: bigint,
  length: number,
  root = activeRoot(hart),
): Uint8Array | undefined {
  const { ram } = hart.platform;
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length; ) {
    const address = peekAddress(hart, virtual + BigInt(done), root);
    if (address === undefined) return undefined;
    const count = Math.min(length - done, PAGE_SIZE - (address & PAGE_MASK));
    if (!ram.contains(address, count)) return undefined;
    bytes.set(ram.readBytes(address, count), done);
    done += count;
  }
  return bytes;
}
