import type { Measure } from '#site/labs/experiment.ts';
import type { EventOf, Outcome } from '#site/labs/outcome.ts';

export const [DISK_IRQ, UART_IRQ] = [1, 10];

/** Each time that a hart was given this IRQ by the PLIC. */
export function claims(outcome: Outcome, irq: number): EventOf<'plic-claim'>[] {
  return outcome.events('plic-claim').filter((claim) => claim.irq === irq);
}

/** The moment at which the first byte of a text left the wire, and that of its last. The text is ASCII. */
export function onTheWire(outcome: Outcome, text: string): [EventOf<'uart-sent'>, EventOf<'uart-sent'>] {
  const at = outcome.output.lastIndexOf(text);
  if (at < 0) throw new Error(`The run prints ${JSON.stringify(outcome.output)}, which lacks ${JSON.stringify(text)}`);
  const sent = outcome.events('uart-sent');
  return [sent[at], sent[at + text.length - 1]];
}

export const diagnosed = ({ run }: Outcome): string[] => run.diagnoses.map(({ code }) => code);

export const instructionsRun: Measure = {
  label: { en: 'Instructions', 'zh-cn': '指令数' },
  of: ({ run }) => run.instructions,
};

export const uartInterrupts: Measure = {
  label: { en: 'Interrupts served for the UART', 'zh-cn': '处理过的 UART 中断' },
  of: (run) => claims(run, UART_IRQ).length,
};
