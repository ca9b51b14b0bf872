import { pack } from '../cpu/decoded.ts';
import type { AtomicOperation } from '../cpu/execute/atomic.ts';
import { accessSize, type Instruction, instructions, type Mnemonic } from '../isa/instructions.ts';
import {
  CODE_GRANULE_SHIFT,
  DATA_ENTRIES,
  DATA_ENTRY,
  DATA_ENTRY_SHIFT,
  PAGE_MASK,
  PAGE_SHIFT,
  RAM,
  RAM_BASE,
  TLB_DATA,
  WORD,
  WRITABLE_PAGES,
} from '../memory/layout.ts';
import type { Ram } from '../memory/ram.ts';
import { tellWatcher } from './emit-watch.ts';
import type { Emitter } from './emitter.ts';
import type { MemoryOp, PlainOp } from './opcodes.ts';
import type { Step } from './region.ts';

const LOADS: Partial<Record<Mnemonic, MemoryOp>> = {
  lb: 'i64.load8_s',
  lh: 'i64.load16_s',
  lw: 'i64.load32_s',
  ld: 'i64.load',
  lbu: 'i64.load8_u',
  lhu: 'i64.load16_u',
  lwu: 'i64.load32_u',
};
const STORES: Partial<Record<Mnemonic, MemoryOp>> = {
  sb: 'i64.store8',
  sh: 'i64.store16',
  sw: 'i64.store32',
  sd: 'i64.store',
};
/** An operation on the old value and the register, or the comparison under which the old value stays. */
const ATOMICS: Record<Exclude<AtomicOperation, 'swap'>, { combine: PlainOp } | { keepIf: PlainOp }> = {
  add: { combine: 'i64.add' },
  xor: { combine: 'i64.xor' },
  and: { combine: 'i64.and' },
  or: { combine: 'i64.or' },
  min: { keepIf: 'i64.lt_s' },
  max: { keepIf: 'i64.gt_s' },
  minu: { keepIf: 'i64.lt_u' },
  maxu: { keepIf: 'i64.gt_u' },
};

/** The wider a span, the likelier it is to cross a page, which sends all of its accesses to the interpreter. */
export const WIDEST_SPAN = 320;

const isAtomic = (name: Mnemonic): boolean => instructions[name].format.endsWith(',(rs1)');
export const accessesMemory = ({ name }: Instruction): boolean => name in LOADS || name in STORES || isAtomic(name);

/** Bytes at offsets from a base register, which one TLB check vouches for. */
interface Span {
  base: number;
  start: number;
  end: number;
  write: boolean;
  checked?: boolean;
}

/** Translates loads, stores and atomics. Whatever misses the TLB is left to the interpreter. */
export class MemoryEmitter {
  private readonly out: Emitter;
  private readonly ram: Ram;
  private readonly spans = new Map<Instruction, Span>();

  constructor(out: Emitter, ram: Ram) {
    this.out = out;
    this.ram = ram;
  }

  loadTlb(): void {
    this.out.field(WORD.dataTlb).set(this.out.local('tlb', 'i32'));
  }

  /** Lets neighbouring accesses through one register, such as those that save a stack frame, share a check. */
  planBlock(steps: readonly Step[]): void {
    const { sharesChecks, checksCodeMap } = this.out.style;
    const widest = sharesChecks ? WIDEST_SPAN : 0;
    const open = new Map<number, Span>();
    for (const { instruction, reachesDevice } of steps) {
      if (!instruction || reachesDevice) continue;
      const { name, rs1: base, rd, imm } = instruction;
      const write = name in STORES;
      if (name in LOADS || (write && !checksCodeMap)) {
        const end = imm + accessSize(name);
        let span = open.get(base);
        if (!span || Math.max(span.end, end) - Math.min(span.start, imm) > widest) {
          span = { base, start: imm, end, write };
          open.set(base, span);
        }
        span.start = Math.min(span.start, imm);
        span.end = Math.max(span.end, end);
        span.write ||= write;
        this.spans.set(instruction, span);
      }
      open.delete(rd);
    }
  }

  emit(instruction: Instruction): void {
    const { out } = this;
    const { name, rd, rs1, rs2, imm } = instruction;
    const [load, store] = [LOADS[name], STORES[name]];
    if (!load && !store) {
      this.emitAtomic(instruction);
      return;
    }
    const span = this.spans.get(instruction);
    const host = out.local(span ? `host ${rs1}` : 'host', 'i32');
    const physical = out.style.physical && span !== undefined;
    if (!span) this.checkAligned({ base: rs1, start: imm, end: imm + accessSize(name), write: true }, host);
    else if (!span.checked && physical) this.checkPhysical(span, host);
    else if (!span.checked) this.check(span, span.write ? DATA_ENTRY.writeTag : DATA_ENTRY.readTag, host);
    const offset = (span ? imm - span.start : 0) + (physical ? RAM : 0);
    tellWatcher(out, instruction, () => out.wasm.get(host).i32(offset).op('i32.add'));
    out.wasm.get(host);
    if (store) out.read(rs2).memory(store, offset);
    if (load) {
      out.wasm.memory(load, offset);
      out.write(rd);
    }
  }

