import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { UART_IRQ, VIRTIO_IRQ } from '../../machine/map.ts';
import type { SourceRecord } from './device-record.ts';
import { type Diagnosis, type Evidence, fact, formatPlace } from './diagnosis.ts';
import type { Check, Examination } from './examination.ts';
import { milliseconds } from './format.ts';

const PATIENCE = 10 * CYCLES_PER_MILLISECOND;

export const neverCompleted: Check = (examination) =>
  examineSource(examination, UART_IRQ, examination.devices.uart) ??
  examineSource(examination, VIRTIO_IRQ, examination.devices.disk);

function examineSource(examination: Examination, irq: number, source: SourceRecord): Diagnosis | undefined {
  const { machine, activities } = examination;
  const { claim } = source;
  if (!claim.isSet || machine.exitCode !== undefined) return undefined;
  if (!machine.board.plic.isClaimed(irq)) return undefined;
  // A handler may take long, as one does that echoes a paste. This one is over: its hart takes interrupts again.
  const { sightings, since } = examination.suspect(`claim ${irq} ${claim.step}`);
  const { receptive, usingUart } = activities[claim.hart];
  const hasLeft = receptive && ((sightings > 1 && since < machine.now && !usingUart) || machine.idle);
  if (!hasLeft || !examination.hasWaited(claim.time, PATIENCE)) return undefined;
  return {
    code: 'claim-not-completed',
    params: { irq, device: irq === UART_IRQ ? 'uart' : 'virtio' },
    ...examination.sceneOf(claim),
    evidence: [
      fact('claimed', { irq, hart: claim.hart, context: claim.value, time: milliseconds(claim.time) }),
      completionSince(examination, source),
    ],
  };
}

function completionSince({ devices, places }: Examination, { claim, completion }: SourceRecord): Evidence {
  const attempt = [completion, devices.strayCompletion].find(({ step }) => step > claim.step);
  if (!attempt) return fact('no-completion');
  const params = { value: attempt.value, at: formatPlace(places.ofMark(attempt)) };
  return fact(attempt === completion ? 'completion-ignored' : 'completion-wrong', params);
}
