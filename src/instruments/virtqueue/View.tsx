import type { JSX } from 'preact';
import { useLocalized } from '../../i18n/context.ts';
import { Changed } from '../../ui/Changed.tsx';
import { grouped, hex } from '../../ui/format.ts';
import type { ViewProps } from '../views.ts';
import type { Descriptor, QueueReading, Ring, VirtqueueReading } from './probe.ts';
import { strings } from './strings.ts';
import '../panel.css';
import './view.css';

/** The table stands between the rings, with a line from each current entry to the descriptor that it names. */
export function View({ reading }: ViewProps<VirtqueueReading>): JSX.Element {
  const t = useLocalized(strings);
  if ('absent' in reading) return <p class="panel-note">{t.absent[reading.absent]}</p>;
  const { size, descriptors, available, used, error } = reading;
  return (
    <>
      <div class="queue" style={{ '--rows': descriptors.length }} data-many={descriptors.length > 8 || undefined}>
        <Heading name="avail" ring={available} />
        <span class="queue-heading">
          {descriptors.length < size ? t.some(descriptors.length, size) : t.descriptors}
        </span>
        <Heading name="used" ring={used} />
        <Slots name="avail" ring={available} size={size} />
        <Links ring={available} descriptors={descriptors} />
        <ol class="queue-table" aria-label={t.descriptors}>
          {descriptors.map((descriptor) => (
            <Row key={descriptor.index} {...descriptor} />
          ))}
        </ol>
        <Links ring={used} descriptors={descriptors} />
        <Slots name="used" ring={used} size={size} />
      </div>
      <p class={error ? 'queue-state panel-alarm' : 'queue-state'}>{describe(reading, t)}</p>
    </>
  );
}

function describe(reading: QueueReading, t: typeof strings.en): string {
  const { error, request, inFlight, interrupt, wantsInterrupt } = reading;
  if (error) return t.error(error);
  const quiet = wantsInterrupt ? '' : t.quiet;
  if (!request) return (inFlight > 0 ? t.untold : interrupt ? t.done : t.idle) + quiet;
  const { operation, bytes, sector } = request;
  const moves = operation === 'read' || operation === 'write';
  const work = moves ? t.working(t.operations[operation], grouped(bytes), sector) : t.other;
  return work + (inFlight > 1 ? t.behind(inFlight - 1) : '') + quiet;
}

interface RingProps {
  name: 'avail' | 'used';
  ring: Ring;
}

function Heading({ name, ring }: RingProps): JSX.Element {
  const t = useLocalized(strings);
  return (
    <span class="queue-heading" data-ring={name}>
      {t.rings[name]}
      <code>
        index = <Changed value={ring.index}>{ring.index}</Changed>
      </code>
    </span>
  );
}

/** A pointer marks the slot that the index selects, which is the next to be filled. */
function Slots({ name, ring, size }: RingProps & { size: number }): JSX.Element {
  const t = useLocalized(strings);
  const current = ring.slots.filter(({ stage }) => stage !== 'idle').map(({ head }) => head);
  return (
    <div
      class="queue-ring"
      data-ring={name}
      role="img"
      aria-label={t.ring(t.rings[name], ring.index, current.join(', '))}
    >
      {ring.slots.map(({ slot, head, stage }) => (
        <span key={slot} data-stage={stage} data-next={slot === ring.index % size || undefined}>
          {head}
        </span>
      ))}
    </div>
  );
}

/** Drawn from a ring on the left to the table on the right. The styles mirror it for the used ring. */
function Links({ ring, descriptors }: { ring: Ring; descriptors: Descriptor[] }): JSX.Element {
  return (
    <svg class="queue-links" viewBox={`0 0 2 ${descriptors.length}`} preserveAspectRatio="none" aria-hidden="true">
      {ring.slots.map(({ slot, head, stage }, from) => {
        const to = descriptors.findIndex(({ index }) => index === head);
        const curve = `M0 ${from + 0.5}C1 ${from + 0.5} 1 ${to + 0.5} 2 ${to + 0.5}`;
        return stage !== 'idle' && to >= 0 && <path key={slot} d={curve} data-stage={stage} />;
      })}
    </svg>
  );
}

function Row({ index, address, name, inRam, length, written, indirect, next, stage }: Descriptor): JSX.Element {
  const t = useLocalized(strings);
  const isBlank = address === 0 && length === 0;
  return (
    <li data-stage={stage}>
      <b>{index}</b>
      {!isBlank && (
        <>
          <span class={inRam ? 'queue-piece' : 'queue-piece panel-alarm'} title={hex(address)}>
            <Changed value={address}>{name ?? hex(address)}</Changed>
          </span>
          <span>{length} B</span>
          <span>{indirect ? 'TABLE' : written && 'WRITE'}</span>
          <span>{next !== undefined && `→${next}`}</span>
          <span class="sr-only">{t.stages[stage]}</span>
        </>
      )}
    </li>
  );
}
