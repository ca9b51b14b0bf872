import type { JSX } from 'preact';
import { defineStrings } from '#site/i18n/language.ts';
import { Steps } from '#site/pages/diagrams/controls.tsx';
import type { PictureProps } from '#site/pages/diagrams/picture.ts';
import { Arrow, At, Badge, Box, Group, Line, Panel, Text } from '#site/pages/diagrams/shapes.tsx';
import { glyph } from '#site/ui/format.ts';
import type { Data } from './measure.ts';

export const strings = defineStrings(
  {
    caption: 'Three idle harts race for one key. Time goes down.',
    label:
      'The UART raises its line, and the PLIC interrupts every hart. One hart claims the interrupt, and the others get 0. That hart reads the byte, and completes the interrupt.',
    raise: 'line rises',
    offer: 'interrupt',
    claim: (irq: number) => `claim: ${irq}`,
    read: (byte: string) => `\`RHR\`: \`${byte}\``,
    complete: (irq: number) => `complete ${irq}`,
    pending: 'pending',
    claimed: 'claimed',
    notes: ({ raised, completed }: Data) => [
      `A key arrives, and the UART raises its line. The PLIC notes that input ${raised} is pending.`,
      'The PLIC interrupts every hart that has asked for that input. None of them knows yet which device it is.',
      `Hart ${completed.hart} is first to load the claim register, and gets ${completed.irq}. That load also makes the request its own.`,
      'The others make the same load a moment later, get 0, and go back to what they were doing.',
      `Hart ${completed.hart} runs \`uartintr\`, which takes the byte, and the UART lowers its line. If it rose again now, the PLIC would tell nobody.`,
      `The hart stores ${completed.irq} back. The PLIC will now pass on the UART’s next request, to whichever hart is quickest.`,
    ],
  },
  {
    caption: '三个空闲的 hart 争抢同一次按键。时间从上往下。',
    label:
      'UART 拉高中断线，PLIC 向每个 hart 发出中断。一个 hart claim 成功，其余的得到 0。它取走字节，再 complete 这个中断。',
    raise: '拉高',
    offer: '中断',
    claim: (irq) => `claim：${irq}`,
    read: (byte) => `\`RHR\`：\`${byte}\``,
    complete: (irq) => `complete ${irq}`,
    pending: 'pending',
    claimed: '已 claim',
    notes: ({ raised, completed }) => [
      `按键到达，UART 拉高中断线。PLIC 记下：输入 ${raised} 处于 pending。`,
      '凡是开启了这个输入的 hart，PLIC 都向它发中断。这时谁也不知道是哪个设备。',
      `hart ${completed.hart} 最先读 claim 寄存器，得到 ${completed.irq}。这一读，请求也就归它了。`,
      '其余的 hart 晚了一步，读到的是 0，于是回去继续做自己的事。',
      `hart ${completed.hart} 运行 \`uartintr\`，取走字节，UART 的中断线随之落下。此时就算它再次拉高，PLIC 也不会通知任何人。`,
      `这个 hart 把 ${completed.irq} 写回去。从此 PLIC 又会转发 UART 的请求，还是谁快归谁。`,
    ],
  },
);

/** Where each step's band begins, and where the last ends. */
const BANDS = [34, 76, 118, 160, 232, 274, 316];

export function Picture({ data, t, choices }: PictureProps<Data, typeof strings.en>): JSX.Element {
  const step = Number(choices.step ?? 0);
  const [uart, plic] = [15, 35];
  const hartAt = (hart: number): number => 62 + (30 * hart) / Math.max(data.harts - 1, 1);
  const columns = [
    { name: 'UART', tone: 'uart', x: uart },
    { name: 'PLIC', tone: 'plic', x: plic },
    ...Array.from({ length: data.harts }, (_, hart) => ({
      name: `hart ${hart}`,
      tone: `hart-${hart}`,
      x: hartAt(hart),
    })),
  ];
  const [raise, offer, claim, lose, read, complete] = BANDS.map((top) => top + 29);
  const winner = hartAt(data.completed.hart);
  const tone = `hart-${data.completed.hart}`;
  const message = (from: number, to: number, y: number, text: string, colour: string, as = ''): JSX.Element => (
    <Group key={y} tone={colour}>
      <Arrow
        through={[
          [from, y],
          [to - 1.5 * Math.sign(to - from), y],
        ]}
        as={as}
      />
      <Text x={from === uart ? (uart + plic) / 2 : (plic + hartAt(0)) / 2} y={y - 12} as="small">
        {text}
      </Text>
    </Group>
  );
  const bar = (x: number, from: number, to: number, colour: string, as: string): JSX.Element => (
    <At key={`${x} ${from}`} x={x} y={from} tone={colour}>
      <Box x={-4} y={0} w={8} h={to - from} as={as} />
    </At>
  );
  return (
    <>
      <Panel fluid height={322} label={t.label}>
        <Box x={0} y={BANDS[step]} w={100} h={BANDS[step + 1] - BANDS[step]} as="spot" />
        {columns.map(({ name, tone: own, x }) => (
          <At key={name} x={x} y={0} tone={own}>
            <Line from={[0, 26]} to={[0, 320]} as="rule" />
            <Box x={-24} y={1} w={48} h={25} as="small tinted">
              {name}
            </Box>
          </At>
        ))}
        {BANDS.slice(1).map((_, index) => (
          <Badge key={index} x={4} y={BANDS[index] + 21} step={index} now={step} />
        ))}
        {bar(uart, raise, read, 'uart', 'solid')}
        {bar(plic, raise, claim, 'plic', '')}
        {bar(plic, claim, complete, 'plic', 'solid')}
        <Text x={plic - 2} y={offer + 8} as="end small tinted" tone="plic">
          {t.pending}
        </Text>
        <Text x={plic - 2} y={lose + 6} as="end small tinted" tone="plic">
          {t.claimed}
        </Text>
        {message(uart, plic, raise, t.raise, 'uart')}
        {data.interrupted.map((hart, index) => message(plic, hartAt(hart), offer, index ? '' : t.offer, 'plic'))}
        {data.claims.map(({ hart, irq }, index) => {
          const y = index ? lose + 32 * (index - 1) : claim;
          return (
            <Group key={hart}>
              {bar(hartAt(hart), offer - 6, irq ? complete : y + 6, `hart-${hart}`, irq ? 'solid' : '')}
              {message(plic, hartAt(hart), y, t.claim(irq), `hart-${hart}`, irq ? 'thick' : 'dashed')}
            </Group>
          );
        })}
        {message(uart, winner, read, t.read(glyph(data.byte)), tone)}
        {message(winner, plic, complete, t.complete(data.completed.irq), tone, 'thick')}
      </Panel>
      <Steps step={step} notes={t.notes(data)} />
    </>
  );
}
