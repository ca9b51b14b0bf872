/** How C's types relate to each other. */
import {
  type FunctionType,
  INT,
  type IntegerName,
  type IntegerType,
  isBool,
  isSigned,
  oddWidth,
  type Qualifiers,
  sizeOf,
  type Type,
  UNSIGNED_INT,
  UNSIGNED_INT128,
  UNSIGNED_LONG,
  UNSIGNED_LONG_LONG,
} from '../types.ts';

export const BROKEN: IntegerType = { ...INT, isBroken: true };

/** The type of a function that is called without a declaration. */
export const IMPLICIT_FUNCTION: FunctionType = {
  kind: 'function',
  result: INT,
  parameters: [],
  isVariadic: false,
  hasPrototype: false,
};

export function isBroken(type: Type): boolean {
  if (type.kind === 'pointer') return isBroken(type.target);
  if (type.kind === 'array') return isBroken(type.element);
  if (type.kind === 'function') return isBroken(type.result) || type.parameters.some(isBroken);
  return type.isBroken ?? false;
}

export function innermostElement(type: Type): Type {
  return type.kind === 'array' ? innermostElement(type.element) : type;
}

const isQualified = (type: Qualifiers): boolean | undefined => type.isConst || type.isVolatile || type.isAtomic;

/** Adds qualifiers. Those of an array belong to its elements. */
export function qualified(type: Type, added: Qualifiers): Type {
  if (!isQualified(added) || type.kind === 'function') return type;
  if (type.kind === 'array') return { ...type, element: qualified(type.element, added) };
  return {
    ...type,
    isConst: type.isConst || added.isConst,
    isVolatile: type.isVolatile || added.isVolatile,
    isAtomic: type.isAtomic || added.isAtomic,
  };
}

export function unqualified<T extends Type>(type: T): T {
  if (type.kind === 'array') return { ...type, element: unqualified(type.element) };
  return isQualified(type) ? { ...type, isConst: false, isVolatile: false, isAtomic: false } : type;
}

export function isComplete(type: Type): boolean {
  if (type.kind === 'array') return type.length !== undefined || type.isVariable === true;
  return type.kind === 'record' ? type.definition.isComplete : type.kind !== 'void';
}

/** Whether a variable-length array is any part of the type. */
export function isVariablyModified(type: Type): boolean {
  if (type.kind === 'pointer') return isVariablyModified(type.target);
  return type.kind === 'array' && (type.isVariable === true || isVariablyModified(type.element));
}

export function partCount(type: Type): number {
  if (type.kind === 'pointer') return 1 + partCount(type.target);
  if (type.kind === 'array') return 1 + partCount(type.element);
  if (type.kind !== 'function') return 1;
  return type.parameters.reduce((count, parameter) => count + partCount(parameter), 1 + partCount(type.result));
}

function compatibleFunctions(a: FunctionType, b: FunctionType): boolean {
  if (!compatibleUnqualified(a.result, b.result)) return false;
  if (a.hasPrototype && b.hasPrototype) {
    const sameShape = a.isVariadic === b.isVariadic && a.parameters.length === b.parameters.length;
    return sameShape && a.parameters.every((parameter, i) => compatibleUnqualified(parameter, b.parameters[i]));
  }
  // Without a prototype, callers promote their arguments.
  const { parameters, isVariadic } = a.hasPrototype ? a : b;
  return !isVariadic && parameters.every((type) => type.kind !== 'integer' || type.size >= INT.size);
}

export function compatible(a: Type, b: Type): boolean {
  if (a.kind === 'array' && b.kind === 'array') return compatibleUnqualified(a, b) && compatible(a.element, b.element);
  const sameQualifiers = !a.isConst === !b.isConst && !a.isVolatile === !b.isVolatile && !a.isAtomic === !b.isAtomic;
  return sameQualifiers && compatibleUnqualified(a, b);
}

/** Compatible, apart from the outermost qualifiers. */
export function compatibleUnqualified(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind === 'integer' && b.kind === 'integer') {
    return a.enumeration && b.enumeration ? a.enumeration === b.enumeration : a.name === b.name;
  }
  if (a.kind === 'array' && b.kind === 'array') {
    return (a.length ?? b.length) === (b.length ?? a.length) && compatibleUnqualified(a.element, b.element);
  }
  if (a.kind === 'pointer' && b.kind === 'pointer') return compatible(a.target, b.target);
  if (a.kind === 'record' && b.kind === 'record') return a.definition === b.definition;
  if (a.kind === 'function' && b.kind === 'function') return compatibleFunctions(a, b);
  return a.kind === b.kind;
}

/** Of two compatible types, the one that says all that either does. */
export function composite(a: Type, b: Type): Type {
  if (a.kind === 'pointer' && b.kind === 'pointer') return { ...b, target: composite(a.target, b.target) };
  if (a.kind === 'array' && b.kind === 'array') {
    return { ...(a.length !== undefined || !isComplete(b) ? a : b), element: composite(a.element, b.element) };
  }
  return b.kind === 'function' && !b.hasPrototype ? a : b;
}

const RANKS: Partial<Record<IntegerName, number>> = {
  long: 1,
  'unsigned long': 1,
  'long long': 2,
  'unsigned long long': 2,
  __int128: 3,
  'unsigned __int128': 3,
};
const UNSIGNED_BY_RANK = [UNSIGNED_INT, UNSIGNED_LONG, UNSIGNED_LONG_LONG, UNSIGNED_INT128];

/** The integer promotions. `width` is that of a bit-field. */
export function promotedType(type: IntegerType, width: number = type.size * 8): IntegerType {
  if (width < 32) return INT;
  if (width === 32 && type.size > 4) return type.signed ? INT : UNSIGNED_INT;
  return width > 32 && width < 64 ? { ...unqualified(type), width } : unqualified(type);
}

/** The usual arithmetic conversions, of two promoted types. */
export function commonType(a: IntegerType, b: IntegerType): IntegerType {
  if (a.width || b.width) {
    const difference = (a.width ?? a.size * 8) - (b.width ?? b.size * 8);
    return difference > 0 || (difference === 0 && !a.signed) ? a : b;
  }
  const [rankA, rankB] = [RANKS[a.name] ?? 0, RANKS[b.name] ?? 0];
  const [higher, lower] = rankA >= rankB ? [a, b] : [b, a];
  const holdsBoth = !higher.signed || lower.signed || higher.size > lower.size;
  return holdsBoth ? higher : UNSIGNED_BY_RANK[Math.max(rankA, rankB)];
}

/** The value after conversion to a scalar type. */
export function wrap(value: bigint, type: Type): bigint {
  if (isBool(type)) return value === 0n ? 0n : 1n;
  const width = oddWidth(type) ?? sizeOf(type) * 8;
  return isSigned(type) ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

export function fits(value: bigint, type: Type): boolean {
  return wrap(value, type) === value;
}
