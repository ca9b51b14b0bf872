/** The 16550's registers and bits, under the names that xv6 gives them where it has one. */

export const UART_REGISTER = {
  RHR: 0,
  THR: 0,
  DLL: 0,
  IER: 1,
  DLM: 1,
  ISR: 2,
  FCR: 2,
  LCR: 3,
  MCR: 4,
  LSR: 5,
  MSR: 6,
  SPR: 7,
} as const;

export type UartRegisterName = keyof typeof UART_REGISTER;

export const IER = { RX_ENABLE: 0x01, TX_ENABLE: 0x02, LINE_STATUS: 0x04, MODEM_STATUS: 0x08 } as const;
export const ISR = { NO_INTERRUPT: 0x01, CAUSE: 0x0e, FIFOS_ON: 0xc0 } as const;
export const FCR = { FIFO_ENABLE: 0x01, CLEAR_RX: 0x02, CLEAR_TX: 0x04, DMA_MODE: 0x08, TRIGGER: 0xc0 } as const;
export const LCR = {
  WORD_LENGTH: 0x03,
  TWO_STOP_BITS: 0x04,
  PARITY: 0x08,
  EVEN_PARITY: 0x10,
  STICK_PARITY: 0x20,
  BREAK: 0x40,
  BAUD_LATCH: 0x80,
} as const;
export const MCR = { DTR: 0x01, RTS: 0x02, OUT1: 0x04, OUT2: 0x08, LOOPBACK: 0x10 } as const;
export const LSR = {
  RX_READY: 0x01,
  OVERRUN: 0x02,
  PARITY_ERROR: 0x04,
  FRAMING_ERROR: 0x08,
  BREAK: 0x10,
  /** THRE in the data sheet: THR, or the whole transmit FIFO, is empty. After a lone byte it may come late. */
  TX_IDLE: 0x20,
  /** TEMT in the data sheet: the shift register is empty too. */
  TX_EMPTY: 0x40,
  FIFO_ERROR: 0x80,
} as const;
export const MSR = {
  CTS_CHANGED: 0x01,
  DSR_CHANGED: 0x02,
  RI_ENDED: 0x04,
  DCD_CHANGED: 0x08,
  CTS: 0x10,
  DSR: 0x20,
  RI: 0x40,
  DCD: 0x80,
} as const;

/** The mask of each field, by register. */
export const UART_BITS = { IER, ISR, FCR, LCR, MCR, LSR, MSR } as const;

/** ISR's low four bits for each cause, most urgent first. */
export const ISR_CODE = {
  'line-status': 0x6,
  'rx-timeout': 0xc,
  'rx-data': 0x4,
  'tx-empty': 0x2,
  'modem-status': 0x0,
  none: 0x1,
} as const;

export const FIFO_SIZE = 16;
/** By the value of FCR's `TRIGGER` field. */
export const TRIGGER_LEVELS = [1, 4, 8, 14] as const;

/** The PC's crystal, with which xv6's divisor of 3 gives the 38,400 baud that it means. */
export const UART_CLOCK_HZ = 1_843_200;

export function baudRate(divisor: number): number {
  return UART_CLOCK_HZ / 16 / Math.max(divisor, 1);
}

/** Start, data, parity and stop bits in one character. */
export function frameBits(lcr: number): number {
  const dataBits = 5 + (lcr & LCR.WORD_LENGTH);
  const longStop = dataBits === 5 ? 1.5 : 2;
  return 1 + dataBits + (lcr & LCR.PARITY ? 1 : 0) + (lcr & LCR.TWO_STOP_BITS ? longStop : 1);
}

/** MSR's four inputs. In loopback they are wired to MCR's outputs; otherwise a terminal is attached and ready. */
export function modemInputs(mcr: number): number {
  if (!(mcr & MCR.LOOPBACK)) return MSR.CTS | MSR.DSR | MSR.DCD;
  return (
    (mcr & MCR.RTS ? MSR.CTS : 0) |
    (mcr & MCR.DTR ? MSR.DSR : 0) |
    (mcr & MCR.OUT1 ? MSR.RI : 0) |
    (mcr & MCR.OUT2 ? MSR.DCD : 0)
  );
}

/** MSR's change bits for a move between two values of `modemInputs`. RI counts only when it ends. */
export function modemChanges(before: number, after: number): number {
  return ((before ^ after) & ~(after & MSR.RI)) >> 4;
}

const READ_NAMES = ['RHR', 'IER', 'ISR', 'LCR', 'MCR', 'LSR', 'MSR', 'SPR'] as const;
const WRITE_NAMES = ['THR', 'IER', 'FCR', 'LCR', 'MCR', 'LSR', 'MSR', 'SPR'] as const;

/** The register that an access reaches, which depends on its direction and on LCR's `BAUD_LATCH`. */
export function uartRegisterName(offset: number, write: boolean, baudLatch = false): UartRegisterName {
  if (baudLatch && offset < 2) return offset === 0 ? 'DLL' : 'DLM';
  return (write ? WRITE_NAMES : READ_NAMES)[offset & 7];
}
