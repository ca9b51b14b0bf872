import type { SourceLocation } from '../../diagnostics.ts';

/** A parsed linker script. */
export interface Script {
  entry?: string;
  regions: Region[];
  /** In order, from inside `SECTIONS` and from around it. */
  commands: Command[];
  /** The symbols that its expressions and `EXTERN` name. */
  uses: Set<string>;
}

export interface Region {
  name: string;
  /** Such as `rwx` or `r!w`: the sections that go here unless they say otherwise. */
  attributes: string;
  origin: ScriptExpression;
  length: ScriptExpression;
  aliases: string[];
}

export type Command = Assignment | Check | OutputCommand;

export interface Assignment {
  kind: 'assign';
  /** `.` is the location counter. */
  name: string;
  value: ScriptExpression;
  /** Only if something needs the symbol and nothing else defines it. */
  provide: boolean;
  at: SourceLocation;
}

/** An `ASSERT` that stands alone. */
export interface Check {
  kind: 'check';
  value: ScriptExpression;
}

export interface OutputCommand {
  kind: 'output';
  name: string;
  address?: ScriptExpression;
  loadAddress?: ScriptExpression;
  alignment?: ScriptExpression;
  inputAlignment?: ScriptExpression;
  region?: string;
  loadRegion?: string;
  fill?: ScriptExpression;
  type?: 'NOLOAD' | 'INFO';
  body: BodyCommand[];
  at: SourceLocation;
}

export type BodyCommand =
  | Assignment
  | Check
  | InputCommand
  | { kind: 'data'; size: number; value: ScriptExpression }
  | { kind: 'fill'; value: ScriptExpression };

export type SortKey = 'name' | 'alignment' | 'priority';

/** Such as `KEEP(*(.text .text.*))`. */
export interface InputCommand {
  kind: 'input';
  file: string;
  sections: { pattern: string; excludedFiles: string[] }[];
  sortFiles?: boolean;
  sort?: SortKey;
  keep: boolean;
}

export type ScriptExpression = { at: SourceLocation } & (
  | { kind: 'number'; value: bigint }
  | { kind: 'symbol'; name: string }
  /** An operator, or a function of values such as `ALIGN`. */
  | { kind: 'apply'; name: string; operands: ScriptExpression[] }
  /** A function of a name, such as `SIZEOF(.text)`. */
  | { kind: 'query'; name: string; subject: string }
  | { kind: 'assert'; condition: ScriptExpression; message: string }
);
