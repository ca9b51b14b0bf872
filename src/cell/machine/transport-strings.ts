import type { Problem } from '#emulator/debug/inspect/expression.ts';
import { defineStrings } from '../../i18n/language.ts';

export const strings = defineStrings(
  {
    stop: 'Stop',
    returnTo: 'Go back to this code’s last call',
    pause: 'Pause',
    resume: 'Continue',
    /** A button's name, and what it does. */
    moves: {
      line: ['Step', 'To the next line, into calls and interrupts'],
      'line-back': ['Step back', 'To the line before'],
      over: ['Over', 'To the next line of this function, past calls and interrupts'],
      out: ['Out', 'Until this function returns'],
      instruction: ['Instruction', 'One instruction forward'],
      'instruction-back': ['Instruction back', 'One instruction back'],
      reverse: ['Reverse', 'Back to the last breakpoint or watchpoint'],
    },
    outcomes: {
      stepped: '',
      'at-start': 'This is as far back as it goes.',
      'no-caller': 'No caller can be found from here.',
      'waits-for-input': 'The machine waits for input. Type into the console, then step.',
      'gave-up': 'This hart has reached no line in a long while.',
    },
    breakpoint: 'Breakpoint.',
    written: (what: string, where: string) => `${what} was written at ${where}.`,
    read: (what: string, where: string) => `${what} was read at ${where}.`,
    problems: {
      syntax: (text: string) => `Cannot read “${text}”. Use names with . -> [ ] and *.`,
      'unknown-name': (text: string) => `Nothing here is named ${text}.`,
      'unknown-member': (text: string) => `It has no member ${text}.`,
      'not-a-pointer': (text: string) => `${text} needs an array or a typed pointer.`,
      'not-in-memory': (text: string) => `${text} is not in memory here.`,
      'no-code': (text: string) => `There is no code at ${text} to stop at.`,
    },
  },
  {
    stop: '停止',
    returnTo: '回到这段代码上次被调用时',
    pause: '暂停',
    resume: '继续',
    moves: {
      line: ['单步', '走到下一行，遇到调用和中断就跟进去'],
      'line-back': ['后退一步', '退回上一行'],
      over: ['步过', '走到本函数的下一行，不跟进调用和中断'],
      out: ['步出', '一直走到本函数返回'],
      instruction: ['下一条指令', '前进一条指令'],
      'instruction-back': ['上一条指令', '后退一条指令'],
      reverse: ['反向继续', '退回上一次命中的断点或观察点'],
    },
    outcomes: {
      stepped: '',
      'at-start': '已经退到头了。',
      'no-caller': '从这里找不到调用者。',
      'waits-for-input': '机器在等待输入。先在 console 里打字，再单步。',
      'gave-up': '过了很久，这个 hart 也没有走到任何一行。',
    },
    breakpoint: '命中断点。',
    written: (what, where) => `${where} 写了 ${what}。`,
    read: (what, where) => `${where} 读了 ${what}。`,
    problems: {
      syntax: (text) => `看不懂“${text}”。只能用名字加上 . -> [ ] 和 *。`,
      'unknown-name': (text) => `这里没有叫 ${text} 的东西。`,
      'unknown-member': (text) => `它没有 ${text} 这个成员。`,
      'not-a-pointer': (text) => `${text} 需要数组或带类型的指针。`,
      'not-in-memory': (text) => `${text} 此刻不在内存里。`,
      'no-code': (text) => `${text} 没有代码，断点停不下来。`,
    },
  },
);

export function describeProblem(t: (typeof strings)['en'], { problem, text }: Problem): string {
  return t.problems[problem](text);
}
