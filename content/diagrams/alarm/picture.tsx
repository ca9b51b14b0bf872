import type { JSX } from 'preact';
import { CYCLES_PER_MTIME_TICK } from '#emulator/devices/device.ts';
import { defineStrings } from '#site/i18n/language.ts';
import { Controls, Note, Slider } from '#site/pages/diagrams/controls.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { At, Box, Group, Line, Panel, Path, type Point, Text } from '#site/pages/diagrams/shapes.tsx';
import { duration, grouped } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption:
      'One hart’s clock and alarm, from power-on. The clock only climbs. Each time that it catches the alarm there is a tick, and software moves the alarm out of reach.',
    label:
      'mtime rises in a straight line. mtimecmp is a staircase above it, which goes up a step whenever the line touches it.',
    tick: 'tick',
    time: 'Time',
    quiet: (now: string, due: string, left: string) =>
      `\`mtime\` is ${now} and \`mtimecmp\` is ${due}. Nothing is pending, and the alarm will ring in ${left}.`,
    rings: (now: string, next: string) =>
      `\`mtime\` has reached ${now}, and the interrupt is pending. It stays so until the handler stores ${next} in \`mtimecmp\`.`,
  },
  {
    caption:
      '一个 hart 从上电开始的时钟和闹钟。时钟只管往上走，每追上闹钟一次就是一个 tick，软件随即把闹钟拨到更远处。',
    label: 'mtime 沿直线上升。mtimecmp 是它上方的一段阶梯，每被直线碰到一次就升高一级。',
    tick: 'tick',
    time: '时间',
    quiet: (now, due, left) =>
      `\`mtime\` 是 ${now}，\`mtimecmp\` 是 ${due}。没有中断处于 pending，闹钟还有 ${left} 才响。`,
    rings: (now, next) =>
      `\`mtime\` 到了 ${now}，中断进入 pending 状态，直到处理函数把 ${next} 写进 \`mtimecmp\` 为止。`,
  },
);

const [FLOOR, CEILING, LEFT] = [204, 26, 17];
/** The slider's positions between one tick and the next. */
const STOPS = 10;

export function Picture({ data, t, choices }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const top = data[data.length - 1].due;
  const last = data.length * STOPS - STOPS / 2;
  const step = Number(choices.step ?? 1.5 * STOPS);
  const countAt = (stop: number): number => Math.max(0, data[0].due + (stop / STOPS - 1) * (data[1].due - data[0].due));
  const [now, end] = [Math.round(countAt(step)), countAt(last)];
  const x = (count: number): number => LEFT + ((99 - LEFT) * count) / end;
  const y = (count: number): number => FLOOR - ((FLOOR - CEILING) * count) / top;
  const time = (count: number): string => duration(count * CYCLES_PER_MTIME_TICK);
  const next = data.findIndex(({ due }) => due >= now);
  const { due } = data[next];
  const stairs = data.flatMap((alarm, index): Point[] => [
    [x(alarm.set), y(alarm.due)],
    [x(data[index + 1]?.set ?? end), y(alarm.due)],
  ]);
  return (
    <>
      <Panel fluid height={FLOOR + 46} label={t.label}>
        <Path
          through={[
            [LEFT, CEILING - 10],
            [LEFT, FLOOR],
            [100, FLOOR],
          ]}
          as="idle"
        />
        {data.map((alarm) => (
          <Text key={alarm.due} x={LEFT - 1.5} y={y(alarm.due)} as="end small faint">
            {grouped(alarm.due)}
          </Text>
        ))}
        <Line from={[x(0), y(0)]} to={[x(end), y(end)]} as="thick ink" />
        <Text x={x(0.6 * end)} y={y(0.6 * end) + 22} as="start code bold">
          mtime
        </Text>
        <Group tone="clint">
          <Path through={stairs} as="thick" />
          <Text x={x(data[2].set)} y={y(data[2].due) - 13} as="start code bold tinted">
            mtimecmp
          </Text>
          {data.slice(0, -1).map((alarm, index) => (
            <At key={alarm.due} x={x(alarm.due)} y={0} go={(index + 1) * STOPS}>
              <Line from={[0, y(alarm.due)]} to={[0, FLOOR + 6]} as="dashed thin" />
              <Box x={-20} y={FLOOR + 6} w={40} h={20} as={alarm.due === now ? 'small solid' : 'small tinted'}>
                {t.tick}
              </Box>
              <Text y={FLOOR + 37} as="small faint">
                {time(alarm.due)}
              </Text>
            </At>
          ))}
        </Group>
        <At x={x(now)} y={0}>
          <Line from={[0, y(due)]} to={[0, FLOOR]} as="thin" />
          <circle cy={y(due).toFixed(1)} r={due === now ? 9 : 5} class="solid" data-tone="clint" />
          <circle cy={y(now).toFixed(1)} r="5" class="solid ink" />
        </At>
      </Panel>
      <Controls>
        <Slider label={t.time} value={step} last={last} said={time(now)} />
      </Controls>
      <Note>
        {due === now
          ? t.rings(grouped(now), grouped(data[next + 1].due))
          : t.quiet(grouped(now), grouped(due), time(due - now))}
      </Note>
    </>
  );
}
