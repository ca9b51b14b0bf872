/** Finds the `case` for a value: by a table where cases are dense, and by binary search where they are not. */
import { isSigned, sizeOf, type Type } from '../../c/types.ts';
import { WORD } from '../abi.ts';
import { binary } from '../arithmetic.ts';
import type { Builder } from '../builder.ts';
import type { Block, JumpTable, Value } from '../ir.ts';

interface CaseRange {
  readonly low: bigint;
  readonly high: bigint;
  readonly target: Block;
}

const MOST_TESTED_IN_TURN = 4;
const MOST_ENTRIES_PER_CASE = 8;

export function dispatch(code: Builder, value: Value, type: Type, cases: CaseRange[], otherwise: Block): void {
  const isWord = sizeOf(type) === 4;
  const held = (constant: bigint): bigint => BigInt.asIntN(isWord ? 32 : 64, constant);
  const distanceFrom = (low: bigint): Value => binary(code, 'sub', value, held(low), isWord);

  function testInTurn(ranges: CaseRange[]): void {
    for (const { low, high, target } of ranges) {
      if (low === high) code.branchAway('eq', value, held(low), target);
      else code.branchAway('geu', held(high - low), distanceFrom(low), target);
    }
    code.jump(otherwise);
  }

  function lookUp(ranges: CaseRange[], first: bigint, length: number): void {
    const entries = new Array<Block>(length).fill(otherwise);
    for (const { low, high, target } of ranges) entries.fill(target, Number(low - first), Number(high - first) + 1);
    const index = distanceFrom(first);
    code.branchAway('geu', index, BigInt(length), otherwise);
    const table: JumpTable = { kind: 'table', label: `.Ltable${code.nextNumber()}` };
    const entry = binary(code, 'add', code.symbol(table), binary(code, 'mul', index, BigInt(WORD)));
    code.end({ op: 'dispatch', table }, [code.load(entry, 0, WORD, true)], entries);
  }

  function search(ranges: CaseRange[]): void {
    if (ranges.length <= MOST_TESTED_IN_TURN) {
      testInTurn(ranges);
      return;
    }
    const length = Number(ranges[ranges.length - 1].high - ranges[0].low) + 1;
    if (length <= ranges.length * MOST_ENTRIES_PER_CASE) {
      lookUp(ranges, ranges[0].low, length);
      return;
    }
    const middle = ranges.length >> 1;
    const upper = code.newBlock();
    code.branchAway(isSigned(type) ? 'ge' : 'geu', value, held(ranges[middle].low), upper);
    search(ranges.slice(0, middle));
    code.start(upper);
    search(ranges.slice(middle));
  }

  search(cases.filter(({ low, high }) => low <= high).sort((a, b) => (a.low < b.low ? -1 : 1)));
}
