import { polling, SCANNING, scanning, whileScanning } from '#content/labs/disk/shared.ts';
import { kernel } from '#content/labs/programs.ts';
import type { Edit } from '#site/labs/edits.ts';
import { must, type Play } from '#site/pages/diagrams/measuring.ts';

export type Data = ReturnType<typeof measure>;

/** The same request with each driver, on one hart. Times are cycles since the call of `virtio_disk_rw`. */
export function measure(play: Play) {
  const follow = (edits: Edit[]) => {
    const outcome = play(kernel, SCANNING + 0.5, { ...scanning, edits: [...scanning.edits, ...edits] });
    // By the third request the tick that came with the first has been dealt with.
    const { step } = must(whileScanning(outcome, 'disk-request').at(2), 'third request');
    const call = must(
      outcome.calls('virtio_disk_rw').findLast((one) => one.step < step),
      'call of virtio_disk_rw',
    );
    const next = <Event extends { time: number }>(events: Event[], what: string): Event =>
      must(
        events.find(({ time }) => time > call.time),
        what,
      );
    const back = next(outcome.calls('either_copyout'), 'return');
    const rest = outcome.events('wait').find(({ time }) => time > call.time && time < back.time);
    return {
      started: next(outcome.events('disk-request'), 'request').time - call.time,
      rested: rest ? rest.time - call.time : null,
      finished: next(outcome.events('disk-complete'), 'completion').time - call.time,
      back: back.time - call.time,
      instructions: back.step - call.step,
    };
  };
  const sleeping = follow([]);
  return { sleeping: { ...sleeping, rested: must(sleeping.rested ?? undefined, 'rest') }, polling: follow(polling) };
}
