import type { Hart } from '../../cpu/hart.ts';
import { decode, instructionLength } from '../../isa/codec.ts';
import { csrNumbers } from '../../isa/csr-numbers.ts';
import type { Machine } from '../../machine/machine.ts';
import { hex } from '../../numbers.ts';
import { toAddress } from '../info/symbols.ts';
import { type CodeMap, type Place, placeOf } from '../inspect/code-map.ts';
import { placeOfFrame, unwind } from '../inspect/stack.ts';
import type { CalledPlace } from './diagnosis.ts';
import type { Mark } from './mark.ts';

/** Names what a diagnosis points at. The kernel's symbols are read only when there is one. */
export class Places {
  private readonly machine: Machine;
  private readonly load: () => CodeMap;
  private loaded: CodeMap | undefined;

  constructor(machine: Machine, load: () => CodeMap) {
    this.machine = machine;
    this.load = load;
  }

  at(hart: Hart, pc: bigint): Place {
    const place = this.code.locate(hart, pc);
    // The hart may be under another page table by now, or under a broken one.
    return place.function ? place : this.inKernel(toAddress(pc));
  }

  /** `ra` names the caller until a function makes a call of its own, and means nothing in a trap vector. */
  ofMark({ hart: id, pc, returnAddress }: Mark): CalledPlace {
    const hart = this.machine.harts[id];
    const place = this.at(hart, pc);
    const caller = this.at(hart, BigInt.asUintN(64, returnAddress - 2n));
    const isVector = this.code.kernel.debug.symbol(place.function ?? '')?.kind === 'label';
    return isVector || !caller.function || caller.function === place.function ? place : { ...place, caller };
  }

  ofHart(hart: Hart): CalledPlace {
    const [frame, caller] = unwind(this.code, hart, 2);
    return { ...placeOfFrame(frame), ...(caller?.left === 'call' && { caller: placeOfFrame(caller) }) };
  }

  /** The kernel code that the hart's handler broke into, if it is in one. */
  interrupted(hart: Hart): Place | undefined {
    const frame = unwind(this.code, hart).find(({ left }) => left === 'trap');
    return frame && placeOfFrame(frame);
  }

  /** The first instruction in the kernel's functions that writes a CSR. */
  ofCsrWrite(name: string): Place | undefined {
    const { ram } = this.machine;
    const { symbols } = this.code.kernel.debug;
    const functions = symbols.filter(({ inCode, address, size }) => inCode && ram.contains(address, size));
    for (const { address, size } of functions.sort((a, b) => a.address - b.address)) {
      const offset = findCsrWrite(ram.readBytes(address, size), csrNumbers.get(name));
      if (offset !== undefined) return this.inKernel(address + offset);
    }
    return undefined;
  }

  /** `cons.lock`, `tickslock`, or `proc+0x168` when there are no types. */
  lockName(lock: bigint): string {
    const { debug } = this.code.kernel;
    const symbol = debug.symbolAt(toAddress(lock));
    if (!symbol) return hex(lock);
    const offset = toAddress(lock) - symbol.address;
    const type = debug.global(symbol.name)?.type;
    const member = type?.kind === 'struct' ? type.members.find((each) => each.offset === offset) : undefined;
    if (member?.type.kind === 'struct') return `${symbol.name}.${member.name}`;
    return offset === 0 ? symbol.name : `${symbol.name}+${hex(offset)}`;
  }

  private get code(): CodeMap {
    this.loaded ??= this.load();
    return this.loaded;
  }

  private inKernel(address: number): Place {
    return placeOf(BigInt.asUintN(64, BigInt(address)), { binary: this.code.kernel, address });
  }
}

function findCsrWrite(code: Uint8Array, csr: number | undefined): number | undefined {
  const view = new DataView(code.buffer, code.byteOffset, code.length);
  for (let offset = 0; offset + 4 <= code.length; offset += instructionLength(code[offset])) {
    const { name = '', imm, rs1 } = decode(view.getInt32(offset, true)) ?? {};
    if (name.startsWith('csrr') && imm === csr && (rs1 !== 0 || name.startsWith('csrrw'))) return offset;
  }
  return undefined;
}
