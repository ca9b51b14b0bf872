/** What the pragmas say at some point in the file. */
interface PragmaState {
  /** The largest alignment that `#pragma pack` allows a member. */
  readonly pack?: number;
  /** The warnings that `#pragma GCC diagnostic` has turned off. */
  readonly ignored: ReadonlySet<string>;
}

const PACK = /^#pragmapack\((?:(push|pop)(?:,[a-zA-Z_]\w*)?,?)?(0|1|2|4|8|16)?\)$/;
const DIAGNOSTIC = /^#pragma(?:GCC|clang)diagnostic(push|pop|ignored|warning|error)(?:"-W([\w-]+)=?")?$/;
const MOST_IGNORED = 256;

/** Follows the pragmas of a file, so that the parser need not expect one between any two tokens. */
export class Pragmas {
  private readonly changes: { position: number; state: PragmaState }[] = [
    { position: 0, state: { ignored: new Set() } },
  ];
  private readonly savedPacks: (number | undefined)[] = [];
  private readonly savedIgnored: ReadonlySet<string>[] = [];

  /** Takes in a pragma that comes before the token at `position`. False if it is a malformed `pack`. */
  add(pragma: string, position: number): boolean {
    const text = pragma.replaceAll(' ', '');
    let { pack, ignored } = this.at(position);
    if (text.startsWith('#pragmapack')) {
      const [valid, action, size] = PACK.exec(text) ?? [];
      if (!valid) return false;
      if (action === 'push') this.savedPacks.push(pack);
      if (action === 'pop') pack = this.savedPacks.pop();
      if (size || !action) pack = Number(size) || undefined;
    }
    const [, action, option] = DIAGNOSTIC.exec(text) ?? [];
    if (action === 'push') this.savedIgnored.push(ignored);
    else if (action === 'pop') ignored = this.savedIgnored.pop() ?? new Set();
    else if (action === 'ignored' && ignored.size < MOST_IGNORED) ignored = new Set(ignored).add(option);
    else if (action) ignored = new Set([...ignored].filter((name) => name !== option));
    this.changes.push({ position, state: { pack, ignored } });
    return true;
  }

  at(position: number): PragmaState {
    let [low, high] = [0, this.changes.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.changes[middle].position <= position) low = middle;
      else high = middle;
    }
    return this.changes[low].state;
  }
}
