import type { Reporter } from '../diagnostics.ts';

export const LINKER_MESSAGES = {
  'link-undefined': "'{name}' is used here, but no file defines it",
  'link-undefined-suggest': "'{name}' is used here, but no file defines it; did you mean '{suggestion}'?",
  'link-undefined-static': "'{name}' is used here, but it is private to {file}: static, or not declared .globl",
  'link-duplicate': "'{name}' is defined more than once",
  'link-first-defined': "'{name}' is first defined here",
  'link-no-entry': "there is no entry symbol '{name}', so the program starts at {address}",
  'link-discarded': "'{name}' is used here, but the linker script discards its section, {section}",
  'link-jump-too-far': "'{name}' is too far away for this jump or branch to reach",
  'link-out-of-range': "'{name}' is at {address}, which this code or data cannot reach",
  'link-needs-medany': "'{name}' is at {address}, out of reach of lui and %hi; use la, or compile with -mcmodel=medany",
  'link-unpaired-low': '%pcrel_lo must name the label of an auipc that has a %pcrel_hi',
  'link-relocation-type': 'relocation type {type} is not supported',
  'link-bad-relocation': 'a relocation in section {section} is damaged',
  'link-overlap': 'sections {first} and {second} overlap at {address}',
  'link-too-large': 'the program is larger than the limit of {limit} MiB',
  'link-too-many-sections': 'there are more than {limit} sections',
  'script-too-large': 'the linker script is longer than the limit of {limit} KiB',
  'script-too-deep': 'this is too long or too deeply nested',
  'script-expected': "expected '{expected}', but found '{found}'",
  'script-unexpected': "'{found}' is not expected here",
  'script-cut-off': 'the linker script ends too soon',
  'script-lookalike': "'{character}' ({codePoint}) cannot be used here; type '{ascii}' in its place",
  'script-unsupported': "'{name}' is not supported",
  'script-file-not-found': "cannot find '{path}'",
  'script-undefined': "symbol '{name}' is not defined",
  'script-no-section': "there is no section '{name}'",
  'script-no-region': "there is no memory region '{name}'",
  'script-division-by-zero': 'division by zero',
  'script-backwards': 'this moves the location counter backwards, from {from} to {to}',
  'script-bad-alignment': 'an alignment must be a power of two up to {limit}, and {value} is not',
  'script-region-full': "section {section} overflows memory region '{name}' by {excess} bytes",
  'script-outside-region': "section {section} starts at {address}, below memory region '{name}'",
  'script-unsettled': 'the addresses in this script depend on each other, and never settle',
  'script-assert': '{text}',
} as const;

export type LinkerCode = keyof typeof LINKER_MESSAGES;
export type LinkReporter = Reporter<LinkerCode>;

export function hex(address: bigint): string {
  return `0x${BigInt.asUintN(64, address).toString(16)}`;
}
