interface Entry<Meaning> {
  meaning: Meaning;
  depth: number;
  shadowed: Entry<Meaning> | undefined;
}

/** One of C's name spaces, with block scope. A look-up takes the same time however deep the blocks are. */
export class Scopes<Meaning> {
  /** Names are blanked rather than deleted: a large Map slows down when one key keeps coming and going. */
  private readonly visible = new Map<string, Entry<Meaning> | undefined>();
  /** The names declared in open scopes, oldest first. */
  private readonly declared: string[] = [];
  /** 0 at file scope. */
  depth = 0;

  get(name: string): Meaning | undefined {
    return this.visible.get(name)?.meaning;
  }

  getInCurrent(name: string): Meaning | undefined {
    const entry = this.visible.get(name);
    return entry?.depth === this.depth ? entry.meaning : undefined;
  }

  set(name: string, meaning: Meaning): void {
    this.visible.set(name, { meaning, depth: this.depth, shadowed: this.visible.get(name) });
    this.declared.push(name);
  }

  /** Closes scopes until `depth` is the current one. */
  leaveTo(depth: number): void {
    this.depth = depth;
    for (let name = this.declared.at(-1); name !== undefined; name = this.declared.at(-1)) {
      const entry = this.visible.get(name);
      if (!entry || entry.depth <= depth) return;
      this.visible.set(name, entry.shadowed);
      this.declared.pop();
    }
  }

  *names(wanted: (meaning: Meaning) => boolean): Iterable<string> {
    for (const [name, entry] of this.visible) if (entry && wanted(entry.meaning)) yield name;
  }
}
