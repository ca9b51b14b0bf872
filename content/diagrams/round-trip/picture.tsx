import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import { Steps } from '#site/pages/diagrams/controls.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Arrow, Badge, Box, Group, Panel, Text } from '#site/pages/diagrams/shapes.tsx';
import { grouped } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption: 'One block of the shell is read. Only the two dashed arrows go from one side straight to the other.',
    label:
      'The driver writes a request in memory, counts it, and notifies the disk. The disk reads the request, writes the block and its own count in memory, and interrupts.',
    driver: 'driver',
    disk: 'disk',
    memory: 'memory',
    request: (sector: number) => `read sector ${sector}`,
    noRequest: 'request',
    asked: (count: number) => `asked: ${count}`,
    block: (bytes: string) => `${bytes} bytes`,
    noBlock: 'buffer',
    finished: (count: number) => `finished: ${count}`,
    notify: '“look”',
    interrupt: 'interrupt',
    notes: ({ sector, bytes, available, used }: Data) => [
      `The driver writes down what it wants: ${grouped(bytes)} bytes from sector ${sector}, and the address of a buffer for them.`,
      `It adds the request to a ring, and moves that ring’s index from ${available[0]} to ${available[1]}. The request now belongs to the disk.`,
      'One store to a register tells the disk to look. The process goes to sleep.',
      'The disk finds an entry that it has not served, and reads the request from memory.',
      'It writes the block into the buffer. No hart takes any part in this.',
      `It returns the request through a second ring, whose index goes from ${used[1]} to ${used[2]}.`,
      'It interrupts. The handler sees that the two indices are equal, and wakes the process.',
    ],
  },
  {
    caption: '读入 shell 的一个块。只有两条虚线箭头是从一方直达另一方的。',
    label: '驱动把请求写进内存，计数加一，再通知磁盘。磁盘读出请求，把数据和自己的计数写进内存，然后发出中断。',
    driver: '驱动',
    disk: '磁盘',
    memory: '内存',
    request: (sector) => `读扇区 ${sector}`,
    noRequest: '请求',
    asked: (count) => `已提交：${count}`,
    block: (bytes) => `${bytes} 字节`,
    noBlock: '缓冲区',
    finished: (count) => `已完成：${count}`,
    notify: '“来看”',
    interrupt: '中断',
    notes: ({ sector, bytes, available, used }) => [
      `驱动写好请求：从扇区 ${sector} 起读 ${grouped(bytes)} 个字节，并给出缓冲区的地址。`,
      `它把请求放进一个环，环的下标从 ${available[0]} 变成 ${available[1]}。从这时起，请求归磁盘所有。`,
      '写一次寄存器，通知磁盘来看。进程随即睡眠。',
      '磁盘发现环里有一项还没处理，就从内存里读出这个请求。',
      '它把整个块写进缓冲区，完全不用 hart 插手。',
      `它通过另一个环把请求还回来，这个环的下标从 ${used[1]} 变成 ${used[2]}。`,
      '磁盘发出中断。处理函数看到两个下标相等，便唤醒进程。',
    ],
  },
);

const [DRIVER, LEFT, RIGHT, DISK] = [16, 31, 69, 84];
const [REQUEST, ASKED, BLOCK, FINISHED, NOTIFY, INTERRUPT] = [92, 134, 176, 218, 26, 276];

/** Each step's arrow: from, to, and its height. */
const MOVES = [
  [DRIVER, LEFT, REQUEST],
  [DRIVER, LEFT, ASKED],
  [DRIVER, DISK, NOTIFY],
  [RIGHT, DISK, REQUEST],
  [DISK, RIGHT, BLOCK],
  [DISK, RIGHT, FINISHED],
  [DISK, DRIVER, INTERRUPT],
];

export function Picture({ data, t, choices }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const step = Number(choices.step ?? 0);
  const cell = (y: number, writtenAt: number, before: string, after: string): JSX.Element => (
    <Box
      x={LEFT}
      y={y - 16}
      w={RIGHT - LEFT}
      h={32}
      as={step === writtenAt ? 'marked' : step < writtenAt ? 'hollow faint' : ''}
    >
      {step < writtenAt ? before : after}
    </Box>
  );
  return (
    <>
      <Panel fluid width={540} height={296} label={t.label}>
        <Box x={0} y={1} w={DRIVER} h={294} tone="hart-0" as="tinted">
          {t.driver}
        </Box>
        <Box x={DISK} y={1} w={100 - DISK} h={294} tone="disk" as="tinted">
          {t.disk}
        </Box>
        <Box x={LEFT - 2} y={48} w={RIGHT - LEFT + 4} h={196} as="rule" />
        <Text x={50} y={61} as="small faint">
          {t.memory}
        </Text>
        {cell(REQUEST, 0, t.noRequest, t.request(data.sector))}
        {cell(ASKED, 1, t.asked(data.available[0]), t.asked(data.available[1]))}
        {cell(BLOCK, 4, t.noBlock, t.block(grouped(data.bytes)))}
        {cell(FINISHED, 5, t.finished(data.used[1]), t.finished(data.used[2]))}
        {MOVES.map(([from, to, y], index) => (
          <Group key={index} tone={index > step ? undefined : from === DRIVER ? 'hart-0' : 'disk'}>
            <Arrow
              through={[
                [from, y],
                [to, y],
              ]}
              as={`${index === step ? 'thick' : index > step ? 'idle' : ''} ${y === NOTIFY || y === INTERRUPT ? 'dashed' : ''}`}
            />
            <Badge x={from === DRIVER ? DRIVER + 6 : DISK - 6} y={y - 14} step={index} now={step} />
          </Group>
        ))}
        <Text x={50} y={NOTIFY - 12} as="small">
          {t.notify}
        </Text>
        <Text x={50} y={INTERRUPT - 12} as="small">
          {t.interrupt}
        </Text>
      </Panel>
      <Steps step={step} notes={t.notes(data)} />
    </>
  );
}
