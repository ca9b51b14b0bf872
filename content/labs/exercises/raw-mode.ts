import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Edit } from '#site/labs/edits.ts';
import type { Answer, Exercise } from '#site/labs/exercise.ts';
import { inputRing } from '../programs.ts';
import { ctrl, editingStillWorks, onKernel, PROMPT } from './shell.ts';

const KEYS = `// keys [TICKS]: shows each key in hex as it is pressed, until q. It can dawdle first.

#include "user.h"

int main(int argc, char **argv)
{
  rawmode(1);
  printf("raw:");
  sleep(argc > 1 ? number("keys", argv[1]) : 0);

  char keys[16];
  for (int n, quit = 0; !quit; ) {
    if ((n = read(0, keys, sizeof(keys))) <= 0) {
      printf(" (read gave %d)", n);
      break;
    }
    for (int i = 0; i < n; i++) {
      printf(" %02x", keys[i]);
      quit |= keys[i] == 'q';
    }
  }
  rawmode(0);
  printf("\\n");
  return 0;
}
`;

const STUB = `
// The system call rawmode(on).
int consolemode(int on)
{
  return -1; // not written yet
}
`;

const after = (file: string, find: string, addition: string): Edit => ({ file, find, replace: `${find}\n${addition}` });

/** The system call `rawmode`, as far as the driver's door. */
const plumbing: Edit[] = [
  { file: 'user/keys.c', text: KEYS },
  after('user/user.h', 'int unlink(const char *name);', 'int rawmode(int on);'),
  after('user/usys.S', 'STUB(unlink)', 'STUB(rawmode)'),
  after('syscall.h', '#define SYS_unlink   17', '#define SYS_rawmode  18'),
  after('syscall.c', 'return sys_unlink(a0);', '  case SYS_rawmode:  return consolemode(a0);'),
  after('defs.h', 'void consoleintr(int c);', 'int consolemode(int on);'),
  after('console.c', '} cons;', STUB.trimEnd()),
];

const file = 'console.c';
const flag: Answer = [
  { file, find: '  uint64 e;\n', replace: '  uint64 e;\n  int raw; // bytes go straight through\n' },
  {
    file,
    find: '  return -1; // not written yet',
    replace: '  acquire(&cons.lock);\n  cons.raw = on;\n  release(&cons.lock);\n  return 0;',
  },
];
const passThrough = (finish: string): Answer[number] => ({
  file,
  find: "  if (c == CTRL('P')) {",
  replace: `  if (cons.raw) {\n    if (!ring_full())\n      cons.buf[cons.e++ % INPUT_BUF_SIZE] = c;\n    ${finish}\n  } else if (c == CTRL('P')) {`,
});
const plainCtrlD = { file, find: "    if (c == CTRL('D')) {\n", replace: "    if (c == CTRL('D') && !cons.raw) {\n" };

const hex = (keys: string): string =>
  [...keys].map((key) => ` ${key.charCodeAt(0).toString(16).padStart(2, '0')}`).join('');

function startKeys(bench: Bench, command = 'keys'): void {
  bench.enter(command);
  bench.waitFor('raw:');
}

function expectKeys(bench: Bench, keys: string): void {
  for (const key of keys) {
    bench.paste(key);
    const code = hex(key).trim();
    bench.expectOutput(
      hex(key),
      say(
        `The key 0x${code} is not echoed, and \`keys\` reports it at once:`,
        `按键 0x${code} 不回显，\`keys\` 立即报告：`,
      ),
      25,
    );
  }
}

