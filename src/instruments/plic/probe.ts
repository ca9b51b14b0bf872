import type { PlicInspection } from '#emulator/devices/plic.ts';
import { UART_IRQ, VIRTIO_IRQ } from '#emulator/machine/map.ts';
import type { Probe, Target } from '../instrument.ts';

/** Of the sources, those that are wired to a device or that the program has set up. Of the M contexts, those in use. */
export type PlicReading = PlicInspection;

export function attach({ run: { machine } }: Target): Probe<PlicReading> {
  const wired = machine.disk ? [VIRTIO_IRQ, UART_IRQ] : [UART_IRQ];
  return {
    read() {
      const { mode, sources, contexts } = machine.board.plic.inspect();
      const enabled = new Set([...wired, ...contexts.flatMap((context) => context.enabled)]);
      return {
        mode,
        sources: sources.filter(({ irq, priority }) => irq > 0 && (priority > 0 || enabled.has(irq))),
        contexts: contexts.filter((one) => one.privilege === 'S' || one.enabled.length > 0 || one.threshold > 0),
      };
    },
  };
}
