import type { JSX } from 'preact';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { glyph } from '../../widgets/format.ts';
import type { ViewProps } from '../views.ts';
import type { RingOptions } from './index.ts';
import type { Ring, RingReading } from './probe.ts';
import './view.css';

const strings = defineStrings(
  {
    missing: (name: string) => `This program has no ${name} that can be read as part of a ring.`,
    waiting: (count: number, size: number) => `${count} of ${size} waiting`,
    full: ': full',
    overrun: ': unread bytes were overwritten',
    slots: (first: number, last: number) => `Showing places ${first} to ${last}.`,
  },
  {
    missing: (name) => `这个程序里没有可以当作环形缓冲区来读的 ${name}。`,
    waiting: (count, size) => `${count} / ${size} 个字节在排队`,
    full: '：已满',
    overrun: '：未读的字节被覆盖了',
    slots: (first, last) => `显示的是第 ${first} 到 ${last} 格。`,
  },
);

export function View({ reading, options }: ViewProps<RingReading, RingOptions>): JSX.Element {
  const t = useLocalized(strings);
  if ('missing' in reading) return <p>{t.missing(reading.missing)}</p>;
  const { size, indices, waiting, firstSlot, bytes } = reading;
  return (
    <>
      <Slots ring={reading} labels={options.indices.map(({ label }) => label)} />
      {bytes.length < size && <p>{t.slots(firstSlot, firstSlot + bytes.length - 1)}</p>}
      <p class="ring-summary">
        {options.indices.map(({ variable }, index) => (
          <code key={variable} data-variable={variable}>
            {variable} = {indices[index]}
          </code>
        ))}
        <span data-waiting={waiting}>
          {t.waiting(waiting, size)}
          {waiting >= size && <b>{waiting === size ? t.full : t.overrun}</b>}
        </span>
      </p>
    </>
  );
}

/** The array laid flat. Waiting bytes are filled in, and those already taken stay behind, faintly. */
function Slots({ ring, labels }: { ring: Ring; labels: string[] }): JSX.Element {
  const { size, indices, waiting, firstSlot, bytes } = ring;
  return (
    <div class="ring-slots">
      {bytes.map((byte, offset) => {
        const slot = firstSlot + offset;
        const isWaiting = (slot - (indices[0] % size) + size) % size < waiting;
        return (
          <span key={slot} class="ring-slot">
            <span data-live={isWaiting}>{(isWaiting || byte !== 0) && glyph(byte)}</span>
            <b>{labels.filter((_, index) => indices[index] % size === slot).join('')}</b>
          </span>
        );
      })}
    </div>
  );
}
