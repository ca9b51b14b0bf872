import type { Emitter } from './emitter.ts';
import type { Sum, Sweep } from './sweep.ts';

/** The host is asked once in this many passes, and only while as many are left. A power of two. */
const WORTHWHILE_PASSES = 64;

/** At the top of a sweep's loop: lets the host do many passes at once, and accounts for them. */
export function emitSweep(out: Emitter, sweep: Sweep, id: number): void {
  const { wasm } = out;
  const { to, test, strides } = sweep;
  const size = Math.abs(sweep.stride);
  const margin = WORTHWHILE_PASSES * Math.abs(test.closing);
  const passes = out.local('passes', 'i32');
  const pushSum = ({ registers, constant }: Sum) => {
    wasm.i64(constant);
    for (const register of registers) out.read(register).op('i64.add');
    return wasm;
  };
  for (const register of [...strides.keys(), ...[to, test.left, test.right].flatMap(({ registers }) => registers)])
    out.preload(1 << register);

  pushSum(to).op('i32.wrap_i64');
  wasm.i32((WORTHWHILE_PASSES - 1) * size).op('i32.and');
  wasm.op('i32.eqz').rarely().open('if');
  pushSum(test.left);
  pushSum(test.right).op('i64.sub').i64(margin).op('i64.add');
  wasm.i64(2 * margin).op('i64.gt_u');
  wasm.open('if');
  out.stepsAhead = 1;
  out.callHost('sweep', () => wasm.i32(id));
  wasm.set(passes);
  for (const [register, stride] of strides) {
    out.read(register).get(passes).i32(stride).op('i32.mul').op('i64.extend_i32_s').op('i64.add');
    out.write(register);
  }
  out.saveRegisters();
  out.takeFuel(() => wasm.get(passes).i32(sweep.length).op('i32.mul'));
  wasm.end().end();
}
