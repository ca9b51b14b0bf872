/** Places the members of a struct or union as GCC does for LP64. */
import { alignUp } from '../../../numbers.ts';
import { alignOf, type Member, type RecordDefinition, sizeOf, type Type } from '../types.ts';

export interface Field {
  name?: string;
  type: Type;
  /** Present for a bit-field. */
  width?: number;
  aligned?: number;
  packed?: boolean;
}

interface LayoutOptions {
  packed?: boolean;
  aligned?: number;
  /** From `#pragma pack`. Unlike `packed`, it also caps alignments that were asked for. */
  pack?: number;
}

function fieldAlignment(field: Field, { packed, pack }: LayoutOptions): number {
  // Under `#pragma pack`, GCC lets a bit-field's type align the record even if it is also `packed`.
  const isPacked = (packed || field.packed) && !(pack && field.width !== undefined);
  return Math.min(Math.max(isPacked ? 1 : alignOf(field.type), field.aligned ?? 1), pack ?? Number.POSITIVE_INFINITY);
}

/** The first bit of a bit-field that could start at bit `free`, and the member that it makes. */
function placeBitField(field: Field, width: number, free: number, options: LayoutOptions): [number, Member] {
  const { name, type, aligned } = field;
  const unit = sizeOf(type) * 8;
  const isTight = options.packed || field.packed || options.pack !== undefined;
  let start = aligned ? alignUp(free, Math.min(aligned, options.pack ?? aligned) * 8) : free;
  // A bit-field does not straddle two units of its type unless packed, and `: 0` always closes the unit.
  if (width === 0 || (!isTight && (start % unit) + width > unit)) start = alignUp(start, alignOf(type) * 8);
  const bitOffset = start % (isTight ? 8 : unit);
  return [start, { name, type, offset: (start - bitOffset) / 8, bitField: { bitOffset, width } }];
}

export function layOut(definition: RecordDefinition, fields: readonly Field[], options: LayoutOptions): void {
  const members: Member[] = [];
  let align = options.aligned ?? 1;
  let end = 0;
  for (const field of fields) {
    const { name, type, width } = field;
    const free = definition.keyword === 'union' ? 0 : end;
    const alignment = fieldAlignment(field, options);
    if (width === undefined) {
      const offset = alignUp(free, alignment * 8) / 8;
      members.push({ name, type, offset });
      end = Math.max(end, (offset + sizeOf(type)) * 8);
    } else {
      const [start, member] = placeBitField(field, width, free, options);
      if (name) members.push(member);
      end = Math.max(end, start + width);
    }
    if (name || width === undefined) align = Math.max(align, alignment);
  }
  Object.assign(definition, { members, align, size: alignUp(end, align * 8) / 8, isComplete: true });
}