export const rawMode: Exercise = {
  ...onKernel,
  id: 'raw-mode',
  size: 'long',
  edits: plumbing,
  regions: ['cons', 'consoleread', 'consoleintr'].map((region) => ({ file, region })),
  scenario: [{ wait: PROMPT }, { type: 'keys\r' }, { wait: 'raw:' }, { type: 'ab\x7f', gap: 400 }],
  instruments: [inputRing],
  title: { en: 'A raw mode', 'zh-cn': 'raw 模式' },
  task: {
    en: 'An editor or a game wants each key as it is pressed. Give the console a raw mode, in which `read` returns as soon as there is one byte, nothing is echoed, and no byte is special or changed.\n\nA new system call, `rawmode(on)`, already leads to `consolemode`. The new program `keys` turns the mode on, prints each key in hex until you press `q`, and turns it off again.',
    'zh-cn':
      '编辑器和游戏需要在按键的那一刻就拿到它。给 console 加一个 raw 模式：只要有一个字节，`read` 就返回；不回显；没有任何字节是特殊的，也没有任何字节会被改写。\n\n新的系统调用 `rawmode(on)` 已经接到了 `consolemode`。新程序 `keys` 会打开这个模式，用十六进制输出每个按键，直到你按 `q`，再把模式关掉。',
  },
  trials: [
    {
      title: { en: 'Each key arrives at once, with no echo', 'zh-cn': '每个按键立即送达，且不回显' },
      run(bench) {
        startKeys(bench);
        expectKeys(bench, 'ab');
      },
    },
    {
      title: { en: 'No byte is special', 'zh-cn': '没有特殊字节' },
      run(bench) {
        startKeys(bench);
        expectKeys(bench, `\r\n\x7f\b\0${[...'UPD'].map(ctrl).join('')}z`);
      },
    },
    {
      title: { en: 'Keys wait for a program that is late', 'zh-cn': '程序来晚了，按键也不丢' },
      run(bench) {
        const keys = `one\r${ctrl('D')}two`;
        startKeys(bench, 'keys 3');
        bench.paste(keys);
        bench.expectOutput(
          hex(keys),
          say('`keys` reads late, and reports them all:', '`keys` 稍后才读，仍然全部报告出来：'),
        );
      },
    },
    {
      title: { en: 'Afterwards the console is as it was', 'zh-cn': '退出后，console 恢复原样' },
      run(bench) {
        startKeys(bench);
        expectKeys(bench, 'q');
        bench.waitFor(PROMPT);
        editingStillWorks.run(bench);
        bench.enter('wc');
        bench.type(ctrl('D'));
        bench.expectOutput(
          '0 0 0\n',
          say('Ctrl-D ends the input of `wc`, which prints:', 'Ctrl-D 结束 `wc` 的输入，它输出：'),
        );
      },
    },
  ],
  hints: [
    {
      en: 'Both halves need to know the mode, so it belongs in `cons`, under its lock.',
      'zh-cn': '上下两半都需要知道当前模式，所以它应当放在 `cons` 里，受那把锁保护。',
    },
    {
      en: 'A reader sees a byte once `cons.w` has passed it. In raw mode, every byte is a finished line.',
      'zh-cn': '`cons.w` 越过一个字节，读者才看得见它。在 raw 模式下，每个字节都相当于结束了一行。',
    },
    {
      en: 'One special key gets its meaning in `consoleread`, not in `consoleintr`.',
      'zh-cn': '有一个特殊按键的含义是在 `consoleread` 里实现的，而不是在 `consoleintr` 里。',
    },
  ],
  solution: [...flag, plainCtrlD, passThrough('finished = 1;')],
  explanation: {
    en: 'What you have switched off is called the line discipline, and what is left is the bare driver: a ring, a lock, `sleep` and `wakeup`. Unix has a flag for each piece (`ICANON`, `ECHO`, `ICRNL`), set with `tcsetattr`. The mode belongs to the device and not to the process, which is why a program that crashes can leave your terminal with no echo.',
    'zh-cn':
      '被你关掉的这部分叫作行规程（line discipline），剩下的才是最纯粹的驱动：一个环形缓冲区、一把锁、`sleep` 和 `wakeup`。Unix 为其中每一项都准备了开关（`ICANON`、`ECHO`、`ICRNL`），用 `tcsetattr` 设置。模式属于设备而不属于进程，所以程序一崩溃，你的终端就可能敲什么都没反应。',
  },
  wrong: {
    'wakes the reader but does not move w': {
      answer: [...flag, plainCtrlD, passThrough('wakeup(&cons.r);')],
      trial: 0,
    },
    'leaves Ctrl-D to consoleread': { answer: [...flag, passThrough('finished = 1;')], trial: 1 },
  },
};
