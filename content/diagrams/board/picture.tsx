import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import { Controls, Note, OneOf } from '#site/pages/diagrams/controls.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Arrow, Box, Group, Line, Panel, type Point, Text } from '#site/pages/diagrams/shapes.tsx';
import { glyph, hex } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption: 'The board, and the UART close up. The address alone decides who answers a load or a store.',
    map: 'A bus leads from the processor to the timer, the interrupt controller, the UART, the disk and memory, each at its own address.',
    uart: "The UART's addresses. A store to the first goes to THR and down a wire to the terminal. A load from it comes from RHR. LSR holds two flags.",
    processor: 'processor',
    names: { clint: 'timer', plic: 'interrupt controller', uart: 'UART', disk: 'disk', ram: 'memory' },
    terminal: 'terminal',
    screen: 'screen',
    keyboard: 'keyboard',
    store: 'store',
    load: 'load',
    access: 'Access',
    options: { THR: 'Store to `THR`', RHR: 'Load `RHR`', LSR: 'Load `LSR`', RAM: 'Load from memory' },
    notes: {
      THR: (value: number) =>
        `An ordinary store, but no memory changes. The UART takes the \`${glyph(value)}\` and sends it down the wire.`,
      RHR: (value: number) =>
        `The same address, and another register. The load gives the \`${glyph(value)}\` that was typed.`,
      LSR: (value: number) =>
        `Nobody stored this \`${hex(value)}\`. It is the UART's report on itself: a byte has arrived, and there is room to send.`,
      RAM: (value: number) =>
        `The same kind of load, at an address that leads to memory. It gives \`${hex(value)}\`, the first byte of the program.`,
    },
  },
  {
    caption: '整块主板，以及放大了的 UART。一次读写由谁来应答，全凭地址。',
    map: '总线从处理器通向时钟、中断控制器、UART、磁盘和内存，它们各有自己的地址。',
    uart: 'UART 的几个地址。写第一个地址，字节进入 THR，再沿线路到达终端；读它，字节来自 RHR。LSR 里有两个标志位。',
    processor: '处理器',
    names: { clint: '时钟', plic: '中断控制器', uart: 'UART', disk: '磁盘', ram: '内存' },
    terminal: '终端',
    screen: '屏幕',
    keyboard: '键盘',
    store: '写',
    load: '读',
    access: '访问',
    options: { THR: '写 `THR`', RHR: '读 `RHR`', LSR: '读 `LSR`', RAM: '读内存' },
    notes: {
      THR: (value) => `一条普通的 store，却没有改动任何内存。UART 收下这个 \`${glyph(value)}\`，把它送上线路。`,
      RHR: (value) => `地址相同，寄存器却是另一个。读到的是刚才敲的 \`${glyph(value)}\`。`,
      LSR: (value) => `这个 \`${hex(value)}\` 不是谁写进去的，而是 UART 在报告自己的状态：收到了字节，也可以发送。`,
      RAM: (value) => `同样是 load，只是地址通向内存。读到的 \`${hex(value)}\` 是程序的第一个字节。`,
    },
  },
);

type Props = PictureProps<Data, typeof strings.en>;
type Access = keyof Data['accesses'];

export function Picture(props: Props): JSX.Element {
  const { data, t, choices } = props;
  const access = (choices.access ?? 'THR') as Access;
  return (
    <>
      <AddressMap {...props} access={access} />
      <Uart {...props} access={access} />
      <Controls>
        <OneOf name="access" label={t.access} value={access} options={t.options} />
      </Controls>
      <Note>{t.notes[access](data.accesses[access].value)}</Note>
    </>
  );
}

const BUS = 22;

