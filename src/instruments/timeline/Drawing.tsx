import type { JSX, RefObject } from 'preact';
import { useLocalized } from '../../i18n/context.ts';
import type { RowReading, TimelineReading } from './probe.ts';
import { rowId, type Stop, stopAt } from './rows.ts';
import { Ruler, Strip, xOf } from './Strip.tsx';
import type { Bar } from './slice.ts';
import { laneName, strings } from './strings.ts';
import type { Camera } from './use-camera.ts';
import { useGestures } from './use-gestures.ts';

export interface Pointed {
  row: RowReading;
  bar: Bar;
}

interface Props {
  reading: TimelineReading;
  camera: Camera;
  /** The element that time is laid across, and its width. */
  area: RefObject<HTMLDivElement>;
  pixels: number;
  chosenRow?: string;
  describedBy: string;
  onGo(stop: Stop): void;
  onPoint(pointed: Pointed | undefined): void;
  onKeyDown(event: KeyboardEvent): void;
}

/** How many pixels a pointer may be from a bar, and still mean it. */
const REACH = { mouse: 4, other: 14 };

/** The lanes under a ruler, with a cursor at the machine's present. */
export function Drawing(props: Props): JSX.Element {
  const { reading, camera, area, pixels, chosenRow, describedBy, onGo, onPoint, onKeyDown } = props;
  const { rows, extent } = reading;
  const t = useLocalized(strings);
  const scale = { start: camera.start, span: camera.span, pixels };
  const timeAt = (position: number): number => camera.start + position * camera.span;
  const rowAt = ({ clientX, clientY }: PointerEvent): string | undefined =>
    document.elementFromPoint(clientX, clientY)?.closest<HTMLElement>('[data-row]')?.dataset.row;
  const find = (position: number, event: PointerEvent): Pointed | undefined => {
    const id = rowAt(event);
    const row = rows.find((one) => rowId(one) === id);
    const reach = (REACH[event.pointerType === 'mouse' ? 'mouse' : 'other'] / pixels) * camera.span;
    const bar = row && position >= 0 ? nearest(row.bars, timeAt(position), reach) : undefined;
    return row && bar && { row, bar };
  };
  const gestures = useGestures({
    camera,
    area: () => area.current?.getBoundingClientRect() ?? new DOMRect(),
    onHover: (position, event) => onPoint(position === undefined ? undefined : find(position, event)),
    onClick(position, event) {
      const time = Math.round(Math.min(Math.max(timeAt(position), extent.from), extent.to));
      const found = find(position, event);
      onPoint(undefined);
      if (found) onGo(stopAt(found.row, found.bar));
      else if (rowAt(event) === 'ruler' && position >= 0) onGo({ step: 0, time });
    },
  });
  const cursor = xOf(scale, extent.present);
  return (
    <div
      class="timeline"
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that its description lists
      tabIndex={0}
      aria-label={t.drawing}
      aria-describedby={describedBy}
      data-start={camera.start}
      data-span={camera.span}
      onKeyDown={onKeyDown}
      {...gestures}
    >
      <div class="timeline-row" data-row="ruler">
        <Ruler scale={scale} />
      </div>
      {[...new Set(rows.map(({ lane }) => lane))].map((lane) => (
        <div key={lane} class="timeline-lane" data-tone={lane}>
          <b>{laneName(lane, t)}</b>
          {rows
            .filter((row) => row.lane === lane)
            .map((row) => (
              <div key={row.kind} class="timeline-row" data-row={rowId(row)} data-chosen={rowId(row) === chosenRow}>
                <span>{t.rows[row.kind][0]}</span>
                <Strip row={row} scale={scale} />
              </div>
            ))}
        </div>
      ))}
      <div class="timeline-area" ref={area}>
        <div class="timeline-future" style={{ left: `${cursor}px` }} />
      </div>
    </div>
  );
}

/** A short bar is hard to hit, so it wins over a long one that is a little nearer. */
function nearest(bars: Bar[], time: number, reach: number): Bar | undefined {
  const distance = (bar: Bar): number => Math.max(bar.time - time, time - bar.end, 0);
  const handicap = (bar: Bar): number => distance(bar) + (bar.end - bar.time > reach ? reach / 2 : 0);
  return bars.filter((bar) => distance(bar) <= reach).sort((a, b) => handicap(a) - handicap(b))[0];
}
