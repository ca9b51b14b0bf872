import { describe, expect, it } from 'vitest';
import { FCR, IER, ISR_CODE, LCR, LSR, MCR, MSR, UART_REGISTER } from '#emulator/devices/uart-registers.ts';
import { FINISHER_BASE, UART_BASE } from '#emulator/machine/map.ts';
import { testBoard } from './test-board.ts';

// What QEMU also does is checked against QEMU, in tests/differential/probes/uart.c.

/** Ten bits at 38,400 baud. */
const CHARACTER = 26_042;
const BIT = 2604;

function unconfigured(mode) {
  const rig = testBoard({ uart: mode });
  const read = (name) => rig.bus.read(UART_BASE + UART_REGISTER[name], 1);
  const write = (name, value) => rig.bus.write(UART_BASE + UART_REGISTER[name], 1, value);
  return {
    ...rig,
    read,
    write,
    cause: () => read('ISR') & 0xf,
    type: (text) => rig.board.uart.type(Buffer.from(text)),
    send: (text) => [...Buffer.from(text)].map((byte) => write('THR', byte)),
    drain() {
      let text = '';
      while (read('LSR') & LSR.RX_READY) text += String.fromCharCode(read('RHR'));
      return text;
    },
    setUp(fcr = FCR.FIFO_ENABLE | FCR.CLEAR_RX | FCR.CLEAR_TX) {
      write('LCR', LCR.BAUD_LATCH);
      write('DLL', 3);
      write('LCR', LCR.WORD_LENGTH);
      write('FCR', fcr);
    },
  };
}

function configured(mode, fcr = undefined) {
  const uart = unconfigured(mode);
  uart.setUp(fcr);
  return uart;
}

