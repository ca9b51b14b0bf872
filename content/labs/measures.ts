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
