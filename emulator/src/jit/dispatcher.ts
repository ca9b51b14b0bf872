import {
  CODE_SLOT_OF_PAGE,
  FETCH_ENTRIES,
  FETCH_ENTRY,
  FETCH_ENTRY_SHIFT,
  FUEL,
  PAGE_MASK,
  PAGE_SHIFT,
  REGION_ENTRIES,
  WORD,
} from '../memory/layout.ts';
import { WasmFunction } from './wasm-function.ts';
import { DISPATCHER_PARAMETERS, REGION_TYPE } from './wasm-module.ts';

/** A region's number is taken as two digits, to keep the branch tables small. */
const DIGIT_BITS = 7;
const DIGITS = 1 << DIGIT_BITS;

/** Pushes whether the fetch TLB lacks the address in the local `address`, and leaves its entry in the local `entry`. */
export function pushFetchMiss(wasm: WasmFunction, pushTlb: () => void, address: number, entry: number): void {
  wasm.get(address).op('i32.wrap_i64');
  wasm.i32(PAGE_SHIFT - FETCH_ENTRY_SHIFT).op('i32.shr_u');
  wasm.i32((FETCH_ENTRIES - 1) << FETCH_ENTRY_SHIFT).op('i32.and');
  pushTlb();
  wasm.op('i32.add').tee(entry).memory('i64.load', FETCH_ENTRY.tag);
  wasm.get(address).i64(PAGE_MASK).op('i64.or').op('i64.ne');
}

/**
 * The loop that goes from region to region without leaving WebAssembly. It returns 1 when it comes to a pc that has no
 * translation, and 0 when a region has left the instruction at the pc to the interpreter.
 */
export function emitDispatcher(tableSize: number): WasmFunction {
  const wasm = new WasmFunction(DISPATCHER_PARAMETERS);
  const hart = 0;
  const [fuel, tlb, entry, region] = Array.from({ length: 4 }, () => wasm.local('i32'));
  const pc = wasm.local('i64');

  wasm.i32(0).memory('i32.load', FUEL).set(fuel);
  wasm
    .get(hart)
    .memory('i32.load', 4 * WORD.fetchTlb)
    .set(tlb);
  const untranslated = wasm.open('block');
  const next = wasm.open('loop');
  wasm
    .get(hart)
    .memory('i64.load', 4 * WORD.pc)
    .set(pc);
  pushFetchMiss(wasm, () => wasm.get(tlb), pc, entry);
  wasm.rarely().brIf(untranslated);

  wasm.get(entry).memory('i32.load', FETCH_ENTRY.page).i32(2).op('i32.shl');
  wasm.memory('i32.load', CODE_SLOT_OF_PAGE).i32(PAGE_SHIFT).op('i32.shl');
  wasm.get(pc).op('i32.wrap_i64').i32(PAGE_MASK).op('i32.and').op('i32.add');
  wasm.memory('i32.load16_u', REGION_ENTRIES).tee(region).op('i32.eqz').rarely().brIf(untranslated);

  wasm.get(hart).get(fuel).get(pc).i64(~PAGE_MASK).op('i64.and');
  pushPredicted(
    wasm,
    () =>
      wasm
        .get(region)
        .i32(DIGITS - 1)
        .op('i32.and'),
    DIGITS,
  );
  pushPredicted(wasm, () => wasm.get(region).i32(DIGIT_BITS).op('i32.shr_u'), Math.ceil(tableSize / DIGITS));
  wasm.i32(DIGIT_BITS).op('i32.shl').op('i32.or').callIndirect(REGION_TYPE);
  wasm.tee(fuel).i32(0).op('i32.ge_s').brIf(next).end();
  // A side exit returns the fuel with its bits flipped.
  wasm.i32(0).get(fuel).i32(-1).op('i32.xor').memory('i32.store', FUEL).i32(0).op('return').end();
  wasm.i32(0).get(fuel).memory('i32.store', FUEL).i32(1);
  return wasm;
}

/**
 * Pushes a value below `bound` as a constant that a branch table picks. The host predicts the branch, and so starts on
 * the next region without waiting for the chain of loads that finds it. That halves the cost of a call and its return.
 */
function pushPredicted(wasm: WasmFunction, pushValue: () => void, bound: number): void {
  const done = wasm.open('block', 'i32');
  const cases = Array.from({ length: bound }, () => wasm.open('block')).reverse();
  pushValue();
  wasm.brTable(cases);
  for (let value = 0; value < bound; value++) wasm.end().i32(value).br(done);
  wasm.end();
}