describe('the timed transmitter', () => {
  it('takes one character time for each byte, back to back', () => {
    const { send, clock, seen } = configured('timed');
    send('abc');
    clock.advance(CHARACTER - 1);
    expect(seen.output).toBe('');
    clock.advance(1);
    expect(seen.output).toBe('a');
    clock.advance(2 * CHARACTER);
    expect(seen.output).toBe('abc');
  });

  it.each([
    [0x03, 1, 8681],
    [0x00, 12, 72_917],
    [0x04, 12, 78_125],
    [0x0f, 12, 125_000],
    [0x03, 0, 8681],
  ])('with LCR %i and divisor %i takes %i cycles', (lcr, divisor, cycles) => {
    const { write, board } = unconfigured('timed');
    write('LCR', LCR.BAUD_LATCH);
    write('DLL', divisor);
    write('LCR', lcr);
    expect(board.uart.inspect().characterCycles).toBe(cycles);
  });

  it('frees THR while the byte is still on the wire, for a driver that polls', () => {
    const { send, read, clock, board } = configured('timed');
    send('a');
    expect(read('LSR')).toBe(0);
    clock.advance(CHARACTER / 2);
    expect(read('LSR')).toBe(LSR.TX_IDLE);
    expect(board.uart.inspect().sending).toEqual({ byte: 97, until: CHARACTER });
    clock.advance(CHARACTER / 2);
    expect(read('LSR')).toBe(LSR.TX_IDLE | LSR.TX_EMPTY);
  });

  it('interrupts once, when the whole FIFO has emptied', () => {
    const { send, write, cause, clock } = configured('timed');
    send('abcd');
    write('IER', IER.TX_ENABLE);
    clock.advance(3 * CHARACTER - 1);
    expect(cause()).toBe(ISR_CODE.none);
    clock.advance(1);
    expect([cause(), cause()]).toEqual([ISR_CODE['tx-empty'], ISR_CODE.none]);
    clock.advance(9 * CHARACTER);
    expect(cause()).toBe(ISR_CODE.none);
  });

  describe('after a lone byte', () => {
    /** The bit times from now until the THRE interrupt, or 100 if none comes. */
    function bitsUntilThre({ cause, clock }) {
      let bits = 0;
      for (; cause() !== ISR_CODE['tx-empty'] && bits < 100; bits++) clock.advance(BIT + 1);
      return bits;
    }
    function interrupting(fcr = undefined) {
      const uart = configured('timed', fcr);
      uart.write('IER', IER.TX_ENABLE);
      expect(uart.cause()).toBe(ISR_CODE['tx-empty']);
      return uart;
    }

    it('holds THRE back until the stop bit, in LSR and as an interrupt', () => {
      const { send, read, cause, clock } = interrupting();
      send('a');
      clock.advance(CHARACTER - BIT - 1);
      expect([read('LSR'), cause()]).toEqual([0, ISR_CODE.none]);
      clock.advance(1);
      expect([read('LSR'), cause()]).toEqual([LSR.TX_IDLE, ISR_CODE['tx-empty']]);
    });

    it('keeps the wire busy for a handler that sends one byte each time', () => {
      const uart = interrupting();
      for (const byte of 'abc') {
        uart.send(byte);
        expect(bitsUntilThre(uart)).toBe(byte === 'a' ? 9 : 10);
      }
      uart.clock.advance(BIT);
      expect(uart.seen.output).toBe('abc');
    });

    it('does not hold it back without FIFOs', () => {
      const uart = interrupting(0);
      uart.send('a');
      expect(bitsUntilThre(uart)).toBe(1);
    });

    it('holds it back again, though the batch before was prompt', () => {
      const uart = interrupting();
      uart.send('ab');
      expect(bitsUntilThre(uart)).toBe(10);
      uart.send('c');
      expect(bitsUntilThre(uart)).toBe(19);
    });

    it('forgets the interrupt if another byte comes meanwhile', () => {
      const uart = interrupting();
      uart.send('a');
      uart.clock.advance(5 * BIT);
      uart.send('b');
      expect(bitsUntilThre(uart)).toBe(14);
    });

    it.each([
      ['FCR', 0],
      ['IER', 100],
    ])('stops holding it back when %s is cleared', (register, bits) => {
      const uart = interrupting();
      uart.send('a');
      uart.clock.advance(5 * BIT);
      uart.write(register, 0);
      expect([uart.read('LSR'), bitsUntilThre(uart), bitsUntilThre(uart)]).toEqual([LSR.TX_IDLE, bits, 100]);
    });
  });

  it.each([
    ['THR', 0, 'abc', 'c', 'ab'],
    ['a full FIFO', FCR.FIFO_ENABLE, '0123456789abcdefXY', '0123456789abcdef', 'XY'],
  ])('loses bytes written over %s, and says which', (_, fcr, written, sent, lost) => {
    const { send, clock, seen, eventsOf } = configured('timed', fcr);
    send(written);
    clock.advance(20 * CHARACTER);
    expect(seen.output).toBe(sent);
    expect(String.fromCharCode(...eventsOf('uart-overwrite').map((event) => event.lost))).toBe(lost);
  });

  it('finishes the byte on the wire when its FIFO is cleared', () => {
    const { send, write, clock, seen } = configured('timed');
    send('abc');
    clock.advance(CHARACTER / 2);
    write('FCR', FCR.FIFO_ENABLE | FCR.CLEAR_TX);
    clock.advance(9 * CHARACTER);
    expect(seen.output).toBe('a');
  });

  it('sends its last bytes before the board powers off', () => {
    const { send, bus, seen } = configured('timed');
    send('bye');
    bus.write(FINISHER_BASE, 4, 0x5555);
    expect(seen.output).toBe('bye');
  });
});

