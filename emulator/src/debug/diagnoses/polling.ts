import { CYCLES_PER_MILLISECOND } from '../../devices/device.ts';
import { plicRegisterName } from '../../devices/plic.ts';
import { LSR, UART_REGISTER, uartRegisterName } from '../../devices/uart-registers.ts';
import { virtioRegisterName } from '../../devices/virtio-registers.ts';
import { regionAt, VIRTIO_SIZE } from '../../machine/map.ts';
import { hex } from '../../numbers.ts';
import { type Evidence, fact } from './diagnosis.ts';
import type { Check, Examination } from './examination.ts';
import { milliseconds } from './format.ts';
import { firstShut, routeOf } from './gates.ts';
import { canBeInterrupted, firstOf } from './loops.ts';
import { maskAfter } from './spin-loop.ts';

/** A loop with a timeout counts as it goes, and so never comes round to the same state. This is only a margin. */
const PATIENCE = 20 * CYCLES_PER_MILLISECOND;

/** A hart reads one register for ever, and the device has no reason to change it. */
export const endlessPolling: Check = (examination) =>
  firstOf(examination, (hart) => {
    const { machine, polls, activities } = examination;
    const { isNotable, address, mark, reads } = polls[hart.id];
    const region = isNotable ? regionAt(address) : undefined;
    if (!region) return undefined;
    const suspicion = examination.suspect(`poll ${mark.step}`);
    const isReading = reads > (suspicion.count ?? reads);
    suspicion.count = reads;
    if (!isReading || !activities[hart.id].circling || machine.now - mark.time < PATIENCE) return undefined;
    // A loop that does more than wait may be a main loop, for which the handlers find work.
    if (examination.loopOf(hart)?.exits !== 1 && canBeInterrupted(examination, hart)) return undefined;
    const offset = address - region.base;
    const mask = maskAfter(hart, mark.pc);
    const why =
      region.name === 'virtio' ? diskStaysPut(examination) : inputStaysPut(examination, region.name, offset, mask);
    if (!why) return undefined;
    const register = REGISTER_NAMES[region.name]?.(offset) ?? hex(address);
    const params = { register, value: hex(mark.value), time: milliseconds(mark.time) };
    return {
      code: 'endless-polling',
      params: { hart: hart.id, register, device: region.name },
      ...examination.sceneOf(mark),
      evidence: [fact('polled', params), ...(mask ? [fact('polled-bits', { mask: hex(mask) })] : []), ...why],
    };
  });

const REGISTER_NAMES: Record<string, ((offset: number) => string) | undefined> = {
  uart: (offset) => uartRegisterName(offset, false),
  plic: plicRegisterName,
  virtio: (offset) => virtioRegisterName(offset % VIRTIO_SIZE),
};

function diskStaysPut({ machine }: Examination): Evidence[] | undefined {
  const { request, queue } = machine.board.virtio.inspect();
  if (!machine.disk) return [fact('disk-remedy')];
  return request ? undefined : [fact('disk-idle', { count: queue?.finished ?? 0 })];
}

/** Undefined if the poll may be a wait for a key, or for the wire. */
function inputStaysPut({ machine }: Examination, device: string, offset: number, mask = -1): Evidence[] | undefined {
  const { rxFifo, txFifo, sending } = machine.board.uart.inspect();
  if (sending || txFifo.length > 0) return undefined;
  const { RHR, ISR, LSR: LINE_STATUS } = UART_REGISTER;
  const showsInput =
    device === 'plic' || offset === RHR || offset === ISR || (offset === LINE_STATUS && mask & LSR.RX_READY);
  if (rxFifo.length > 0) {
    const gate = device === 'plic' ? firstShut(routeOf(machine, 'input').gates) : undefined;
    return [fact('input-there'), ...(gate && gate.part !== 'hart' ? [fact(`gate-${gate.name}`, gate.params)] : [])];
  }
  return showsInput ? undefined : [fact('uart-at-rest')];
}
