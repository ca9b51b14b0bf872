import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Arrow, Box, Panel, type Point, Text } from '#site/pages/diagrams/shapes.tsx';
import { grouped } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption: 'Two ways to move data. The thick arrows carry it.',
    programmed: 'Programmed I/O',
    programmedLabel: 'The hart loads each byte from memory, and stores it to the UART.',
    dmaLabel: 'The hart tells the disk to start. The disk moves the whole block to or from memory, and interrupts.',
    memory: 'memory',
    disk: 'disk',
    load: 'loads a byte',
    store: 'stores it',
    again: 'and again, for every byte',
    start: '“start”',
    done: '“done”',
    free: 'free meanwhile',
    block: (bytes: string) => `${bytes} bytes`,
  },
  {
    caption: '搬运数据的两种办法。粗箭头是数据走的路。',
    programmed: '程序控制 I/O',
    programmedLabel: 'hart 从内存读出每个字节，再写给 UART。',
    dmaLabel: 'hart 通知磁盘开始。磁盘自己读写内存，搬完整个块再发中断。',
    memory: '内存',
    disk: '磁盘',
    load: '读一个字节',
    store: '写给设备',
    again: '每个字节都来一遍',
    start: '开始',
    done: '完成',
    free: '其间可以做别的',
    block: (bytes) => `${bytes} 字节`,
  },
);

const [HEIGHT, TOP, BOTTOM] = [196, 34, 132];
const [HART, ROW] = [TOP + 18, BOTTOM + 18];

export function Picture({ data, t }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const parts = (title: string, device: string, tone: string): JSX.Element => (
    <>
      <Text x={170} y={10} as="bold">
        {title}
      </Text>
      <Box x={130} y={TOP} w={80} h={36} tone="hart-0" as="tinted">
        hart
      </Box>
      <Box x={20} y={BOTTOM} w={90} h={36}>
        {t.memory}
      </Box>
      <Box x={230} y={BOTTOM} w={90} h={36} tone={tone} as="tinted">
        {device}
      </Box>
    </>
  );
  const corner = (from: Point, turn: Point, to: Point, tone: string, as: string): JSX.Element => (
    <Arrow through={[from, turn, to]} tone={tone} as={as} />
  );
  return (
    <>
      <Panel height={HEIGHT} label={t.programmedLabel}>
        {parts(t.programmed, 'UART', 'uart')}
        {corner([65, BOTTOM], [65, HART], [128, HART], 'hart-0', 'thick')}
        {corner([210, HART], [275, HART], [275, BOTTOM - 2], 'hart-0', 'thick')}
        <Text x={73} y={100} as="start small">
          {t.load}
        </Text>
        <Text x={267} y={100} as="end small">
          {t.store}
        </Text>
        <Text x={170} y={HEIGHT - 10} as="small faint">
          {t.again}
        </Text>
      </Panel>
      <Panel height={HEIGHT} label={t.dmaLabel}>
        {parts('DMA', t.disk, 'disk')}
        {corner([210, HART + 8], [260, HART + 8], [260, BOTTOM - 2], 'hart-0', 'thin')}
        {corner([290, BOTTOM], [290, HART - 8], [212, HART - 8], 'disk', 'thin dashed')}
        <Text x={254} y={100} as="end small">
          {t.start}
        </Text>
        <Text x={295} y={100} as="start small">
          {t.done}
        </Text>
        <Text x={122} y={HART} as="end small faint">
          {t.free}
        </Text>
        {[112, 228].map((x) => (
          <Arrow
            key={x}
            through={[
              [170, ROW],
              [x, ROW],
            ]}
            tone="disk"
            as="thick"
          />
        ))}
        <Text x={170} y={ROW + 16} as="small">
          {t.block(grouped(data.bytes))}
        </Text>
      </Panel>
    </>
  );
}