function AddressMap({ data, t, access }: Props & { access: Access }): JSX.Element {
  const { address, value } = data.accesses[access];
  const devices = Object.keys(data.map) as (keyof Data['map'])[];
  const rowOf = (device: (typeof devices)[number]): number => 96 + 40 * devices.indexOf(device);
  const target = access === 'RAM' ? 'ram' : 'uart';
  const route: Point[] = [
    [BUS, 58],
    [BUS, rowOf(target)],
    [168, rowOf(target)],
  ];
  const byte = access === 'THR' || access === 'RHR' ? `'${glyph(value)}'` : hex(value);
  return (
    <Panel height={274} label={t.map}>
      <Group tone="hart-0">
        <Box x={1} y={1} w={338} h={56} />
        <Text x={14} y={18} as="start bold tinted">
          {t.processor}
        </Text>
        <Text x={14} y={40} as="start">
          {access === 'THR'
            ? `${t.store} \`${byte}\` → \`${hex(address)}\``
            : `${t.load} \`${hex(address)}\` → \`${byte}\``}
        </Text>
      </Group>
      <Line from={[BUS, 57]} to={[BUS, rowOf('ram')]} as="idle" />
      {devices.map((device) => (
        <Group key={device} tone={device === 'ram' ? undefined : device}>
          <Line from={[BUS, rowOf(device)]} to={[170, rowOf(device)]} as="idle" />
          <Text x={52} y={rowOf(device) - 12} as={`start code ${device === target ? 'bold' : 'faint'}`}>
            {hex(data.map[device], 8)}
          </Text>
          <Box
            x={170}
            y={rowOf(device) - 15}
            w={169}
            h={30}
            as={device === target ? 'solid bold' : 'tinted'}
            press={device === 'ram' ? 'RAM' : device === 'uart' ? 'THR' : undefined}
          >
            {t.names[device]}
          </Box>
        </Group>
      ))}
      <Arrow through={access === 'THR' ? route : route.toReversed()} as="thick" tone="hart-0" />
    </Panel>
  );
}

function Uart({ data, t, access }: Props & { access: Access }): JSX.Element {
  const { THR, RHR, LSR } = data.accesses;
  const cell = 320 / data.size;
  const centreOf = (address: number): number => 10 + (address - data.map.uart + 0.5) * cell;
  const wire = (own: Access): string => (own === access ? 'thick' : 'idle');
  const register = (own: Access): string => (own === access ? 'code bold solid' : 'code');
  const [first, status] = [centreOf(THR.address), centreOf(LSR.address)];
  const chosen = data.accesses[access].address - data.map.uart;
  return (
    <Panel height={274} label={t.uart}>
      <Group tone="uart">
        <Box x={1} y={1} w={338} h={180} as="hollow" />
        <Text x={11} y={18} as="start bold tinted">
          UART
        </Text>
        <Text x={329} y={18} as="end code small faint">{`${hex(data.map.uart)} + …`}</Text>
        {Array.from({ length: data.size }, (_, offset) => {
          const isUsed = [THR, LSR].some(({ address }) => address === data.map.uart + offset);
          const as = offset === chosen ? 'solid bold' : isUsed ? '' : 'rule faint';
          return (
            <Box key={offset} x={11 + offset * cell} y={34} w={cell - 2} h={26} as={`code ${as}`}>{`${offset}`}</Box>
          );
        })}
        <Arrow
          through={[
            [first - 6, 60],
            [first - 6, 128],
          ]}
          as={wire('THR')}
        />
        <Text x={first} y={112} as="start small faint">
          {t.store}
        </Text>
        <Box x={11} y={130} w={62} h={36} as={register('THR')} press="THR">
          THR
        </Box>
        <Arrow
          through={[
            [118, 130],
            [118, 86],
            [first + 8, 86],
            [first + 8, 62],
          ]}
          as={wire('RHR')}
        />
        <Text x={125} y={112} as="start small faint">
          {t.load}
        </Text>
        <Box x={87} y={130} w={62} h={36} as={register('RHR')} press="RHR">
          RHR
        </Box>
        <Arrow
          through={[
            [status, 130],
            [status, 62],
          ]}
          as={wire('LSR')}
        />
        <Text x={status + 7} y={112} as="start small faint">
          {t.load}
        </Text>
        <Box x={190} y={130} w={54} h={36} as={register('LSR')} press="LSR">
          LSR
        </Box>
        {Object.entries(data.flags).map(([name, bit], index) => (
          <Text key={name} x={329} y={139 + 18 * index} as="end code small">{`${name} ${bit}`}</Text>
        ))}
        <Arrow
          through={[
            [42, 166],
            [42, 220],
          ]}
          as={wire('THR')}
        />
        <Arrow
          through={[
            [118, 222],
            [118, 168],
          ]}
          as={wire('RHR')}
        />
      </Group>
      <Box x={1} y={222} w={200} h={50} as="hollow" />
      <Text x={42} y={237} as="small faint">
        {t.screen}
      </Text>
      <Text x={42} y={257} as="code large">
        {access === 'THR' ? glyph(THR.value) : '_'}
      </Text>
      <Text x={118} y={237} as="small faint">
        {t.keyboard}
      </Text>
      <Box x={107} y={247} w={22} h={20} as="code">
        {glyph(RHR.value)}
      </Box>
      <Text x={211} y={247} as="start bold">
        {t.terminal}
      </Text>
    </Panel>
  );
}