describe('the timed receiver', () => {
  it('gets a byte each character time', () => {
    const { type, drain, clock, board } = configured('timed');
    type('abc');
    expect(board.uart.inspect()).toMatchObject({ receiving: { byte: 97, until: CHARACTER }, queuedInput: 3 });
    clock.advance(CHARACTER - 1);
    expect(drain()).toBe('');
    clock.advance(CHARACTER + 1);
    expect(drain()).toBe('ab');
  });

  it.each([
    ['the newest byte without FIFOs', 0, 'Y'],
    ['the oldest 16 with them', FCR.FIFO_ENABLE, '0123456789abcdef'],
  ])('overruns, keeping %s', (_, fcr, kept) => {
    const { type, drain, read, clock, eventsOf } = configured('timed', fcr);
    type('0123456789abcdefXY');
    clock.advance(18 * CHARACTER);
    expect(read('LSR') & LSR.OVERRUN).toBe(LSR.OVERRUN);
    expect(drain()).toBe(kept);
    expect(eventsOf('uart-overrun')).toHaveLength(18 - kept.length);
  });

  it('times out four characters after the last arrival or read', () => {
    const { type, write, read, cause, clock } = configured('timed', FCR.FIFO_ENABLE | FCR.TRIGGER);
    write('IER', IER.RX_ENABLE);
    type('ab');
    for (const wait of [6 * CHARACTER, 4 * CHARACTER]) {
      clock.advance(wait - 1);
      expect(cause()).toBe(ISR_CODE.none);
      clock.advance(1);
      expect(cause()).toBe(ISR_CODE['rx-timeout']);
      read('RHR');
    }
    clock.advance(9 * CHARACTER);
    expect(cause()).toBe(ISR_CODE.none);
  });
});

describe('loopback, where the timed UART follows the data sheet and QEMU does less', () => {
  it('reports changes of the modem lines, below THRE in priority', () => {
    const { write, read, cause } = configured('timed');
    write('MCR', MCR.LOOPBACK | MCR.OUT2 | MCR.OUT1 | MCR.DTR);
    write('IER', IER.MODEM_STATUS | IER.TX_ENABLE);
    expect([cause(), cause()]).toEqual([ISR_CODE['tx-empty'], ISR_CODE['modem-status']]);
    expect(read('MSR')).toBe(MSR.DCD | MSR.RI | MSR.DSR | MSR.CTS_CHANGED);
    expect(cause()).toBe(ISR_CODE.none);
    write('MCR', MCR.LOOPBACK | MCR.OUT2 | MCR.DTR);
    expect(read('MSR')).toBe(MSR.DCD | MSR.DSR | MSR.RI_ENDED);
  });

  it('receives a break as a zero byte', () => {
    const { write, read, drain } = configured('timed');
    write('MCR', MCR.LOOPBACK);
    write('LCR', LCR.BREAK | LCR.WORD_LENGTH);
    expect(read('LSR') & LSR.BREAK).toBe(LSR.BREAK);
    expect(drain()).toBe('\0');
  });
});

describe.each(['instant', 'timed'])('host input to the %s UART', (mode) => {
  const readAll = ({ clock, drain }) =>
    Array.from({ length: 200 }, () => {
      clock.advance(CHARACTER);
      return drain();
    }).join('');

  it('arrives whole when typed before the driver sets up and clears the FIFOs, even twice', () => {
    const uart = unconfigured(mode);
    uart.type('a line that is longer than the FIFO');
    uart.clock.advance(100 * CHARACTER);
    uart.setUp();
    uart.send('booting');
    uart.clock.advance(8 * CHARACTER);
    uart.setUp();
    expect(readAll(uart)).toBe('a line that is longer than the FIFO');
  });

  it('is dropped by a FIFO clear when it answers the guest', () => {
    const uart = configured(mode);
    uart.send('?');
    uart.clock.advance(CHARACTER);
    uart.type('x');
    uart.clock.advance(CHARACTER);
    uart.setUp();
    expect(readAll(uart)).toBe('');
  });

  it('waits while loopback disconnects the terminal', () => {
    const uart = configured(mode);
    uart.write('MCR', MCR.LOOPBACK);
    uart.type('typed');
    uart.send('loop');
    expect(readAll(uart)).toBe('loop');
    uart.write('MCR', 0);
    expect(readAll(uart)).toBe('typed');
    expect(uart.seen.output).toBe('');
  });

  it('stays queued over a reset of the board', () => {
    const uart = configured(mode);
    uart.type('go');
    uart.board.reset();
    uart.setUp();
    expect(readAll(uart)).toBe('go');
  });
});

it('the instant UART sends within the store, and never overruns', () => {
  const { send, type, drain, clock, seen, eventsOf } = configured('instant');
  const text = 'many bytes '.repeat(1000);
  send(text);
  expect(seen.output).toBe(text);
  type(text);
  clock.advance(1e9);
  expect(drain()).toBe(text);
  expect(eventsOf('uart-overrun')).toEqual([]);
});
