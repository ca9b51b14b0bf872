import type { FunctionType, Qualifiers, Type } from '../types.ts';

const join = (...words: (string | false | undefined)[]): string => words.filter(Boolean).join(' ');

function qualifierWords({ isConst, isVolatile, isAtomic }: Qualifiers): string {
  return join(isConst && 'const', isVolatile && 'volatile', isAtomic && '_Atomic');
}

function parameterList({ parameters, isVariadic, hasPrototype }: FunctionType): string {
  if (hasPrototype && parameters.length === 0) return 'void';
  return [...parameters.map((parameter) => typeName(parameter)), ...(isVariadic ? ['...'] : [])].join(', ');
}

/** A type as C writes it, around `inner`: the part of the declarator that has been worked out so far. */
export function typeName(type: Type, inner = ''): string {
  const named = (name: string): string => join(qualifierWords(type), name, inner).replace(' [', '[');
  if (type.typedefName) return named(type.typedefName);
  const grouped = inner.startsWith('*') ? `(${inner})` : inner;
  switch (type.kind) {
    case 'void':
      return named('void');
    case 'integer':
      return named(type.enumeration ? `enum ${type.enumeration.tag ?? '{...}'}` : type.name);
    case 'record':
      return named(`${type.definition.keyword} ${type.definition.tag ?? '{...}'}`);
    case 'pointer':
      return typeName(type.target, `*${join(qualifierWords(type), inner)}`);
    case 'array':
      return typeName(type.element, `${grouped}[${type.length ?? (type.isVariable ? '*' : '')}]`);
    case 'function':
      return typeName(type.result, `${grouped}(${parameterList(type)})`);
  }
}
