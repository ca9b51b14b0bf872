import { FUEL as FUEL_ADDRESS, PAGE_MASK, PAGE_SHIFT, WORD } from '../memory/layout.ts';
import type { ValueType } from './opcodes.ts';
import { type Label, WasmFunction } from './wasm-function.ts';
import { HOST_CALLS, type HostCalls, REGION_PARAMETERS } from './wasm-module.ts';

const [HART, FUEL, PAGE] = [0, 1, 2];

/** How a page's code is translated. */
export interface Style {
  /** The checker hears of what it does. */
  watched: boolean;
  /** It reaches RAM by physical address, so it needs no TLB. */
  physical: boolean;
  sharesChecks: boolean;
  /** Its stores may land beside code. */
  checksCodeMap: boolean;
}

/**
 * What the translation of any instruction needs: guest registers, fuel, and ways out.
 *
 * A register is read into a local at its first use and stays there. Writes go to the local, and on to the hart before
 * anything that may leave the region. So a way out costs one branch, and a trap is always precise: the instruction that
 * might trap is simply left to the interpreter.
 */
export class Emitter {
  readonly wasm = new WasmFunction(REGION_PARAMETERS);
  /** A bit for each register whose local holds its value here. */
  loaded = 0;
  /** The offset of the instruction being translated, and the steps of its block that are paid for but not done. */
  offset = 0;
  stepsAhead = 0;
  readonly style: Style;
  private unsaved = 0;
  private readonly locals = new Map<string | number, number>();
  private readonly sideExit: Label;

  constructor(style: Style) {
    this.style = style;
    this.sideExit = this.wasm.open('block', 'i32');
  }

  /** The local that goes by `key`: a register's number, or a name. */
  local(key: string | number, type: ValueType): number {
    const local = this.locals.get(key) ?? this.wasm.local(type);
    this.locals.set(key, local);
    return local;
  }

  hart(): WasmFunction {
    return this.wasm.get(HART);
  }

  /** Pushes the low half of a hart's field. */
  field(word: number): WasmFunction {
    return this.hart().memory('i32.load', 4 * word);
  }

  /** Pushes the virtual address of an offset from the start of the page. */
  address(offset: number): WasmFunction {
    return this.wasm.get(PAGE).i64(offset).op('i64.add');
  }

  /** Pushes a register. Its first use must not lie inside an `if`: call `preload` before one. */
  read(register: number): WasmFunction {
    if (register === 0) return this.wasm.i64(0);
    this.preload(1 << register);
    return this.wasm.get(this.local(register, 'i64'));
  }

  read32(register: number): WasmFunction {
    return this.read(register).op('i32.wrap_i64');
  }

  /** Pops a value into a register. */
  write(register: number): void {
    if (register === 0) {
      this.wasm.op('drop');
      return;
    }
    this.wasm.set(this.local(register, 'i64'));
    this.loaded |= 1 << register;
    this.unsaved |= 1 << register;
  }

  preload(registers: number): void {
    eachBit(registers & ~this.loaded & ~1, (register) => {
      this.hart()
        .memory('i64.load', 8 * register)
        .set(this.local(register, 'i64'));
    });
    this.loaded |= registers;
  }

  saveRegisters(): void {
    eachBit(this.unsaved, (register) =>
      this.hart()
        .get(this.local(register, 'i64'))
        .memory('i64.store', 8 * register),
    );
    this.unsaved = 0;
  }

  /** Pays for a whole block at once, or leaves it to the interpreter if the fuel would run out inside it. */
  burnFuel(): void {
    if (this.stepsAhead === 0) return;
    this.takeFuel(() => this.wasm.i32(this.stepsAhead));
    this.interpretIf(() => this.wasm.get(FUEL).i32(0).op('i32.lt_s'));
  }

  takeFuel(pushAmount: () => void): void {
    this.wasm.get(FUEL);
    pushAmount();
    this.wasm.op('i32.sub').set(FUEL);
  }

  /** Leaves the current instruction to the interpreter if `condition` pushes true. It must have had no effect yet. */
  interpretIf(condition: () => void): void {
    this.pushExitCode();
    condition();
    this.wasm.rarely().brIf(this.sideExit).op('drop');
  }

  interpret(): void {
    this.pushExitCode().br(this.sideExit);
  }

  /** Calls the host with the hart as the interpreter would have it: the current instruction begun, with no effect yet. */
  callHost(call: keyof HostCalls, pushArguments?: () => void): void {
    const { wasm } = this;
    this.saveRegisters();
    this.hart();
    this.address(this.offset).memory('i64.store', 4 * WORD.pc);
    wasm
      .i32(0)
      .get(FUEL)
      .i32(this.stepsAhead - 1)
      .op('i32.add')
      .memory('i32.store', FUEL_ADDRESS);
    this.hart();
    pushArguments?.();
    wasm.callHost(HOST_CALLS.indexOf(call));
  }

  /** Takes up what the host has done to a register, and to the fuel. */
  reload(register: number): void {
    this.loaded &= ~(1 << register);
    this.preload(1 << register);
    this.wasm.i32(0).memory('i32.load', FUEL_ADDRESS).set(FUEL);
  }

  /** Goes back to the dispatcher, to go on at the address that `target` pushes. */
  leave(target: () => void): void {
    this.saveRegisters();
    this.hart();
    target();
    this.wasm
      .memory('i64.store', 4 * WORD.pc)
      .get(FUEL)
      .op('return');
  }

  /** Ends the function with the side exit, which sets the pc and gives back the fuel for the steps not done. */
  finish(): WasmFunction {
    const code = this.local('exit code', 'i32');
    this.wasm.op('unreachable').end().set(code);
    this.hart().get(PAGE).get(code).i32(PAGE_MASK).op('i32.and').op('i64.extend_i32_u').op('i64.add');
    this.wasm.memory('i64.store', 4 * WORD.pc);
    return this.wasm.get(FUEL).get(code).i32(PAGE_SHIFT).op('i32.shr_u').op('i32.add').i32(-1).op('i32.xor');
  }

  private pushExitCode(): WasmFunction {
    this.saveRegisters();
    return this.wasm.i32((this.stepsAhead << PAGE_SHIFT) | this.offset);
  }
}

function eachBit(bits: number, visit: (position: number) => void): void {
  for (let rest = bits; rest !== 0; rest &= rest - 1) visit(31 - Math.clz32(rest & -rest));
}
