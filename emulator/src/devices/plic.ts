import { ACCESS_FAULT, type Device, type InterruptLine } from './device.ts';
import type { DeviceEventSink } from './events.ts';

export const PLIC_REGISTER = {
  /** A word per source. */
  PRIORITY: 0x0,
  /** A bit per source. */
  PENDING: 0x1000,
  /** A bit per source, every `ENABLE_STRIDE` bytes for each context. */
  ENABLE: 0x2000,
  /** These two repeat every `CONTEXT_STRIDE` bytes for each context. A write to CLAIM is a completion. */
  THRESHOLD: 0x20_0000,
  CLAIM: 0x20_0004,
} as const;
export const ENABLE_STRIDE = 0x80;
export const CONTEXT_STRIDE = 0x1000;

/** Counting source 0, which stands for "no interrupt". */
export const PLIC_SOURCES = 96;
const MAX_PRIORITY = 7;

const WORDS = PLIC_SOURCES / 32;
const { PENDING, ENABLE, THRESHOLD } = PLIC_REGISTER;

interface PlicOptions {
  mode: 'qemu' | 'spec';
  events: DeviceEventSink;
  /** One for each context: 2h is hart h's M mode, and 2h + 1 its S mode. */
  outputs: InterruptLine[];
}

export interface PlicState {
  priority: Uint8Array;
  /** These three hold a bit per source. `enable` holds one such set for each context. */
  lines: Int32Array;
  pending: Int32Array;
  claimed: Int32Array;
  enable: Int32Array;
  /** By source: the context that last claimed it. */
  claimedBy: Uint8Array;
  threshold: Uint8Array;
  outputs: Uint8Array;
}

export interface PlicInspection {
  mode: 'qemu' | 'spec';
  /** By IRQ, so the first is the unused source 0. `claimedBy` is a context. */
  sources: { irq: number; priority: number; line: boolean; pending: boolean; claimedBy: number | null }[];
  contexts: {
    context: number;
    hart: number;
    privilege: 'M' | 'S';
    enabled: number[];
    threshold: number;
    /** What a read of the claim register would give. */
    claim: number;
    /** The level of the hart's MEIP or SEIP pin. */
    interrupt: boolean;
  }[];
}

/** The platform-level interrupt controller, which routes the devices' lines to the harts. */
export class Plic implements Device<PlicState> {
  private readonly levelGateway: boolean;
  private readonly events: DeviceEventSink;
  private readonly outputs: InterruptLine[];
  private state: PlicState;

  constructor({ mode, events, outputs }: PlicOptions) {
    this.levelGateway = mode === 'spec';
    this.events = events;
    this.outputs = outputs;
    this.state = resetState(outputs.length);
  }

  /** The input that a device is wired to. */
  source(irq: number): InterruptLine {
    return (high) => this.drive(irq, high);
  }

  isClaimed(irq: number): boolean {
    return has(this.state.claimed, irq);
  }

  read(offset: number, size: number): number {
    if (size !== 4 || offset & 3) return ACCESS_FAULT;
    const { priority, pending, enable, threshold } = this.state;
    if (offset < PENDING) return priority[offset >> 2] ?? 0;
    if (offset < ENABLE) return (pending[(offset - PENDING) >> 2] ?? 0) >>> 0;
    if (offset < THRESHOLD) return (enable[enableIndex(offset)] ?? 0) >>> 0;
    const context = contextAt(offset);
    if (context >= threshold.length) return 0;
    if (offset % CONTEXT_STRIDE === 0) return threshold[context];
    return offset % CONTEXT_STRIDE === 4 ? this.claim(context) : 0;
  }

  write(offset: number, size: number, value: number): boolean {
    if (size !== 4 || offset & 3) return false;
    const { priority, enable, threshold } = this.state;
    if (offset < PENDING) {
      if (offset > 0 && offset >> 2 < PLIC_SOURCES) priority[offset >> 2] = value & MAX_PRIORITY;
    } else if (offset >= ENABLE && offset < THRESHOLD) {
      const index = enableIndex(offset);
      const noSourceZero = this.levelGateway && index % WORDS === 0 ? ~1 : ~0;
      if (index < enable.length) enable[index] = value & noSourceZero;
    } else if (offset >= THRESHOLD && contextAt(offset) < threshold.length) {
      if (offset % CONTEXT_STRIDE === 0) threshold[contextAt(offset)] = value & MAX_PRIORITY;
      if (offset % CONTEXT_STRIDE === 4) this.complete(contextAt(offset), value);
    }
    this.updateOutputs();
    return true;
  }

  reset(): void {
    this.state = resetState(this.outputs.length);
    for (const output of this.outputs) output(false);
  }

  save(): PlicState {
    return copyState(this.state);
  }

  restore(state: PlicState): void {
    this.state = copyState(state);
  }

  inspect(): PlicInspection {
    const { priority, lines, pending, claimed, claimedBy, threshold, outputs } = this.state;
    const irqs = [...priority.keys()];
    return {
      mode: this.levelGateway ? 'spec' : 'qemu',
      sources: irqs.map((irq) => ({
        irq,
        priority: priority[irq],
        line: has(lines, irq),
        pending: has(pending, irq),
        claimedBy: has(claimed, irq) ? claimedBy[irq] : null,
      })),
      contexts: [...threshold.keys()].map((context) => ({
        context,
        hart: context >> 1,
        privilege: context & 1 ? 'S' : 'M',
        enabled: irqs.filter((irq) => this.isEnabled(context, irq)),
        threshold: threshold[context],
        claim: this.claimable(context),
        interrupt: outputs[context] === 1,
      })),
    };
  }

