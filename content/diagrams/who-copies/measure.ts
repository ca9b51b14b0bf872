import { kernel } from '#content/labs/programs.ts';
import { must, type Play } from '#site/pages/diagrams/measuring.ts';

export type Data = ReturnType<typeof measure>;

/** How much the disk moves for one word from the driver. */
export function measure(play: Play) {
  return { bytes: must(play(kernel, 8).events('disk-request').at(0), 'request to the disk').bytes };
}
