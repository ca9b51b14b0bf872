/** Each exercise's solution with one small change, made by rule. A benchmark judges them all, and a test a few. */
import { finish } from '#emulator/debug/task.ts';
import { Builder } from '#emulator/toolchain/index.ts';
import { readSources } from '#site/build/programs.ts';
import { judge } from '#site/model/check/judge.ts';
import { compile } from '#site/model/compile.ts';
import { answeredRecipe, type Exercise } from '#site/model/exercise.ts';

/** What may stand in for a token. A number also goes up and down by one. */
const SWAPS = {
  '==': ['!='],
  '!=': ['=='],
  '<': ['<='],
  '>': ['>='],
  '>=': ['>'],
  '&&': ['||'],
  '||': ['&&'],
  '!': [''],
  '++': ['', '--'],
  '--': ['', '++'],
  '+': ['-'],
  '-': ['+'],
  '/': ['%'],
  '%': ['/'],
  while: ['if'],
  static: [''],
  'cons.w': ['cons.r'],
  'cons.e': ['cons.w'],
  'cons.r': ['cons.e'],
  'cpuid()': ['0'],
};
const TOKEN = /'\\?.'|".*?"|\/\/.*|cpuid\(\)|->|[\w.]+|[=!<>]=|&&|\|\||\+\+|--|\S/g;
const STATEMENT = /^\s+(?!int |static |if |for |while )\S.*;/;

function changesOf(line: string): string[] {
  const swapped = [...line.matchAll(TOKEN)].flatMap(({ 0: token, index }) => {
    const others = /^(0x)?\d+$/.test(token) ? [Number(token) + 1, Number(token) - 1] : (SWAPS[token] ?? []);
    return others.map((other) => `${line.slice(0, index)}${other}${line.slice(index + token.length)}`);
  });
  // Either side of a condition's `&&` is left out.
  const halved = [/(?<=\(|; )[^;]*? && /, / && [^;]*?(?=\)( \{)?$|;)/].map((half) => line.replace(half, ''));
  return [...new Set([...swapped, ...halved, line.replace(STATEMENT, ';')])].filter((other) => other !== line);
}

/** Only the lines that the solution adds are changed, or all of a patch that only moves lines. */
export function mutantsOf({ solution }: Exercise) {
  return solution.flatMap((patch, which) => {
    const lines = patch.replace.split('\n');
    const added = lines.filter((line) => !patch.find.split('\n').includes(line));
    return lines.flatMap((line, index) =>
      (added.length === 0 || added.includes(line) ? changesOf(line) : []).map((changed) => ({
        name: changed === ';' ? `no ${bare(line)}` : bare(changed),
        answer: solution.with(which, { ...patch, replace: lines.with(index, changed).join('\n') }),
      })),
    );
  });
}

const bare = (line: string) => line.replace(/\/\/.*/, '').trim();

const LINKAGE = 'Only its linkage changes.';
const NO_RESULT = 'The task gives `rawmode` no result.';
const SAME_FLAG = '`DESC_NEXT` is 1 already.';
const FIFTEEN = 'Fifteen bytes at a time are enough.';

/** The mutants that pass, each with the reason. */
export const SURVIVORS: Record<string, Record<string, string>> = {
  'hold-output': {
    'int held;': LINKAGE,
    'if (!held && uart_tx_r != uart_tx_w) {': 'Each byte sent brings an interrupt, which sends the next.',
    'if (ReadReg(LSR) & LSR_RX_READY) {': 'The UART interrupts again while it holds a byte.',
  },
  'ctrl-c': {
    'void kill_foreground(void)': LINKAGE,
    "no consputc('\\n');": 'The task leaves the echo open.',
  },
  'raw-mode': {
    'return 1;': NO_RESULT,
    'return -1;': NO_RESULT,
    'no return 0;': NO_RESULT,
    'finished = 2;': 'It is only tested for truth.',
  },
  'fill-fifo': {
    'for (int room = 15; room > 0 && uart_tx_r != uart_tx_w; room--)': FIFTEEN,
    'for (int room = 16; room > 1 && uart_tx_r != uart_tx_w; room--)': FIFTEEN,
  },
  'no-interrupts': {
    'for (int room = 15; room > 0 && uart_tx_r != uart_tx_w; room--) {': FIFTEEN,
    'for (int room = 16; room > 1 && uart_tx_r != uart_tx_w; room--) {': FIFTEEN,
  },
  'whole-writes': { 'struct sleeplock writing;': LINKAGE },
  'planted-race': {
    'if (either_copyout(user_dst, dst + got, &c, 1) < -1)':
      '`sys_read` has checked the address, so the copy cannot fail.',
  },
  scatter: {
    'void request(uint block, void *buffers[], int n, int write)': LINKAGE,
    'for (int i = 0; i <= n; i++)': 'The status then takes the place of the extra descriptor.',
    'describe(i + 1, buffers[i], BSIZE, DESC_NEXT | (write ? 1 : DESC_WRITE));': SAME_FLAG,
  },
  'in-flight': {
    'uint16 seen;': LINKAGE,
    'struct slot {': LINKAGE,
    'struct slot *free_slot(void)': LINKAGE,
    '#define SLOTS (QUEUE_SIZE / 4)': 'Four requests at once are enough.',
    'describe(head + 1, data, BSIZE, DESC_NEXT | (write ? 1 : DESC_WRITE));': SAME_FLAG,
  },
};

const builder = new Builder();

export function fateOf(exercise: Exercise, { answer }): 'does not build' | 'fails' | 'passes' {
  const recipe = answeredRecipe(exercise, answer);
  const { image } = compile(builder, readSources(recipe.program), recipe);
  if (!image) return 'does not build';
  // Most fail under any seed, and one is quicker.
  return [[0], [1, 2]].some((seeds) => finish(judge(exercise, image, seeds)).failure) ? 'fails' : 'passes';
}