  private drive(irq: number, high: boolean): void {
    const { lines, claimed } = this.state;
    if (high !== has(lines, irq)) {
      put(lines, irq, high);
      this.events.emit?.({ type: 'irq-line', irq, high });
    }
    // The specification's gateway lets nothing through between a claim and its completion. QEMU has no gateway.
    if (high && !(this.levelGateway && has(claimed, irq))) this.request(irq);
  }

  private request(irq: number): void {
    if (has(this.state.pending, irq)) return;
    put(this.state.pending, irq, true);
    this.events.emit?.({ type: 'plic-pending', irq });
    this.updateOutputs();
  }

  private claim(context: number): number {
    const irq = this.claimable(context);
    this.events.emit?.({ type: 'plic-claim', irq, context, hart: context >> 1 });
    if (irq === 0) return 0;
    put(this.state.pending, irq, false);
    put(this.state.claimed, irq, true);
    this.state.claimedBy[irq] = context;
    this.updateOutputs();
    return irq;
  }

  private complete(context: number, irq: number): void {
    const { claimed, lines } = this.state;
    const accepted = irq < PLIC_SOURCES && has(claimed, irq) && (!this.levelGateway || this.isEnabled(context, irq));
    this.events.emit?.({ type: 'plic-complete', irq, context, hart: context >> 1, ignored: !accepted });
    if (!accepted) return;
    put(claimed, irq, false);
    if (this.levelGateway && has(lines, irq)) this.request(irq);
  }

  /** By the specification, the threshold masks the interrupt but not the claim. QEMU applies it to both. */
  private claimable(context: number): number {
    return this.mostUrgent(context, this.levelGateway ? 0 : this.state.threshold[context]);
  }

  /** The waiting source with the highest priority above `floor`, or 0. The lowest IRQ wins a tie. */
  private mostUrgent(context: number, floor: number): number {
    const { priority, pending, claimed, enable } = this.state;
    let best = 0;
    let bestPriority = floor;
    for (let word = 0; word < WORDS; word++) {
      for (let bits = pending[word] & ~claimed[word] & enable[context * WORDS + word]; bits; bits &= bits - 1) {
        const irq = word * 32 + 31 - Math.clz32(bits & -bits);
        if (priority[irq] <= bestPriority) continue;
        best = irq;
        bestPriority = priority[irq];
      }
    }
    return best;
  }

  private updateOutputs(): void {
    const { threshold, outputs } = this.state;
    for (let context = 0; context < outputs.length; context++) {
      const level = this.mostUrgent(context, threshold[context]) === 0 ? 0 : 1;
      if (level === outputs[context]) continue;
      outputs[context] = level;
      this.outputs[context](level === 1);
    }
  }

  private isEnabled(context: number, irq: number): boolean {
    return has(this.state.enable, context * PLIC_SOURCES + irq);
  }
}

/** Names the register at an offset, such as `claim[1]`. The index is a source for `priority`, else a context. */
export function plicRegisterName(offset: number): string {
  if (offset < PENDING) return `priority[${offset >> 2}]`;
  if (offset < ENABLE) return 'pending';
  if (offset < THRESHOLD) return `enable[${Math.floor((offset - ENABLE) / ENABLE_STRIDE)}]`;
  return `${['threshold', 'claim'][(offset % CONTEXT_STRIDE) >> 2] ?? 'reserved'}[${contextAt(offset)}]`;
}

function contextAt(offset: number): number {
  return Math.floor((offset - THRESHOLD) / CONTEXT_STRIDE);
}

/** An index into `enable`, past its end for a word that does not exist. */
function enableIndex(offset: number): number {
  const word = (offset % ENABLE_STRIDE) >> 2;
  return word < WORDS ? Math.floor((offset - ENABLE) / ENABLE_STRIDE) * WORDS + word : Infinity;
}

function has(bits: Int32Array, index: number): boolean {
  return (bits[index >> 5] & (1 << (index & 31))) !== 0;
}

function put(bits: Int32Array, index: number, value: boolean): void {
  if (value) bits[index >> 5] |= 1 << (index & 31);
  else bits[index >> 5] &= ~(1 << (index & 31));
}

function resetState(contexts: number): PlicState {
  return {
    priority: new Uint8Array(PLIC_SOURCES),
    lines: new Int32Array(WORDS),
    pending: new Int32Array(WORDS),
    claimed: new Int32Array(WORDS),
    enable: new Int32Array(WORDS * contexts),
    claimedBy: new Uint8Array(PLIC_SOURCES),
    threshold: new Uint8Array(contexts),
    outputs: new Uint8Array(contexts),
  };
}

function copyState(state: PlicState): PlicState {
  return {
    priority: state.priority.slice(),
    lines: state.lines.slice(),
    pending: state.pending.slice(),
    claimed: state.claimed.slice(),
    enable: state.enable.slice(),
    claimedBy: state.claimedBy.slice(),
    threshold: state.threshold.slice(),
    outputs: state.outputs.slice(),
  };
}
