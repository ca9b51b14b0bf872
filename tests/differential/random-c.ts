/**
 * Random C programs from a seed. Under `-fwrapv` they have no undefined or unspecified behaviour: expressions have no
 * side effects, and divisors, shift counts and indices are kept in range. Each reports a hash of all that it computed.
 */
const TYPES = [
  ...['_Bool', 'char', 'signed char', 'short', 'unsigned short'],
  ...['int', 'int', 'unsigned', 'unsigned', 'long', 'unsigned long'],
];
const CONSTANTS = [0, 1, 2, 3, 7, 8, 31, 32, 127, 128, 255, 256, 2047, 2048, 4096, 32768, 65535]
  .map(String)
  .concat(
    '-1',
    '-2048',
    '-2049',
    '0x7fffffff',
    '0x80000000',
    '0xffffffff',
    '0x100000000',
    '0x8000000000000000',
    '-1ul',
  );
const ARRAY_LENGTH = 4;

interface Shape {
  name: string;
  fields: { name: string; type: string; isBitField: boolean }[];
}

interface Variable {
  name: string;
  type: string;
  shape?: Shape;
  isArray?: boolean;
  isCounter?: boolean;
}

interface Signature {
  name: string;
  result: Variable;
  parameters: Variable[];
}

class Generator {
  private state: number;
  private names = 0;
  private scope: Variable[] = [];
  private readonly shapes: Shape[] = [];
  private readonly functions: Signature[] = [];
  private readonly helpers: string[] = [];

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  program(): string {
    const parts = [
      'void report(long);',
      'static unsigned long hash; static int fuel = 300;',
      'static void mix(unsigned long value) { hash = (hash ^ value) * 0x100000001b3 + (hash >> 29); }',
      ...this.some(2, 4, () => this.shape()),
      ...this.some(1, 3, () => this.helper()),
      ...this.some(6, 12, () => this.definition(() => this.pick(CONSTANTS), true)),
      ...this.some(3, 6, () => this.function()),
    ];
    const calls = this.functions.map((signature) => `fuel = 300; ${this.call(signature)} report(hash);`);
    const sums = this.scope.map((variable) => this.mixAll(variable));
    return [...parts, 'int main(void) {', ...calls, ...sums, 'report(hash);', 'return 0;', '}\n'].join('\n');
  }

  private below(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 4) % limit;
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  private some<Item>(least: number, most: number, make: () => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }

  private name(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  private variable(prefix: string): Variable {
    const shape = this.below(5) === 0 ? this.pick(this.shapes) : undefined;
    return { name: this.name(prefix), type: shape?.name ?? this.pick(TYPES), shape };
  }

  private shape(): string {
    const fields = this.some(1, 6, () => ({
      name: this.name('m'),
      type: this.pick(TYPES),
      isBitField: !this.below(3),
    }));
    const members = fields.map(({ name, type, isBitField }) => {
      const bits = type === '_Bool' ? 1 : /char/.test(type) ? 8 : /short/.test(type) ? 16 : /long/.test(type) ? 64 : 32;
      return `${type} ${name}${isBitField ? ` : ${1 + this.below(bits)}` : ''};`;
    });
    const name = `struct ${this.name('s')}`;
    this.shapes.push({ name, fields });
    return `${name} { ${members.join(' ')} }${this.below(4) ? '' : ' __attribute__((packed))'};`;
  }

  private helper(): string {
    this.scope = ['a', 'b'].map((name) => ({ name, type: this.pick(TYPES) }));
    const parameters = this.scope.map(({ type, name }) => `${type} ${name}`).join(', ');
    const body = `${this.below(2) ? `if (a < b) return ${this.expression(0)}; a++; ` : ''}return ${this.expression(1)};`;
    this.scope = [];
    this.helpers.push(this.name('h'));
    return `static inline ${this.pick(TYPES)} ${this.helpers.at(-1)}(${parameters}) { ${body} }`;
  }

  private definition(value: () => string, isGlobal = false): string {
    const variable = { ...this.variable(isGlobal ? 'g' : 'v'), isArray: this.below(6) === 0 };
    const { name, type, shape, isArray } = variable;
    const one = (): string => (shape ? `{${this.some(1, shape.fields.length, value).join(', ')}}` : value());
    const initial = isArray ? `{${this.some(1, ARRAY_LENGTH, one).join(', ')}}` : one();
    this.scope.push(variable);
    const qualifier = !shape && this.below(12) === 0 ? 'volatile ' : '';
    return `${qualifier}${type} ${name}${isArray ? `[${ARRAY_LENGTH}]` : ''} = ${initial};`;
  }

  private mixAll({ name, shape, isArray }: Variable): string {
    const objects = isArray ? Array.from({ length: ARRAY_LENGTH }, (_, index) => `${name}[${index}]`) : [name];
    const scalars = objects.flatMap((object) => shape?.fields.map((field) => `${object}.${field.name}`) ?? [object]);
    return scalars.map((scalar) => `mix(${scalar});`).join(' ');
  }

  private function(): string {
    const globals = [...this.scope];
    const signature = {
      name: this.name('f'),
      result: this.variable('r'),
      parameters: this.some(0, 11, () => this.variable('p')),
    };
    const { name, result, parameters } = signature;
    this.scope.push(...parameters);
    const locals = this.some(0, this.pick([4, 8, 40]), () => this.definition(() => this.expression(1)));
    const body = this.some(3, 8, () => this.statement(3, false));
    const sums = this.scope.slice(globals.length).flatMap((variable) => (this.below(3) ? this.mixAll(variable) : []));
    const ending = `return ${this.valueFor(result)};`;
    this.scope = globals;
    this.functions.push(signature);
    const head = `${result.type} ${name}(${parameters.map((p) => `${p.type} ${p.name}`).join(', ') || 'void'})`;
    return [`${head} {`, ...locals, ...body, ...sums, ending, '}'].join('\n');
  }

  private object({ name, isArray }: Variable, depth: number): string {
    return isArray ? `${name}[(${this.expression(depth - 1)}) & ${ARRAY_LENGTH - 1}]` : name;
  }

  /** An lvalue and its type. Half the time it is one of the newest variables. */
  private scalar(depth: number, isTarget: boolean): { text: string; type: string } {
    const usable = this.scope.filter(({ isCounter }) => !(isTarget && isCounter));
    const variable = this.pick(this.below(2) ? usable.slice(-5) : usable);
    const field = variable.shape && this.pick(variable.shape.fields);
    const object = this.object(variable, depth);
    return field ? { text: `${object}.${field.name}`, type: field.type } : { text: object, type: variable.type };
  }

  private valueFor({ shape }: Variable): string {
    if (!shape) return this.expression(2);
    const same = this.scope.filter((variable) => variable.shape === shape);
    if (same.length > 0 && this.below(3)) return this.object(this.pick(same), 1);
    return `(${shape.name}){${shape.fields.map(() => this.expression(1)).join(', ')}}`;
  }

  private expression(depth: number): string {
    if (depth < 0 || this.below(7) === 0) return `(${this.pick(CONSTANTS)})`;
    if (depth === 0 || this.below(6) === 0) {
      // GCC does arithmetic on a wide bit-field at the field's own width, unless it is cast.
      const { text, type } = this.scalar(depth, false);
      return type.includes('long') ? `(${type})${text}` : text;
    }
    const next = (): string => this.expression(depth - 1);
    const forms = [
      () => `${next()} ${this.pick(['+', '-', '*', '&', '|', '^'])} ${next()}`,
      () => `${next()} ${this.pick(['+', '-', '^'])} ${next()}`,
      () => `${next()} ${this.pick(['<', '<=', '>', '>=', '==', '!='])} ${next()}`,
      () => `${next()} ${this.pick(['&&', '||'])} ${next()}`,
      () => `${next()} ${this.pick(['/', '%'])} ${this.divisor(depth - 1)}`,
      () => `${next()} ${this.pick(['<<', '>>'])} ${this.below(2) ? this.below(32) : `(${next()} & 31)`}`,
      () => `(${this.pick(['long', 'unsigned long'])})${next()} ${this.pick(['<<', '>>'])} ${this.below(64)}`,
      () => `${this.pick(['-', '~', '!'])}${next()}`,
      () => `(${this.pick(TYPES)})${next()}`,
      () => `${next()} ? ${next()} : ${next()}`,
      () => (this.helpers.length > 0 ? `${this.pick(this.helpers)}(${next()}, ${next()})` : next()),
    ];
    return `(${this.pick(forms)()})`;
  }

  private divisor(depth: number): string {
    if (this.below(2)) return this.pick(['1', '2', '4', '8u', '10', '-4', '4096', '32ul', '0x80000000', '7l']);
    return `((${this.expression(depth)} & 0xfff) + 1)`;
  }

  private call({ name, result, parameters }: Signature): string {
    const kept = { ...result, name: this.name('r') };
    const args = parameters.map((parameter) => this.valueFor(parameter)).join(', ');
    return `if (fuel > 0) { fuel--; ${kept.type} ${kept.name} = ${name}(${args}); ${this.mixAll(kept)} }`;
  }

  private block(depth: number, inLoop: boolean, counter?: string): string {
    const outer = [...this.scope];
    if (counter) this.scope.push({ name: counter, type: 'int', isCounter: true });
    const locals = this.some(0, 2, () => this.definition(() => this.expression(2)));
    const body = this.some(1, 3, () => this.statement(depth - 1, inLoop));
    this.scope = outer;
    return ['{', ...locals, ...body, '}'].join('\n');
  }

  private statement(depth: number, inLoop: boolean): string {
    const target = (): string => this.scalar(1, true).text;
    const simple = [
      () => `${target()} = ${this.expression(3)};`,
      () => `${target()} ${this.pick(['+', '-', '*', '&', '|', '^'])}= ${this.expression(2)};`,
      () => `${target()} ${this.pick([`/= ${this.divisor(1)}`, `>>= ${this.below(32)}`, `<<= ${this.below(32)}`])};`,
      () => `mix(${this.pick([`${target()}++`, `--${target()}`, `${target()} = ${this.expression(1)}`])});`,
      () => `mix(${this.expression(3)});`,
      () => this.assignWhole(),
      () => (this.functions.length > 0 ? this.call(this.pick(this.functions)) : ';'),
      () => (inLoop ? `if (${this.expression(1)}) ${this.pick(['break', 'continue'])};` : ';'),
    ];
    return depth > 0 && this.below(3) === 0 ? this.compound(depth, inLoop) : this.pick(simple)();
  }

  /** Through a pointer half the time, which takes a local out of its register. */
  private assignWhole(): string {
    const variable = this.pick(this.scope.filter(({ isCounter }) => !isCounter));
    const [object, value] = [this.object(variable, 1), this.valueFor(variable)];
    return this.below(2) ? `${object} = ${value};` : `{ __typeof__(${object}) *to = &${object}; *to++ = ${value}; }`;
  }

  private compound(depth: number, inLoop: boolean): string {
    const [i, label, rounds] = [this.name('i'), this.name('label'), this.below(4)];
    const forms = [
      () => `if (${this.expression(2)}) ${this.block(depth, inLoop)}`,
      () => `if (${this.expression(2)}) ${this.block(depth, inLoop)} else ${this.block(depth, inLoop)}`,
      () =>
        `for (${this.pick(['int', 'unsigned', 'long'])} ${i} = 0; ${i} < ${rounds}; ${i}++) ${this.block(depth, true, i)}`,
      () => `{ int ${i} = ${rounds}; while (${i}-- > 0 && ${this.expression(1)}) ${this.block(depth, true, i)} }`,
      () => `{ int ${i} = 0; do ${this.block(depth, true, i)} while (++${i} < ${rounds}); }`,
      () => `{ if (${this.expression(1)}) goto ${label}; ${this.block(depth, inLoop)} ${label}:; }`,
      () => `{ int ${i} = 0; ${label}: ${this.block(depth, inLoop, i)} if (++${i} < ${rounds}) goto ${label}; }`,
      () => this.switch(inLoop),
    ];
    return this.pick(forms)();
  }

  private switch(inLoop: boolean): string {
    const gap = this.pick([1, 1, 40]);
    let value = -3;
    const cases = this.some(1, 8, () => {
      value += 1 + this.below(2);
      return `case ${value * gap}: ${this.statement(0, inLoop)}${this.below(3) ? ' break;' : ''}`;
    });
    if (this.below(2)) cases.splice(this.below(cases.length), 0, `default: ${this.statement(0, inLoop)}`);
    return `switch (${this.expression(2)} % 11 * ${gap}) {\n${cases.join('\n')}\n}`;
  }
}

export function randomProgram(seed: number): string {
  return new Generator(seed).program();
}