  /** The device may end the slice, so this must be the last step of its block. */
  emitDeviceAccess(instruction: Instruction): void {
    const { out } = this;
    out.interpretIf(() => {
      out.callHost('device', () => out.wasm.i32(pack(instruction)).i32(instruction.imm));
      out.wasm.op('i32.eqz');
    });
    out.reload(instruction.rd);
  }

  /** Sets `host` to where the span lies in RAM. */
  private checkPhysical(span: Span, host: number): void {
    const { out } = this;
    const offset = out.local('offset', 'i64');
    span.checked = true;
    out.read(span.base).i64(span.start - RAM_BASE);
    out.wasm.op('i64.add').tee(offset).op('i32.wrap_i64').set(host);
    const last = this.ram.size - (span.end - span.start);
    out.interpretIf(() => out.wasm.get(offset).i64(last).op('i64.gt_u'));
    if (!span.write) return;
    for (const end of new Set([0, span.end - span.start - 1])) {
      out.interpretIf(() => {
        out.wasm.get(host).i32(end).op('i32.add').i32(PAGE_SHIFT).op('i32.shr_u');
        out.wasm.memory('i32.load8_u', WRITABLE_PAGES).op('i32.eqz');
      });
    }
  }

  /** Sets `host` to where the span lies in the arena. The entry is that of its first byte, the tag that of its last. */
  private check(span: Span, tag: number, host: number): void {
    const { out } = this;
    const [entry, tlb] = [out.local('entry', 'i32'), out.local('tlb', 'i32')];
    span.checked = true;
    out.read32(span.base).i32(span.start).op('i32.add').tee(host);
    out.wasm.i32(PAGE_SHIFT - DATA_ENTRY_SHIFT).op('i32.shr_u');
    out.wasm
      .i32((DATA_ENTRIES - 1) << DATA_ENTRY_SHIFT)
      .op('i32.and')
      .get(tlb)
      .op('i32.add')
      .set(entry);
    out.interpretIf(() => {
      out
        .read(span.base)
        .i64(span.end - 1)
        .op('i64.add')
        .i64(PAGE_MASK)
        .op('i64.or');
      out.wasm
        .get(entry)
        .memory('i64.load', TLB_DATA + tag)
        .op('i64.ne');
    });
    out.wasm
      .get(host)
      .get(entry)
      .memory('i32.load', TLB_DATA + DATA_ENTRY.addend)
      .op('i32.add')
      .set(host);
  }

  /** For one access that has to be aligned: an atomic, or a store that may be beside code. */
  private checkAligned(span: Span, host: number): void {
    const { out } = this;
    const besideCode = span.write && out.style.checksCodeMap;
    this.check(span, span.write && !besideCode ? DATA_ENTRY.writeTag : DATA_ENTRY.readTag, host);
    out.interpretIf(() => {
      out.wasm
        .get(host)
        .i32(span.end - span.start - 1)
        .op('i32.and');
      if (!besideCode) return;
      out.wasm.get(out.local('entry', 'i32')).memory('i32.load', TLB_DATA + DATA_ENTRY.writableBesideCode);
      out.wasm.op('i32.eqz').op('i32.or').get(host).i32(CODE_GRANULE_SHIFT).op('i32.shr_u');
      out.wasm.memory('i32.load8_u', this.ram.arena.codeMap - (RAM >> CODE_GRANULE_SHIFT)).op('i32.or');
    });
  }

  private emitAtomic(instruction: Instruction): void {
    const { name, rd, rs1, rs2 } = instruction;
    const { out } = this;
    const { wasm } = out;
    const size = accessSize(name);
    const [load, store] =
      size === 8 ? (['i64.load', 'i64.store'] as const) : (['i64.load32_s', 'i64.store32'] as const);
    const [host, old] = [out.local('host', 'i32'), out.local('old', 'i64')];
    const operation = name.slice(0, -2);
    out.preload(1 << rs2);
    this.checkAligned({ base: rs1, start: 0, end: size, write: operation !== 'lr' }, host);
    tellWatcher(out, instruction, () => wasm.get(host));

    if (operation === 'sc') {
      out.field(WORD.reservation).get(host).op('i32.eq').open('if', 'i64');
      wasm.get(host);
      out.read(rs2).memory(store, 0).i64(0).else().i64(1).end();
      out
        .hart()
        .i32(0)
        .memory('i32.store', 4 * WORD.reservation);
    } else {
      wasm.get(host).memory(load, 0).tee(old);
      if (operation === 'lr') {
        out
          .hart()
          .get(host)
          .memory('i32.store', 4 * WORD.reservation);
      } else {
        wasm.get(host);
        this.pushCombined(operation.slice('amo'.length) as AtomicOperation, old, rs2, size);
        wasm.memory(store, 0);
      }
    }
    out.write(rd);
  }

  private pushCombined(operation: AtomicOperation, old: number, rs2: number, size: number): void {
    const { out } = this;
    if (operation === 'swap') {
      out.read(rs2);
      return;
    }
    const pushBoth = () => {
      out.wasm.get(old);
      return size === 8 ? out.read(rs2) : out.read(rs2).op('i64.extend32_s');
    };
    const rule = ATOMICS[operation];
    pushBoth();
    if ('combine' in rule) out.wasm.op(rule.combine);
    else pushBoth().op(rule.keepIf).op('select');
  }
}
