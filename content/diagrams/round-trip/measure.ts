import { kernel } from '#content/labs/programs.ts';
import { attach } from '#site/instruments/virtqueue/probe.ts';
import { must, type Play, runTo } from '#site/pages/diagrams/measuring.ts';

export type Data = ReturnType<typeof measure>;

/** The last block that the kernel reads as it boots: the indices before it, as it starts, and when it has ended. */
export function measure(play: Play) {
  const outcome = play(kernel, 15, { settings: { harts: 1 } });
  const call = must(outcome.calls('virtio_disk_rw').at(-1), 'call of virtio_disk_rw');
  const request = must(outcome.events('disk-request').at(-1), 'request');
  const handler = must(outcome.calls('virtio_disk_intr').at(-1), 'interrupt');
  const run = runTo(outcome, call.step);
  const probe = attach({ run, image: outcome.image, debug: outcome.debug });
  const queues = [call, request, handler].map(({ step }) => {
    run.advance({ steps: step });
    const reading = probe.read();
    return must('size' in reading ? reading : undefined, 'queue');
  });
  return {
    operation: request.operation,
    sector: request.sector,
    bytes: request.bytes,
    pieces: queues[1].descriptors.filter(({ stage }) => stage === 'working').length,
    available: queues.map(({ available }) => available.index),
    used: queues.map(({ used }) => used.index),
  };
}
