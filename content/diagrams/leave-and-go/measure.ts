import { claims, UART_IRQ } from '#content/labs/measures.ts';
import { kernel } from '#content/labs/programs.ts';
import { must, type Play } from '#site/pages/diagrams/measuring.ts';
import { saying } from '../scenes.ts';

export type Data = ReturnType<typeof measure>;

/** One `write` of a short line. Times are cycles from its start. */
export function measure(play: Play) {
  const outcome = play(kernel, 40, saying('goodbye\n'));
  const write = must(outcome.calls('consolewrite').at(-1), 'write');
  const queued = outcome.calls('uartputc').filter(({ step }) => step > write.step);
  const since = <Event extends { step: number }>(events: Event[]): Event[] =>
    events.filter(({ step }) => step > write.step).slice(0, queued.length);
  const times = (events: { time: number }[]): number[] => events.map(({ time }) => time - write.time);
  const back = outcome.events('trap-return').find(({ step, to }) => step > write.step && to === 'U');
  const stores = outcome
    .events('mmio')
    .filter(({ write, pc }) => write && outcome.debug.symbolAt(Number(pc))?.name === 'uartstart');
  return {
    text: String.fromCharCode(...queued.map(({ argument }) => argument)),
    returned: must(back, 'return from write').time - write.time,
    put: times(queued),
    taken: times(since(stores)),
    interrupts: times(since(claims(outcome, UART_IRQ))),
    begun: times(since(outcome.events('uart-transmit'))),
    sent: times(since(outcome.events('uart-sent'))),
  };
}
