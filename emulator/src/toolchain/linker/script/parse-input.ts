import { PATTERN, type Scanner } from './scanner.ts';
import type { InputCommand, SortKey } from './syntax.ts';

const SORTS: Record<string, SortKey | undefined> = {
  SORT: 'name',
  SORT_BY_NAME: 'name',
  SORT_BY_ALIGNMENT: 'alignment',
  SORT_BY_INIT_PRIORITY: 'priority',
  SORT_NONE: undefined,
};

// input = "KEEP" "(" selection ")" | selection
export function parseInput(scanner: Scanner): InputCommand {
  if (scanner.keyword('KEEP')) return { ...scanner.parenthesised(() => selection(scanner)), keep: true };
  return selection(scanner);
}

// selection = exclusion file ("(" section* ")")?
function selection(scanner: Scanner): InputCommand {
  const excluded = exclusion(scanner);
  const sortFiles = scanner.keyword(...Object.keys(SORTS)) !== undefined;
  const file = sortFiles ? scanner.parenthesised(() => filePattern(scanner)) : filePattern(scanner);
  const command: InputCommand = { kind: 'input', file, sortFiles, sections: [], keep: false };
  if (scanner.accept('(')) command.sections = scanner.list(')', () => section(scanner, command, excluded));
  else command.sections = [{ pattern: '*', excludedFiles: excluded }];
  return command;
}

// section = sort "(" section ")" | exclusion pattern
function section(scanner: Scanner, command: InputCommand, excluded: string[], depth = 0): InputCommand['sections'][0] {
  const sort = depth < 2 && scanner.keyword(...Object.keys(SORTS));
  if (!sort) return { excludedFiles: [...excluded, ...exclusion(scanner)], pattern: scanner.name(PATTERN) };
  command.sort ??= SORTS[sort];
  return scanner.parenthesised(() => section(scanner, command, excluded, depth + 1));
}

// exclusion = ("EXCLUDE_FILE" "(" file* ")")?
function exclusion(scanner: Scanner): string[] {
  if (!scanner.keyword('EXCLUDE_FILE')) return [];
  scanner.expect('(');
  return scanner.list(')', () => filePattern(scanner));
}

/** `archive:member` is matched against a member's name, which is `archive(member)`. */
function filePattern(scanner: Scanner): string {
  const file = scanner.name(PATTERN);
  return scanner.accept(':') ? `${file}(${scanner.accept(PATTERN) ?? '*'})` : file;
}
