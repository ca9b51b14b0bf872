/** Lvalues: finding, reading, writing and initialising them. The value of a struct or an array is its address. */
import type { Expression, ExpressionOf, Initializer, Local } from '../../c/ast.ts';
import { alignOf, type BitField, fitsRegister, sizeOf, type Type } from '../../c/types.ts';
import { isVirtual, WORD } from '../abi.ts';
import type { Reg, Value } from '../ir.ts';
import { atomicLoad, atomicStore } from './atomics.ts';
import { readBitField, writeBitField } from './bit-fields.ts';
import { type Address, addressValue, clearBytes, copyBytes } from './bytes.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions.ts';
import { extendsSign, normalize } from './operators.ts';

interface MemoryPlace extends Address {
  readonly kind: 'memory';
  readonly type: Type;
  readonly bitField?: BitField;
  readonly hasUnit?: boolean;
}

export type Place =
  | MemoryPlace
  | { readonly kind: 'register'; readonly register: Reg; readonly type: Type }
  | { readonly kind: 'constant'; readonly value: bigint };

export function memoryAt(base: Value, type: Type, offset = 0): MemoryPlace {
  return { kind: 'memory', base, offset, type };
}

export function placeOfLocal(context: Context, local: Local): Place {
  const storage = context.storageOf(local);
  if (storage.kind === 'frame') return memoryAt(context.addressOf(storage), local.type);
  return storage.kind === 'register' ? { kind: 'register', register: storage.register, type: local.type } : storage;
}

function placeOfMember(context: Context, { record, offset, type, bitField }: ExpressionOf<'member'>): MemoryPlace {
  const outer = addressOf(context, record);
  const place = memoryAt(outer.base, type, outer.offset + offset);
  if (!bitField) return place;
  const size = sizeOf(type);
  const hasUnit =
    offset % size === 0 && alignOf(record.type) >= size && bitField.bitOffset + bitField.width <= size * 8;
  return { ...place, bitField, hasUnit };
}

export function placeOf(context: Context, expression: Expression): Place {
  switch (expression.kind) {
    case 'variable': {
      const { symbol, type } = expression;
      if (symbol.kind === 'local') return placeOfLocal(context, symbol);
      if (symbol.kind === 'function' || symbol.register === undefined)
        return memoryAt(context.code.symbol(symbol), type);
      return { kind: 'register', register: context.unit.machineRegister(symbol.register, symbol.at), type };
    }
    case 'deref':
      return memoryAt(evaluate(context, expression.pointer), expression.type);
    case 'member':
      return placeOfMember(context, expression);
    case 'compoundLiteral':
      initialize(context, expression.local, expression.initializers);
      return placeOfLocal(context, expression.local);
    default:
      // Only a struct can be used as a place without being an lvalue, as in `f().x`.
      return memoryAt(evaluate(context, expression), expression.type);
  }
}

export function addressOf(context: Context, expression: Expression): Address {
  const place = placeOf(context, expression);
  if (place.kind === 'memory') return place;
  return context.unit.reporter.fatal('register-address', expression.at);
}

export function read(context: Context, place: Place): Value {
  const { code } = context;
  if (place.kind === 'constant') return place.value;
  if (place.kind === 'register') {
    return isVirtual(place.register) ? place.register : normalize(code, code.snapshot(place.register), place.type);
  }
  const { type, bitField, hasUnit = false } = place;
  if (!fitsRegister(type)) return addressValue(code, place);
  if (bitField) return readBitField(code, { ...place, bitField, hasUnit });
  if (type.isAtomic) return atomicLoad(code, place, type, 'seq_cst');
  return code.load(place.base, place.offset, sizeOf(type), extendsSign(type));
}

/** Gives the value of the assignment. */
export function write(context: Context, place: Place, value: Value): Value {
  const { code } = context;
  if (place.kind === 'constant') throw new Error('a parameter that is assigned to was bound to a constant');
  if (place.kind === 'register') {
    code.assign(place.register, value);
    return isVirtual(place.register) && typeof value !== 'bigint' ? place.register : value;
  }
  const { type, bitField, hasUnit = false } = place;
  if (bitField) return writeBitField(code, { ...place, bitField, hasUnit }, value);
  if (!fitsRegister(type)) {
    copyBytes(code, place, { base: value, offset: 0 }, sizeOf(type), alignOf(type));
    return addressValue(code, place);
  }
  if (type.isAtomic) atomicStore(code, place, type, value, 'seq_cst');
  else code.store(place.base, place.offset, sizeOf(type), value);
  return value;
}

function sizeOfEntry({ size, value }: Initializer): number {
  return size ?? sizeOf(value.type);
}

/** Clears the bytes that no initialiser will fill. */
function clearGaps(context: Context, base: Value, size: number, initializers: Initializer[]): void {
  const whole = initializers.filter(({ bitField }) => !bitField).sort((a, b) => a.offset - b.offset);
  let filled = 0;
  for (const entry of whole) {
    if (entry.offset > filled) clearBytes(context.code, base, filled, entry.offset);
    filled = Math.max(filled, entry.offset + sizeOfEntry(entry));
  }
  if (size > filled) clearBytes(context.code, base, filled, size);
}

export function initialize(context: Context, local: Local, initializers: Initializer[]): void {
  // The local's room comes first, so that a block within the initialiser does not give it away again.
  const storage = context.storageOf(local);
  if (storage.kind !== 'frame' || fitsRegister(local.type)) {
    const value = initializers.length > 0 ? evaluate(context, initializers[0].value) : 0n;
    write(context, placeOfLocal(context, local), value);
    return;
  }
  const base = context.addressOf(storage);
  clearGaps(context, base, sizeOf(local.type), initializers);
  for (const entry of initializers) {
    const { offset, bitField } = entry;
    const { type } = entry.value;
    const value = evaluate(context, entry.value);
    if (fitsRegister(type)) {
      write(context, { kind: 'memory', base, offset, type, bitField }, value);
    } else {
      const align = Math.min(alignOf(type), offset & -offset || WORD);
      copyBytes(context.code, { base, offset }, { base: value, offset: 0 }, sizeOfEntry(entry), align);
    }
  }
}
