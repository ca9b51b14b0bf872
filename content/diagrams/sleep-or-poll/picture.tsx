import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Box, Group, Line, Panel, Text } from '#site/pages/diagrams/shapes.tsx';
import { duration, grouped } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption: 'One call of `virtio_disk_rw` with each driver, to scale. A filled bar is a hart at work.',
    label:
      'The driver that sleeps frees the hart for part of the request, and then needs time to wake. The driver that polls keeps the hart throughout, and returns sooner.',
    disk: (time: string) => `the disk works: ${time}`,
    sleeping: 'Sleeping',
    polling: 'Polling',
    total: (instructions: string, time: string) => `${instructions} instructions, ${time}`,
    sleep: 'ask, sleep',
    free: 'free',
    wake: 'trap, wake',
    spin: 'look, and look again',
  },
  {
    caption: '两种驱动各调用一次 `virtio_disk_rw`，按真实比例绘制。实心的部分表示 hart 在忙。',
    label: '睡眠的驱动在请求期间让出 hart 一段时间，醒来却还要花时间。轮询的驱动一直占着 hart，但返回得更早。',
    disk: (time) => `磁盘工作 ${time}`,
    sleeping: '睡眠',
    polling: '轮询',
    total: (instructions, time) => `${instructions} 条指令，${time}`,
    sleep: '提交、入睡',
    free: '空闲',
    wake: 'trap、唤醒',
    spin: '看了又看',
  },
);

const [DISK, SLEEPING, POLLING, BAR] = [1, 70, 140, 30];

export function Picture({ data, t }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const { sleeping, polling } = data;
  const x = (time: number): number => (100 * time) / Math.max(sleeping.back, polling.back);
  const bar = (y: number, from: number, to: number, text: string, as: string): JSX.Element => (
    <Box x={x(from)} y={y} w={x(to - from)} h={BAR} as={`small ${as}`}>
      {text}
    </Box>
  );
  const heading = (y: number, name: string, { instructions, back }: Data['polling']): JSX.Element => (
    <Text x={0} y={y - 13} as="start">{`${name} · ${t.total(grouped(instructions), duration(back))}`}</Text>
  );
  return (
    <Panel fluid height={POLLING + BAR + 4} label={t.label}>
      <Group tone="disk">
        {bar(DISK, sleeping.started, sleeping.finished, t.disk(duration(sleeping.finished - sleeping.started)), '')}
        {[SLEEPING, POLLING].map((y) => (
          <Line key={y} from={[x(sleeping.finished), y - 3]} to={[x(sleeping.finished), y + BAR + 3]} as="dashed" />
        ))}
      </Group>
      {heading(SLEEPING, t.sleeping, sleeping)}
      {heading(POLLING, t.polling, polling)}
      <Group tone="hart-0">
        {bar(SLEEPING, 0, sleeping.rested, t.sleep, 'solid')}
        {bar(SLEEPING, sleeping.rested, sleeping.finished, t.free, 'hollow dashed faint')}
        {bar(SLEEPING, sleeping.finished, sleeping.back, t.wake, 'solid')}
        {bar(POLLING, 0, polling.back, t.spin, 'solid')}
      </Group>
    </Panel>
  );
}
