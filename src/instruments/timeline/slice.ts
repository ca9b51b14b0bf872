import type { Moment } from '#emulator/debug/moment.ts';
import type { Look, Row } from './rows.ts';
import type { Stretch } from './viewport.ts';

/** Something to draw, from its moment to `end`. */
export interface Bar extends Moment, Look {
  end: number;
  /** It stands for several entries that are too close to tell apart. Its moment and label are the first one's. */
  crowded: boolean;
}

/** How far into a crowd to look for a fault. A short spin on a lock is not one. */
const CROWD_SAMPLE = 64;

/**
 * A row's bars within a stretch. Entries less than `grain` cycles apart are merged, so the work depends on the width
 * of the drawing and not on the length of the record. The last entry lasts until `to`.
 */
export function slice({ track, kind }: Row, { start, span }: Stretch, grain: number, to: number): Bar[] {
  const { entries } = track;
  const bars: Bar[] = [];
  const first = track.countUntil(({ time }) => time >= start);
  for (let index = Math.max(first - 1, 0); entries[index]?.time <= start + span; ) {
    const { step, time, value } = entries[index];
    if (!value) {
      index++;
      continue;
    }
    // Crowds lie on a fixed grid, so that they do not shimmer as the view moves.
    const edge = (Math.floor(time / grain) + 1) * grain;
    const beyond = track.countUntil((entry) => entry.time >= edge);
    // The last entry of a crowd may last long, and so starts a bar of its own.
    const next = Math.max(beyond - 1, index + 1);
    const crowd = entries.slice(index, Math.min(next, index + CROWD_SAMPLE)).flatMap((entry) => entry.value ?? []);
    const end = entries[next]?.time ?? to;
    const weight = kind !== 'locks' && crowd.some((look) => look.weight === 'alarm') ? 'alarm' : value.weight;
    bars.push({ step, time, ...value, weight, end, crowded: crowd.length > 1 });
    index = next;
  }
  return bars;
}
