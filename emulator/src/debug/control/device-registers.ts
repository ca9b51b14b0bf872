import { CLINT_REGISTER, clintRegisterName } from '../../devices/clint.ts';
import { CONTEXT_STRIDE, ENABLE_STRIDE, PLIC_REGISTER, plicRegisterName } from '../../devices/plic.ts';
import { UART_REGISTER } from '../../devices/uart-registers.ts';
import { VIRTIO_REGISTER } from '../../devices/virtio-registers.ts';
import { CLINT_BASE, PLIC_BASE, UART_BASE, UART_IRQ, VIRTIO_BASE, VIRTIO_IRQ } from '../../machine/map.ts';

interface DeviceRegister {
  /** Such as `uart.THR` or `plic.claim[1]`. */
  name: string;
  address: number;
  length: number;
  /** Set where the other kind of access reaches another register at the same address. */
  only?: 'read' | 'write';
}

const UART_DIRECTIONS: Record<string, DeviceRegister['only']> = {
  RHR: 'read',
  THR: 'write',
  ISR: 'read',
  FCR: 'write',
};

/** The registers that can be watched by name on a board with so many harts. */
export function deviceRegisters(harts: number): DeviceRegister[] {
  const each = (count: number, first: number, stride: number): number[] =>
    Array.from({ length: count }, (_, index) => first + index * stride);
  const { PRIORITY, PENDING, ENABLE, THRESHOLD, CLAIM } = PLIC_REGISTER;
  const { MSIP, MTIMECMP, MTIME } = CLINT_REGISTER;
  const plic = [
    ...[VIRTIO_IRQ, UART_IRQ].map((irq) => PRIORITY + 4 * irq),
    PENDING,
    ...each(2 * harts, ENABLE, ENABLE_STRIDE),
    ...each(2 * harts, THRESHOLD, CONTEXT_STRIDE),
    ...each(2 * harts, CLAIM, CONTEXT_STRIDE),
  ];
  return [
    ...Object.entries(UART_REGISTER)
      .filter(([name]) => name !== 'DLL' && name !== 'DLM')
      .map(([name, offset]) => ({ ...register(`uart.${name}`, UART_BASE + offset, 1), only: UART_DIRECTIONS[name] })),
    ...plic.map((offset) => register(`plic.${plicRegisterName(offset)}`, PLIC_BASE + offset, 4)),
    ...[...each(harts, MSIP, 4), ...each(harts, MTIMECMP, 8), MTIME].map((offset) =>
      register(`clint.${clintRegisterName(offset)}`, CLINT_BASE + offset, offset < MTIMECMP ? 4 : 8),
    ),
    ...Object.entries(VIRTIO_REGISTER).map(([name, offset]) => register(`virtio.${name}`, VIRTIO_BASE + offset, 4)),
  ];
}

/** `THR` will do for `uart.THR`. */
export function findDeviceRegister(harts: number, name: string): DeviceRegister | undefined {
  return deviceRegisters(harts).find((each) => each.name === name || each.name === `uart.${name}`);
}

function register(name: string, address: number, length: number): DeviceRegister {
  return { name, address, length };
}
