/** Built-ins such as `__builtin_memcpy`, which are calls to the program's own function of that name. */
import type { Token } from '../../preprocessor/token.ts';
import type { Expression } from '../ast.ts';
import type { Context } from '../context.ts';
import { CHAR, type FunctionType, INT, LONG, LONG_LONG, pointerTo, type Type, UNSIGNED_LONG, VOID } from '../types.ts';
import { call, requireArguments } from './calls.ts';
import { constant, stringBytes, variable } from './nodes.ts';
import { assumeFunction } from './symbols.ts';

const ADDRESS = pointerTo(VOID);
const SOURCE = pointerTo({ ...VOID, isConst: true });
const STRING = pointerTo(CHAR);
const CONST_STRING = pointerTo({ ...CHAR, isConst: true });
const SIZE = UNSIGNED_LONG;

/** The result, then the parameters. */
const SIGNATURES: Record<string, Type[]> = {
  memcpy: [ADDRESS, ADDRESS, SOURCE, SIZE],
  memmove: [ADDRESS, ADDRESS, SOURCE, SIZE],
  memset: [ADDRESS, ADDRESS, INT, SIZE],
  memcmp: [INT, SOURCE, SOURCE, SIZE],
  memchr: [ADDRESS, SOURCE, INT, SIZE],
  strlen: [SIZE, CONST_STRING],
  strcmp: [INT, CONST_STRING, CONST_STRING],
  strncmp: [INT, CONST_STRING, CONST_STRING, SIZE],
  strcpy: [STRING, STRING, CONST_STRING],
  strncpy: [STRING, STRING, CONST_STRING, SIZE],
  strcat: [STRING, STRING, CONST_STRING],
  strchr: [STRING, CONST_STRING, INT],
  strrchr: [STRING, CONST_STRING, INT],
  abs: [INT, INT],
  labs: [LONG, LONG],
  llabs: [LONG_LONG, LONG_LONG],
  abort: [VOID],
  exit: [VOID, INT],
  malloc: [ADDRESS, SIZE],
  calloc: [ADDRESS, SIZE, SIZE],
  realloc: [ADDRESS, ADDRESS, SIZE],
  free: [VOID, ADDRESS],
  printf: [INT, CONST_STRING],
  sprintf: [INT, STRING, CONST_STRING],
  snprintf: [INT, STRING, SIZE, CONST_STRING],
  puts: [INT, CONST_STRING],
  putchar: [INT, INT],
};

/** More that people reach for out of habit. */
const OTHER_FUNCTIONS = new Set(
  'getchar gets fgets scanf fprintf fflush atoi rand isalpha isdigit islower isupper isspace tolower toupper'.split(
    ' ',
  ),
);

export function isInCLibrary(name: string): boolean {
  return Object.hasOwn(SIGNATURES, name) || OTHER_FUNCTIONS.has(name);
}

/** Undefined if `__builtin_` and `name` make some other kind of built-in. */
export function libraryCall(cx: Context, name: string, args: Expression[], at: Token): Expression | undefined {
  if (!Object.hasOwn(SIGNATURES, name)) return undefined;
  const [result, ...parameters] = SIGNATURES[name];
  const isVariadic = name.endsWith('printf');
  if (!isVariadic) requireArguments(cx, at, args, parameters.length);
  const literal = name === 'strlen' ? stringBytes(args[0]) : undefined;
  if (literal) return constant(literal.indexOf(0), result, at);
  const type: FunctionType = { kind: 'function', result, parameters, isVariadic, hasPrototype: true };
  const symbol = assumeFunction(cx, name, type, 'builtin', at);
  cx.facts(symbol).isUsed = true;
  if (name === 'abort' || name === 'exit') symbol.attributes.noreturn = true;
  return call(cx, variable(symbol, at), args, at);
}
