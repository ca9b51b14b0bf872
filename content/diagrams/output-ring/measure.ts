import { kernel } from '#content/labs/programs.ts';
import { bytesOf, integerOf, type Play, runTo } from '#site/pages/diagrams/measuring.ts';
import { saying } from '../scenes.ts';

export type Data = ReturnType<typeof measure>;

/** Who has just called `uartstart`, the indices, and the bytes in the UART, on the wire and at the terminal. */
export type Frame = [byHandler: 0 | 1, r: number, w: number, held: string, onWire: string, shown: string];

/** A program writes one line, and the ring is looked at after each call of `uartstart`. */
export function measure(play: Play) {
  const outcome = play(kernel, 40, saying('hello!'));
  const { step: begun } = outcome.calls('consolewrite').slice(-1)[0];
  const run = runTo(outcome, begun);
  run.takeOutput();
  const starts = outcome.calls('uartstart').filter(({ step }) => step > begun);
  const releases = outcome.calls('release');
  let shown = '';
  const frames = starts.map(({ step, caller }): Frame => {
    run.advance({ steps: releases.find((call) => call.step > step && call.caller === caller)?.step });
    const { txFifo, sending } = run.machine.board.uart.inspect();
    shown += String.fromCharCode(...run.takeOutput());
    const [r, w] = [integerOf(run, 'uart_tx_r'), integerOf(run, 'uart_tx_w')];
    const onWire = sending ? String.fromCharCode(sending.byte) : '';
    return [caller === 'uartintr' ? 1 : 0, r, w, String.fromCharCode(...txFifo), onWire, shown];
  });
  return { ring: bytesOf(run, 'uart_tx_buf'), frames };
}
