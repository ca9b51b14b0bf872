/** C types under LP64, with their layouts. Records and enumerations are compared by the identity of their definition. */

import type { Local } from './ast.ts';

export interface Qualifiers {
  readonly isConst?: boolean;
  readonly isVolatile?: boolean;
  readonly isAtomic?: boolean;
}

interface Common extends Qualifiers {
  /** The name the programmer used, for messages and the debugger. It plays no part in compatibility. */
  readonly typedefName?: string;
  /** Alignment from an attribute on a typedef, which replaces the natural one. */
  readonly alignOverride?: number;
  /** Stands in for a type that was reported as an error, so that its uses are not reported too. */
  readonly isBroken?: boolean;
}

interface VoidType extends Common {
  readonly kind: 'void';
}

export type IntegerName =
  | '_Bool'
  | 'char'
  | 'signed char'
  | 'unsigned char'
  | 'short'
  | 'unsigned short'
  | 'int'
  | 'unsigned int'
  | 'long'
  | 'unsigned long'
  | 'long long'
  | 'unsigned long long'
  | '__int128'
  | 'unsigned __int128';

export interface Enumeration {
  readonly tag?: string;
  readonly constants: { readonly name: string; readonly value: bigint }[];
}

export interface IntegerType extends Common {
  readonly kind: 'integer';
  readonly name: IntegerName;
  readonly size: 1 | 2 | 4 | 8 | 16;
  readonly signed: boolean;
  /** The value of a bit-field of 33 to 63 bits has a type of its own, in which arithmetic wraps at that width. */
  readonly width?: number;
  /** Set for an enum, which is otherwise its underlying integer type. */
  readonly enumeration?: Enumeration;
}

export interface PointerType extends Common {
  readonly kind: 'pointer';
  readonly target: Type;
}

export interface ArrayType extends Common {
  readonly kind: 'array';
  readonly element: Type;
  /** Absent for `T[]` and for a variable-length array, whose size the front end keeps in a hidden local. */
  readonly length?: number;
  /** Present when the length is known only at run time. */
  readonly isVariable?: boolean;
  /** That hidden local. `[*]` has none. */
  readonly sizeInBytes?: Local;
}

export interface BitField {
  /** Bits from the least significant bit of the byte at the member's `offset`. */
  readonly bitOffset: number;
  readonly width: number;
}

export interface Member {
  /** Absent for an anonymous struct or union. Unnamed bit-fields are padding, not members. */
  readonly name?: string;
  readonly type: Type;
  /** In bytes. For a bit-field: of its naturally aligned storage unit or, in a packed record, of its first byte. */
  readonly offset: number;
  readonly bitField?: BitField;
}

/** Shared by every mention of one struct or union, and filled in when its body is seen. */
export interface RecordDefinition {
  readonly keyword: 'struct' | 'union';
  readonly tag?: string;
  isComplete: boolean;
  members: Member[];
  size: number;
  align: number;
}

export interface RecordType extends Common {
  readonly kind: 'record';
  readonly definition: RecordDefinition;
}

export interface FunctionType extends Common {
  readonly kind: 'function';
  readonly result: Type;
  readonly parameters: readonly Type[];
  readonly isVariadic: boolean;
  /** False for `f()`, which says nothing about its parameters. */
  readonly hasPrototype: boolean;
}

export type Type = VoidType | IntegerType | PointerType | ArrayType | RecordType | FunctionType;

function integer(name: IntegerName, size: IntegerType['size'], signed: boolean): IntegerType {
  return { kind: 'integer', name, size, signed };
}

export const VOID: VoidType = { kind: 'void' };
export const BOOL = integer('_Bool', 1, false);
/** Plain `char` is unsigned on RISC-V. */
export const CHAR = integer('char', 1, false);
export const SIGNED_CHAR = integer('signed char', 1, true);
export const UNSIGNED_CHAR = integer('unsigned char', 1, false);
export const SHORT = integer('short', 2, true);
export const UNSIGNED_SHORT = integer('unsigned short', 2, false);
export const INT = integer('int', 4, true);
export const UNSIGNED_INT = integer('unsigned int', 4, false);
export const LONG = integer('long', 8, true);
export const UNSIGNED_LONG = integer('unsigned long', 8, false);
export const LONG_LONG = integer('long long', 8, true);
export const UNSIGNED_LONG_LONG = integer('unsigned long long', 8, false);
export const INT128 = integer('__int128', 16, true);
export const UNSIGNED_INT128 = integer('unsigned __int128', 16, false);

export const POINTER_SIZE = 8;

export function pointerTo(target: Type): PointerType {
  return { kind: 'pointer', target };
}

/** `__builtin_va_list`: on RISC-V, the address of the next argument. */
export const VA_LIST: PointerType = pointerTo(VOID);

/** Size in bytes. As in GNU C, `void` and functions count as 1; an array of unknown or variable length counts as 0. */
export function sizeOf(type: Type): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 1;
    case 'integer':
      return type.size;
    case 'pointer':
      return POINTER_SIZE;
    case 'array':
      return (type.length ?? 0) * sizeOf(type.element);
    case 'record':
      return type.definition.size;
  }
}

export function alignOf(type: Type): number {
  if (type.alignOverride) return type.alignOverride;
  if (type.kind === 'array') return alignOf(type.element);
  return type.kind === 'record' ? type.definition.align : sizeOf(type);
}

export function isScalar(type: Type): type is IntegerType | PointerType {
  return type.kind === 'integer' || type.kind === 'pointer';
}

export function isInt128(type: Type): boolean {
  return type.kind === 'integer' && type.size === 16;
}

/** Any scalar but a 128-bit integer. */
export function fitsRegister(type: Type): boolean {
  return type.kind === 'pointer' || (type.kind === 'integer' && type.size <= POINTER_SIZE);
}

export function isBool(type: Type): boolean {
  return type.kind === 'integer' && type.name === '_Bool';
}

/** The `width` of a type that has one. */
export function oddWidth(type: Type): number | undefined {
  return type.kind === 'integer' ? type.width : undefined;
}

/** Pointers count as unsigned. */
export function isSigned(type: Type): boolean {
  return type.kind === 'integer' && type.signed;
}
