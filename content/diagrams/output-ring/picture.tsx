import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import { Note, Stepper } from '#site/pages/diagrams/controls.tsx';
import { Dial, onDial } from '#site/pages/diagrams/Dial.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Arrow, At, Box, Group, Panel, Text } from '#site/pages/diagrams/shapes.tsx';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption:
      'One short write, stopped after each call of `uartstart`. First `w` runs ahead, and then the interrupts pull `r` after it.',
    ring: (r: number, w: number) => `The output ring, with r at ${r} and w at ${w}.`,
    path: 'A byte goes from the ring to THR, on to the wire, and to the terminal.',
    waiting: (count: number) => `${count} waiting`,
    callers: ['the program', 'an interrupt'],
    stages: ['`THR`', 'wire', 'terminal'],
    straight: (byte: string) =>
      `\`uartputc\` stores \`${byte}\` and finds the UART idle, so \`uartstart\` passes it straight on to \`THR\`.`,
    queued: (byte: string) =>
      `\`uartputc\` stores \`${byte}\`. The UART is busy, so \`uartstart\` returns, and the byte waits in the ring.`,
    pulled: (gone: string, byte: string) =>
      `\`${gone}\` is down to its stop bit, so the UART interrupts. The handler gives it \`${byte}\`.`,
    over: 'This interrupt finds the ring empty. The handler sends nothing, so there will be no further interrupt, and the chain ends.',
  },
  {
    caption: '一次很短的 write，每调用完一次 `uartstart` 就停一下。先是 `w` 跑在前头，再由中断拉着 `r` 追上去。',
    ring: (r, w) => `输出环形缓冲区，r 为 ${r}，w 为 ${w}。`,
    path: '字节从缓冲区进入 THR，再上线路，最后到达终端。',
    waiting: (count) => `${count} 个在排队`,
    callers: ['程序', '中断'],
    stages: ['`THR`', '线路', '终端'],
    straight: (byte) => `\`uartputc\` 存入 \`${byte}\`。UART 正闲着，\`uartstart\` 就直接把它写进了 \`THR\`。`,
    queued: (byte) => `\`uartputc\` 存入 \`${byte}\`。UART 正忙，\`uartstart\` 直接返回，字节留在缓冲区里排队。`,
    pulled: (gone, byte) => `\`${gone}\` 只剩停止位没发，UART 于是发出中断。处理函数把 \`${byte}\` 交给它。`,
    over: '这次中断发现缓冲区空了。处理函数什么也没发，也就不会再有下一次中断，链条到此为止。',
  },
);

type Props = PictureProps<Data, typeof strings.en>;

const RADIUS = 96;

export function Picture({ data, t, choices }: Props): JSX.Element {
  const { ring, frames } = data;
  const step = Number(choices.step ?? frames.findIndex(([, , , , , shown]) => shown));
  const [byHandler, r, w, ...stages] = frames[step];
  const size = ring.length;
  const waiting = Array.from({ length: w - r }, (_, index) => r + index);
  const [held, onWire] = stages;
  const last = ring[(w - 1) % size];
  const note = byHandler ? (held ? t.pulled(onWire, held) : t.over) : r === w ? t.straight(last) : t.queued(last);
  return (
    <>
      <Panel height={262} label={t.ring(r, w)}>
        <At x={170} y={148}>
          <Dial size={size} radius={RADIUS} width={28} from={0} to={size} as="empty" />
          <Dial size={size} radius={RADIUS} width={28} from={r} to={w} tone="hart-0" />
          {waiting.map((index) => {
            const [x, y] = onDial(index + 0.47, size, RADIUS);
            return (
              <Text key={index} x={x} y={y} as="code bold paper">
                {ring[index % size]}
              </Text>
            );
          })}
          <Index name="w" turn={(360 * (w + 0.47)) / size} from={-RADIUS - 32} to={-RADIUS - 17} tone="hart-0" />
          <Index name="r" turn={(360 * (r + 0.47)) / size} from={-RADIUS + 32} to={-RADIUS + 17} tone="uart" />
          <Text y={-8} as="code small">{`w = ${w}, r = ${r}`}</Text>
          <Text y={13} as="bold">
            {t.waiting(w - r)}
          </Text>
        </At>
      </Panel>
      <Panel height={216} label={t.path}>
        {['uartputc', 'uartintr'].map((name, half) => (
          <At key={name} x={85 + 170 * half} y={0} tone={half ? 'uart' : 'hart-0'}>
            <Text y={10} as="small faint">
              {t.callers[half]}
            </Text>
            <Box x={-50} y={22} w={100} h={28} as={half === byHandler ? 'code bold solid' : 'code rule faint'}>
              {name}
            </Box>
            <Arrow
              through={[
                [0, 50],
                [0, 84],
                [half ? -33 : 33, 84],
              ]}
              as={half === byHandler ? 'thick' : 'idle dashed'}
            />
          </At>
        ))}
        <Box x={120} y={70} w={100} h={28} as="code">
          uartstart
        </Box>
        <Arrow
          through={[
            [170, 98],
            [170, 122],
            [36, 122],
            [36, 146],
          ]}
          as={r > (frames[step - 1]?.[1] ?? r - 1) ? 'thick ink' : 'idle dashed'}
        />
        <Group tone="uart">
          <Box x={11} y={148} w={50} h={40} as="code large">
            {held}
          </Box>
          <Arrow
            through={[
              [61, 168],
              [208, 168],
            ]}
          />
          {onWire && (
            <Box x={118} y={153} w={30} h={30} as="code large solid">
              {onWire}
            </Box>
          )}
        </Group>
        <Box x={210} y={148} w={120} h={40} as="hollow" />
        <Text x={222} y={169} as="start code large">{`${stages[2]}_`}</Text>
        {[36, 133, 270].map((x, index) => (
          <Text key={x} x={x} y={202} as="small faint">
            {t.stages[index]}
          </Text>
        ))}
      </Panel>
      <Stepper step={step} count={frames.length} />
      <Note>{note}</Note>
    </>
  );
}

/** An arrow that swings round the ring, with a name that stays upright. */
function Index({
  name,
  turn,
  from,
  to,
  tone,
}: {
  name: string;
  turn: number;
  from: number;
  to: number;
  tone: string;
}): JSX.Element {
  return (
    <At x={0} y={0} turn={turn} as="glides" tone={tone}>
      <Arrow
        through={[
          [0, from],
          [0, to],
        ]}
        as="thick"
      />
      <At x={0} y={from + 10 * Math.sign(from - to)} turn={-turn} as="glides">
        <Text as="code large bold tinted">{name}</Text>
      </At>
    </At>
  );
}
