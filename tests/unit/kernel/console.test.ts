import { describe, expect, it } from 'vitest';
import { readSources } from '#site/build/programs.ts';
import { cutRegion } from '#site/labs/source.ts';
import { playFor } from '../../support/labs.ts';
import { atPrompt, BOOT, KernelConsole } from './kernel.ts';

const ERASED = '\b \b';

/** What the console shows for these keys, typed a little apart while `command` runs. */
function typeInto(command, keys, variation = {}) {
  const console = atPrompt({ settings: { uart: 'instant' }, ...variation });
  console.type(`${command}\r`);
  playFor(console.run, 30);
  return keys.map((key) => {
    console.type(key);
    return playFor(console.run, 30);
  });
}

describe('line editing', () => {
  it('holds a line back until Enter, and erases with either Backspace', () => {
    expect(typeInto('cat', ['abc', '\x7f', '\b', 'x\r'])).toEqual(['abc', ERASED, ERASED, 'x\nax\n']);
  });

  it('erases the line with Ctrl-U, and never more', () => {
    expect(typeInto('cat', ['ab\x15', '\x15\x7f', 'c\r'])).toEqual([`ab${ERASED}${ERASED}`, '', 'c\nc\n']);
  });

  it('erases a whole character of UTF-8', () => {
    expect(typeInto('wc', ['aé你\x7f\x7f\r\x04'])).toEqual([`aé你\b\b  \b\b${ERASED}\n1 1 2\n$ `]);
  });

  it('hands over an unfinished line at Ctrl-D, and ends the file at the next', () => {
    expect(typeInto('bytes x', ['a\x04', '\x04'])).toEqual(['ax got a\n', '$ ']);
    expect(typeInto('wc', ['ab\x04\x04'])).toEqual(['ab0 1 2\n$ ']);
  });

  it('starts a new shell when the last one reads the end of the file', () => {
    expect(typeInto('', ['\x04'])).toEqual(['init: starting the shell\n$ ']);
  });
});

describe('input that outruns its reader', () => {
  const lines = Array.from({ length: 60 }, (_, i) => `line ${i} ${'x'.repeat(5 * i)}\n`).join('');

  it.each(['qemu', 'spec'])('waits in an instant UART, under the %s PLIC', (plic) => {
    const console = new KernelConsole({ settings: { uart: 'instant', plic } });
    console.type(`sleep 3; wc > count\n${lines}\x04sleep 2; cat count; poweroff\n`);
    expect(console.until('never')).toContain(`60 179 ${lines.length}\n`);
  });

  it('gets through a timed UART whole while someone is reading', () => {
    const console = atPrompt();
    const text = lines.slice(0, lines.indexOf('line 12'));
    console.type(`wc\r${text}\x04`);
    expect(console.until()).toBe(`wc\n${text}12 35 ${text.length}\n$ `);
  });

  it('overruns a timed UART when nobody is, and the console recovers', () => {
    const console = atPrompt();
    let lost = 0;
    console.run.machine.observe(({ type }) => {
      if (type === 'uart-overrun') lost++;
    });
    console.type('sleep 20; wc\r');
    playFor(console.run, 10);
    console.type('x'.repeat(200));
    playFor(console.run, 250);
    console.type('\r\x04');
    expect(console.until()).toBe('\n1 1 145\n$ ');
    expect(lost).toBe(200 - 128 - 16);
  });
});

describe("the driver's constants", () => {
  it.each([
    ['uart.c', 'UART_TX_BUF_SIZE 32', 'UART_TX_BUF_SIZE 1'],
    ['uart.c', 'BAUD_DIVISOR 3', 'BAUD_DIVISOR 1'],
    ['uart.c', 'RX_TRIGGER   FCR_TRIGGER_1', 'RX_TRIGGER FCR_TRIGGER_14'],
    ['console.c', 'INPUT_BUF_SIZE 128', 'INPUT_BUF_SIZE 5'],
    ['start.c', 'TIMER_INTERVAL 100000', 'TIMER_INTERVAL 1000'],
  ])('in %s can go from %s to %s', (file, find, replace) => {
    const console = atPrompt({ edits: [{ file, find, replace }] });
    expect(console.command('yes a-word 9 | cat')).toBe('a-word\n'.repeat(9));
  });
});

describe('the driver without its read of ISR', () => {
  const edits = [{ file: 'uart.c', find: 'ReadReg(ISR);', replace: '' }];

  function interruptsAtRest(plic) {
    const { run } = new KernelConsole({ edits, settings: { plic } });
    playFor(run, 20);
    let claims = 0;
    run.machine.observe(({ type }) => {
      if (type === 'plic-claim') claims++;
    });
    playFor(run, 2);
    return claims;
  }

  it("is quiet under QEMU's PLIC and drowns under the specification's", () => {
    expect(interruptsAtRest('qemu')).toBe(0);
    expect(interruptsAtRest('spec')).toBeGreaterThan(100);
  });
});

describe('the driver with a protection removed', () => {
  const unlocked = (region) => {
    const { text } = cutRegion(readSources('kernel'), 'console.c', region);
    return { file: 'console.c', region, text: text.replaceAll(/(acquire|release)\(&cons\.lock\);/g, '') };
  };

  it.each(['consoleread', 'consoleintr'])('seems to work without cons.lock in %s, as a race does', (region) => {
    expect(atPrompt({ edits: [unlocked(region)] }).command('echo hi')).toBe('hi\n');
  });

  it('deadlocks without push_off, when a key lands inside consoleread', () => {
    const keyLandsHere = 'while (!cons.e && !(*(volatile char *)(UART0 + 5) & 1)) {}';
    const edits = [
      { file: 'spinlock.c', find: '  push_off();\n', replace: '' },
      { file: 'console.c', find: '  while (cons.r >= cons.w', replace: `${keyLandsHere}\n  while (cons.r >= cons.w` },
    ];
    const console = new KernelConsole({ edits, settings: { harts: 1 } });
    expect(console.until()).toBe(BOOT);
    console.type('echo hi\r');
    expect(playFor(console.run, 20)).toBe('');
    expect(console.run.machine.board.uart.inspect().rxFifo).toHaveLength('cho hi\r'.length);
  });
});
