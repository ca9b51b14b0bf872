import { Reporter } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import type { FileReader } from '../source.ts';
import type { MacroTable } from './macro.ts';
import { PREPROCESSOR_MESSAGES, type PreprocessorReporter } from './messages.ts';
import type { Token } from './token.ts';

export interface PreprocessOptions {
  read: FileReader;
  /** `-I` */
  includeDirs?: readonly string[];
  /** `-D`; a key may have parameters, as in `MAX(a,b)`. */
  defines?: Readonly<Record<string, string>>;
  /** `-U` */
  undefines?: readonly string[];
  /** `-include` */
  forcedIncludes?: readonly string[];
  /** For `.S` files, where `#` also starts a comment and quotes need not pair up. */
  assembly?: boolean;
}

/** What the parts of the preprocessor share while they work on one translation unit. */
export class Session {
  readonly options: PreprocessOptions;
  readonly assembly: boolean;
  readonly reporter: PreprocessorReporter = new Reporter(PREPROCESSOR_MESSAGES);
  readonly macros: MacroTable;
  /** Counts down. */
  tokenBudget: number = LIMITS.tokens;
  private text = 0;

  constructor(options: PreprocessOptions, macros: MacroTable = new Map()) {
    this.macros = macros;
    this.options = options;
    this.assembly = options.assembly ?? false;
  }

  /** All work is charged here, which bounds time and memory whatever the macros do. */
  spendTokens(count: number, at: Token): void {
    this.tokenBudget -= count;
    if (this.tokenBudget < 0) this.reporter.fatal('pp.limit-tokens', at, { limit: LIMITS.tokens });
    if (this.reporter.errorCount >= LIMITS.errors) this.reporter.fatal('pp.limit-errors', at, { limit: LIMITS.errors });
  }

  spendText(length: number, at: Token): void {
    this.text += length;
    if (this.text > LIMITS.text) this.reporter.fatal('pp.limit-text', at, { limit: LIMITS.text });
  }
}
