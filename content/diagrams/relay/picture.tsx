import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import { Steps } from '#site/pages/diagrams/controls.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Relay } from '#site/pages/diagrams/Relay.tsx';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption:
      'One tick’s way through the three modes, on a hart that two busy processes share. Time goes to the right, and is not to scale.',
    label:
      'The timer interrupts a process and timervec runs in machine mode. It sets SSIP, which brings the hart to the kernel in supervisor mode, and the kernel switches to another process.',
    lanes: ['machine', 'supervisor', 'user'],
    process: (pid: number) => `pid ${pid}`,
    signals: ['`MTIP`: the alarm is ringing', '`SSIP`: word for the kernel'],
    notes: ({ pids }: Data) => [
      `Process ${pids[0]} is computing, and makes no system call. \`mtime\` reaches \`mtimecmp\`, and the alarm rings.`,
      'The trap goes over the kernel’s head, to `timervec`. It moves the alarm on, which silences it, sets `SSIP`, and returns.',
      'The process does not get to run even one instruction. `SSIP` is pending, so the hart traps again, this time to the kernel, which clears the bit and counts the tick.',
      'The kernel calls `yield`, and the scheduler looks for another process.',
      `Process ${pids[1]} has the hart, until the next tick.`,
    ],
  },
  {
    caption: '两个忙碌的进程共用一个 hart 时的一次 tick。时间从左往右，不按比例。',
    label:
      '时钟中断打断进程，timervec 在 M 模式下运行并置位 SSIP；hart 因此进入 S 模式下的内核，内核再切换到另一个进程。',
    lanes: ['M 模式', 'S 模式', 'U 模式'],
    process: (pid) => `进程 ${pid}`,
    signals: ['`MTIP`：闹钟在响', '`SSIP`：给内核留的信'],
    notes: ({ pids }) => [
      `进程 ${pids[0]} 一直在计算，不做任何系统调用。\`mtime\` 追上了 \`mtimecmp\`，闹钟响了。`,
      '这次 trap 越过内核，直达 `timervec`。它把闹钟往后拨，铃声随之停下；再置位 `SSIP`，然后返回。',
      '进程连一条指令都没来得及执行：`SSIP` 正等着，hart 立刻再次 trap，这回进的是内核。内核清掉这一位，给 tick 计数。',
      '内核调用 `yield`，调度器去找下一个进程。',
      `hart 归进程 ${pids[1]} 了，直到下一个 tick。`,
    ],
  },
);

export function Picture({ data, t, choices }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const step = Number(choices.step ?? 0);
  const legs = [
    { lane: 2, name: t.process(data.pids[0]), tone: 'hart-0' },
    { lane: 0, name: '`timervec`', tone: 'clint', as: 'solid' },
    { lane: 1, name: '`tickintr`', tone: 'clint' },
    { lane: 1, name: '`yield`' },
    { lane: 2, name: t.process(data.pids[1]), tone: 'hart-0' },
  ];
  const signals = t.signals.map((name) => ({ name, tone: 'clint' }));
  return (
    <>
      <Relay label={t.label} trace={data} lanes={t.lanes} legs={legs} signals={signals} step={step} />
      <Steps step={step} notes={t.notes(data)} />
    </>
  );
}
