import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import { Note, Stepper } from '#site/pages/diagrams/controls.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Arrow, Box, Group, Panel, type Point, Text } from '#site/pages/diagrams/shapes.tsx';
import { grouped, hex } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption: ({ start }: Data) =>
      `The handler, one instruction at a time. It has interrupted a program that keeps ${start.t0}, ${start.a0} and ${start.a1} in its registers. Follow those three: each is always somewhere.`,
    label: 'Three registers on the left. On the right, mscratch, the scratch area, the alarm and SSIP.',
    registers: 'registers',
    area: 'scratch area',
    own: '● the program’s',
    before: 'before the first instruction',
    notes: {
      start:
        'Every register holds something of the program’s. Only `mscratch` is the handler’s own, and it has the address of the scratch area.',
      swap: 'One swap gives the handler a register to work with, and loses nothing.',
      save: 'With an address in `t0`, it can save another register.',
      work: 'The saved registers are free to work out the next alarm.',
      alarm: 'This store moves the alarm on, so the interrupt is no longer pending.',
      tell: 'This bit is the word that it leaves for the kernel.',
      restore: 'The program’s values come back.',
      end: 'Each register is as it was, and `mscratch` is ready for the next tick.',
    },
  },
  {
    caption: ({ start }) =>
      `逐条指令看处理函数。被它打断的程序在寄存器里放着 ${start.t0}、${start.a0} 和 ${start.a1}。盯住这三个数：它们始终没有丢。`,
    label: '左边是三个寄存器；右边是 mscratch、scratch 区、闹钟和 SSIP。',
    registers: '寄存器',
    area: 'scratch 区',
    own: '● 程序的值',
    before: '第一条指令之前',
    notes: {
      start: '每个寄存器里都是程序的值。只有 `mscratch` 属于处理函数，里面是 scratch 区的地址。',
      swap: '一次交换，处理函数就有了一个可用的寄存器，而且什么也没丢。',
      save: '`t0` 里有了地址，就可以保存别的寄存器了。',
      work: '保存过的寄存器可以放心使用，拿来算下一次闹钟。',
      alarm: '这次写入把闹钟往后拨，中断也就不再处于 pending。',
      tell: '这一位就是留给内核的信。',
      restore: '程序的值各回原位。',
      end: '每个寄存器都和原来一样，`mscratch` 也为下一个 tick 做好了准备。',
    },
  },
);

type Values = Data['start'];

const REGISTERS = ['t0', 'a0', 'a1'];
/** The middle of each place's box. */
const ROWS: Values = {
  t0: 66,
  a0: 128,
  a1: 156,
  mscratch: 66,
  SAVED_A0: 128,
  SAVED_A1: 156,
  DEADLINE: 184,
  INTERVAL: 212,
  MTIMECMP: 240,
  mtimecmp: 282,
  SSIP: 310,
};
const [LEFT, RIGHT, WIDTH] = [7, 51, 28];
const LEAST_ADDRESS = 0x100_0000;

export function Picture({ data, t, choices }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const step = Number(choices.step ?? 1);
  const after = (count: number): Values =>
    Object.assign({}, data.start, ...data.moves.slice(0, count).map(([, changes]) => changes));
  const [before, now] = [after(Math.max(step - 1, 0)), after(step)];
  const [instruction, changes] = step ? data.moves[step - 1] : [undefined, {}];
  const isOwn = (value: number): boolean => REGISTERS.some((name) => data.start[name] === value);
  const isRegister = (name: string): boolean => REGISTERS.includes(name);
  const copies = Object.entries(changes).flatMap(([to, value]) => {
    const from = Object.keys(before).find((name) => isRegister(name) !== isRegister(to) && before[name] === value);
    return from ? [{ from, to }] : [];
  });
  return (
    <>
      <Panel fluid width={520} height={324} label={t.label}>
        <Text x={43} y={14} as={instruction ? 'code large bold' : 'faint'}>
          {instruction ?? t.before}
        </Text>
        <Text x={LEFT} y={43} as="start small faint">
          {t.registers}
        </Text>
        <Text x={RIGHT} y={102} as="start small faint">
          {t.area}
        </Text>
        <Text x={LEFT} y={ROWS.SSIP} as="start small tinted" tone="hart-0">
          {t.own}
        </Text>
        <Arrow
          through={pointerFrom(now.t0 === data.start.mscratch ? LEFT + WIDTH / 2 : RIGHT + WIDTH - 2)}
          as="idle dashed"
        />
        {Object.entries(now).map(([name, value]) => {
          const x = isRegister(name) ? LEFT : RIGHT;
          const text = value >= LEAST_ADDRESS ? hex(value) : isOwn(value) ? `● ${value}` : grouped(value);
          const tone = isOwn(value) ? 'hart-0' : ROWS[name] > ROWS.MTIMECMP ? 'clint' : undefined;
          return (
            <Group key={name}>
              <Text
                x={isRegister(name) ? LEFT - 1.5 : RIGHT + WIDTH + 1.5}
                y={ROWS[name]}
                as={`code small ${isRegister(name) ? 'end' : 'start'}`}
              >
                {name}
              </Text>
              <Box
                x={x}
                y={ROWS[name] - 12}
                w={WIDTH}
                h={24}
                as={`code small ${isOwn(value) ? 'solid' : name in changes ? 'marked' : ''}`}
                tone={tone}
              >
                {text}
              </Box>
            </Group>
          );
        })}
        {copies.map(({ from, to }, index) => {
          const [start, end] = isRegister(from) ? [LEFT + WIDTH, RIGHT - 0.5] : [RIGHT, LEFT + WIDTH + 0.5];
          const shift = copies.length > 1 ? 12 * index - 6 : 0;
          const middle = (start + end) / 2;
          return (
            <Arrow
              key={to}
              through={[
                [start, ROWS[from] + shift],
                [middle, ROWS[from] + shift],
                [middle, ROWS[to] + shift],
                [end, ROWS[to] + shift],
              ]}
              as="thick ink"
            />
          );
        })}
      </Panel>
      <Stepper step={step} count={data.moves.length + 1} />
      <Note>{t.notes[purposeOf(step, changes, isOwn)]}</Note>
    </>
  );
}

/** From the place that holds the scratch area's address, to the area. */
function pointerFrom(x: number): Point[] {
  return [
    [x, ROWS.t0 + 12],
    [x, 88],
    [RIGHT + WIDTH - 2, 88],
    [RIGHT + WIDTH - 2, ROWS.SAVED_A0 - 14],
  ];
}

function purposeOf(step: number, changes: Values, isOwn: (value: number) => boolean): keyof typeof strings.en.notes {
  const [name] = Object.keys(changes);
  if (!name) return step ? 'end' : 'start';
  if (REGISTERS.includes(name) && isOwn(changes[name])) return 'restore';
  if ('mscratch' in changes) return 'swap';
  if (isOwn(changes[name])) return 'save';
  return name === 'mtimecmp' ? 'alarm' : name === 'SSIP' ? 'tell' : 'work';
}
