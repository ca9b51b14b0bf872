import { parseC } from '#emulator/toolchain/c/index.ts';
import { preprocessToText } from '#emulator/toolchain/preprocessor/index.ts';

const reader = (files) => (path) => (Object.hasOwn(files, path) ? files[path] : undefined);

/** Runs the compiler's front end on `source` as main.c. */
export function parse(source, files = {}, options = {}) {
  return parseC('main.c', { read: reader({ 'main.c': source, ...files }), ...options });
}

export function preprocess(source, files = {}, options = {}) {
  return preprocessToText('main.c', { read: reader({ 'main.c': source, ...files }), ...options });
}

/** The codes of the errors and warnings, in order. */
export function codes({ diagnostics }) {
  return diagnostics.filter(({ severity }) => severity !== 'note').map(({ code }) => code);
}

/** The errors and warnings as `line:column code`. */
export function places({ diagnostics }) {
  return diagnostics.filter(({ severity }) => severity !== 'note').map((d) => `${d.line}:${d.column} ${d.code}`);
}
