import type { JSX } from 'preact';
import { UART_IRQ, VIRTIO_IRQ } from '#emulator/machine/map.ts';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { duration, grouped } from '../../ui/format.ts';
import { HartName, Meter, Table } from '../panel.tsx';
import type { ViewProps } from '../views.ts';
import type { CountersMessage, CountersReading } from './probe.ts';
import './view.css';

const strings = defineStrings(
  {
    totals: {
      instructions: 'Instructions',
      asleep: 'Time asleep',
      interrupts: 'Interrupts',
      sent: 'Bytes sent',
      received: 'Bytes received',
      lost: 'Bytes lost',
    },
    byHart: 'By hart',
    columns: ['Hart', 'Instructions', 'Asleep', 'Interrupts'],
    causes: {
      SEIP: 'device (SEIP)',
      MEIP: 'device (MEIP)',
      MTIP: 'timer (MTIP)',
      STIP: 'timer (STIP)',
      SSIP: 'software (SSIP)',
      MSIP: 'software (MSIP)',
    },
    byCause: 'Interrupts by cause:',
    byClaim: 'Claimed from the PLIC:',
    disk: 'disk',
    nothing: 'nothing to claim',
    systemCalls: 'System calls:',
    perByte: 'Instructions for each byte sent:',
    sincePowerOn: (time: string) => `Over the ${time} since power-on`,
    since: (time: string, start: string) => `Over ${time}, starting at ${start}`,
    zero: 'Count from here',
  },
  {
    totals: {
      instructions: '指令数',
      asleep: '休息时间',
      interrupts: '中断次数',
      sent: '发送字节',
      received: '接收字节',
      lost: '丢失字节',
    },
    byHart: '各 hart 的计数',
    columns: ['Hart', '指令数', '休息', '中断次数'],
    causes: {
      SEIP: '设备 (SEIP)',
      MEIP: '设备 (MEIP)',
      MTIP: '时钟 (MTIP)',
      STIP: '时钟 (STIP)',
      SSIP: '软件 (SSIP)',
      MSIP: '软件 (MSIP)',
    },
    byCause: '各类中断：',
    byClaim: '从 PLIC claim 到：',
    disk: '磁盘',
    nothing: '落空',
    systemCalls: '系统调用：',
    perByte: '平均每发送一个字节的指令数：',
    sincePowerOn: (time) => `统计的是开机以来的 ${time}`,
    since: (time, start) => `统计的是从 ${start} 起的 ${time}`,
    zero: '从此刻开始计数',
  },
);

const CAUSES = Object.keys(strings.en.causes) as (keyof typeof strings.en.causes)[];

const sum = (values: (number | undefined)[]): number => values.reduce<number>((total, one) => total + (one ?? 0), 0);
const interruptsIn = (traps: Record<string, number>): number => sum(CAUSES.map((cause) => traps[cause]));
/** Rounded down, so that 100% means all of the time. */
const percent = (share: number): string => `${(Math.floor(share * 1000) / 10).toFixed(1)}%`;

export function View({ reading, send }: ViewProps<CountersReading, undefined, CountersMessage>): JSX.Element {
  const t = useLocalized(strings);
  const { cycles, harts, bytes, since, zeroed } = reading;
  const share = (asleep: number): number => (cycles > 0 ? asleep / cycles : 0);
  const totals = {
    instructions: grouped(sum(harts.map((hart) => hart.instructions))),
    asleep: percent(share(sum(harts.map((hart) => hart.asleep)) / harts.length)),
    interrupts: grouped(sum(harts.map((hart) => interruptsIn(hart.traps)))),
    sent: grouped(bytes.sent ?? 0),
    received: grouped(bytes.received ?? 0),
    ...(bytes.lost ? { lost: grouped(bytes.lost) } : {}),
  };
  return (
    <>
      <dl class="counters">
        {Object.entries(totals).map(([name, value]) => (
          <div key={name}>
            <dt>{t.totals[name as keyof typeof totals]}</dt>
            <dd data-count={name}>{value}</dd>
          </div>
        ))}
      </dl>
      {harts.length > 1 && (
        <Table name={t.byHart} columns={t.columns} widths={[17, 30, 30, 23]}>
          {harts.map(({ instructions, asleep, traps }, hart) => (
            <tr key={hart} data-tone={`hart-${hart}`}>
              <th scope="row">
                <HartName hart={hart} />
              </th>
              <td>{grouped(instructions)}</td>
              <td>
                <Meter share={share(asleep)} />
                {percent(share(asleep))}
              </td>
              <td>{grouped(interruptsIn(traps))}</td>
            </tr>
          ))}
        </Table>
      )}
      <Breakdown {...reading} />
      <div class="panel-controls counters-period">
        <span class="panel-off">
          {since === 0 ? t.sincePowerOn(duration(cycles)) : t.since(duration(cycles), duration(since))}
        </span>
        <button
          type="button"
          class="switch needs-script"
          aria-pressed={zeroed}
          onClick={() => send(zeroed ? 'all' : 'zero')}
        >
          {t.zero}
        </button>
      </div>
    </>
  );
}

function Breakdown({ harts, claims, bytes }: CountersReading): JSX.Element {
  const t = useLocalized(strings);
  const taken = (cause: string): number => sum(harts.map(({ traps }) => traps[cause]));
  const sources: Record<string, string> = { 0: t.nothing, [UART_IRQ]: 'UART', [VIRTIO_IRQ]: t.disk };
  const perByte = bytes.sent ? Math.round(sum(harts.map((hart) => hart.instructions)) / bytes.sent) : 0;
  const lines: [string, [name: string, count: number][]][] = [
    [t.byCause, CAUSES.map((cause) => [t.causes[cause], taken(cause)])],
    [t.byClaim, Object.entries(claims).map(([irq, count]) => [sources[irq] ?? `IRQ ${irq}`, count])],
    [t.systemCalls, [['', taken('ecall')]]],
    [t.perByte, [['', perByte]]],
  ];
  return (
    <>
      {lines.map(([title, parts]) => {
        const counted = parts.filter(([, count]) => count > 0);
        if (counted.length === 0) return null;
        return (
          <p key={title} class="panel-note">
            {title}{' '}
            {counted.map(([name, count], index) => (
              <span key={name}>
                {index > 0 && ' · '}
                {name} <b>{grouped(count)}</b>
              </span>
            ))}
          </p>
        );
      })}
    </>
  );
}
