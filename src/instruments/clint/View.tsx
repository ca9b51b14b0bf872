import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { CYCLES_PER_MTIME_TICK, CYCLES_PER_SECOND } from '#emulator/devices/device.ts';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { duration, grouped, hex } from '../../ui/format.ts';
import { HartName, Meter, Table, Value } from '../panel.tsx';
import type { ViewProps } from '../views.ts';
import type { ClintReading, Timer } from './probe.ts';

const strings = defineStrings(
  {
    timers: 'Timers',
    columns: ['Hart', 'Comparator', 'Due', 'Lines'],
    rate: (ticks: string) => `counts ${ticks} a second`,
    dueIn: (time: string) => `in ${time}`,
    reached: 'reached',
    never: 'never',
  },
  {
    timers: '时钟',
    columns: ['Hart', '闹钟', '何时响', '中断线'],
    rate: (ticks) => `每秒加 ${ticks}`,
    dueIn: (time) => `还有 ${time}`,
    reached: '已经响了',
    never: '永远不响',
  },
);

const LINES = { mtimecmp: 'MTIP', stimecmp: 'STIP' };

export function View({ reading: { mtime, harts } }: ViewProps<ClintReading>): JSX.Element {
  const t = useLocalized(strings);
  return (
    <>
      <div class="panel-controls">
        <span class="panel-code">
          <b>mtime</b> <span data-mtime={mtime}>{grouped(mtime)}</span>
        </span>
        <span class="panel-off">{t.rate(grouped(CYCLES_PER_SECOND / CYCLES_PER_MTIME_TICK))}</span>
      </div>
      <Table name={t.timers} columns={t.columns} widths={[15, 29, 37, 19]}>
        {harts.flatMap(({ msip, timers }, hart) =>
          timers.map((timer, index) => (
            <TimerRow key={`${hart}${timer.name}`} hart={hart} timer={timer} msip={index === 0 ? msip : undefined} />
          )),
        )}
      </Table>
    </>
  );
}

function TimerRow({ hart, timer, msip }: { hart: number; timer: Timer; msip?: boolean }): JSX.Element {
  const t = useLocalized(strings);
  const { name, value, reached, remaining } = timer;
  // The bar is as long as the longest wait that has been seen.
  const longest = useRef(1);
  longest.current = Math.max(longest.current, remaining ?? 0);
  const idle = reached ? t.reached : t.never;
  return (
    <tr data-timer={`${name} ${hart}`}>
      <th scope="row">
        <HartName hart={hart} />
      </th>
      <td class="panel-code">
        {name} <Value>{value > Number.MAX_SAFE_INTEGER ? hex(value) : grouped(value)}</Value>
      </td>
      <td>
        <Meter share={remaining === undefined ? Number(reached) : 1 - remaining / longest.current} />
        <span class="panel-whole">{remaining === undefined ? idle : t.dueIn(duration(remaining))}</span>
      </td>
      <td class="panel-code">
        <Value on={reached}>{`${LINES[name]}=${Number(reached)}`}</Value>{' '}
        {msip !== undefined && <Value on={msip}>{`MSIP=${Number(msip)}`}</Value>}
      </td>
    </tr>
  );
}
