import { expect, it } from 'vitest';
import { CHECK_MESSAGES } from '#emulator/debug/check/messages.ts';
import { explain, formatPlace } from '#emulator/debug/diagnoses/diagnosis.ts';
import { DIAGNOSES } from '#emulator/debug/diagnoses/messages.ts';
import { DIAGNOSES_ZH_CN } from '#emulator/debug/diagnoses/messages.zh-cn.ts';
import { buildImage } from '#site/build/programs.ts';
import { Run } from '#site/model/run.ts';
import { playFor } from '../../support/labs.ts';
import { kernelRecipe, mutated, PROMPT } from './broken-kernels.ts';
import { BROKEN } from './guests.ts';

const IER = 'WriteReg(IER, IER_RX_ENABLE | IER_TX_ENABLE);';
const SIE = 'csr_write(sie, SIE_SEIE | SIE_STIE | SIE_SSIE);';
const ONE_HART = { settings: { harts: 1 } };
const SSTC = { defines: { SSTC: '1' } };
const typing = (text) => ({ scenario: [PROMPT, { type: text }] });

/** What is wrong, the code, the functions that its place names, something that its evidence says, and the recipe. */
const CASES = [
  [
    'the receive interrupt is off',
    'blocked-ier',
    /^uartinit/,
    "The first is `'a'`",
    mutated('uart.c', IER, 'WriteReg(IER, IER_TX_ENABLE);'),
  ],
  [
    'the transmit interrupt is off',
    'blocked-ier',
    /^uartinit/,
    'lacks `TX_ENABLE`',
    mutated('uart.c', IER, 'WriteReg(IER, IER_RX_ENABLE);', { scenario: [] }),
  ],
  [
    'the UART has no priority',
    'blocked-priority',
    /^plicinit$/,
    'Nothing has written `priority[10]`',
    mutated('plic.c', 'Word(PLIC_PRIORITY(UART0_IRQ)) = 1;', ''),
  ],
  [
    'the UART is not enabled',
    'blocked-enable',
    /^plicinithart/,
    'enables the IRQs {1}',
    mutated('plic.c', '1 << UART0_IRQ | ', ''),
  ],
  [
    'the threshold is too high',
    'blocked-threshold',
    /^plicinithart/,
    'which is 1',
    mutated('plic.c', 'STHRESHOLD(cpuid())) = 0', 'STHRESHOLD(cpuid())) = 1'),
  ],
  [
    'nothing is delegated',
    'blocked-delegation',
    /^start/,
    '`mideleg` is `0x22`',
    mutated('start.c', 'mideleg, 0xffff', 'mideleg, 0x22'),
  ],
  [
    'sie lacks SEIE',
    'blocked-sie',
    /^start/,
    '`sie` is `0x22`',
    mutated('start.c', SIE, 'csr_write(sie, SIE_STIE | SIE_SSIE);'),
  ],
  [
    'the scheduler keeps interrupts off',
    'blocked-sstatus',
    /./,
    '`sstatus.SIE` is clear',
    mutated('proc.c', 'intr_on(); // pending', '//'),
  ],
  [
    'nothing is completed',
    'claim-not-completed',
    /^plic_claim.*devintr/,
    'Nothing has been written',
    mutated('trap.c', 'plic_complete(irq);', ''),
  ],
  [
    'the wrong IRQ is completed',
    'claim-not-completed',
    /^plic_claim/,
    'completed IRQ 1 instead',
    mutated('trap.c', 'plic_complete(irq);', 'plic_complete(1);'),
  ],
  [
    "the handler reads nothing, under QEMU's PLIC",
    'input-unread',
    /^plic_complete/,
    "`'a'`",
    mutated('uart.c', 'c = uartgetc(); c >= 0;', 'c = -1; c >= 0;', { settings: { plic: 'qemu' } }),
  ],
  [
    'the handler reads nothing',
    'interrupt-storm',
    /^plic_complete.*devintr/,
    'Only reading `RHR`',
    mutated('uart.c', 'c = uartgetc(); c >= 0;', 'c = -1; c >= 0;'),
  ],
  [
    'ISR is not read',
    'interrupt-storm',
    /^plic_complete/,
    'Only reading `ISR`',
    mutated('uart.c', 'ReadReg(ISR);', '', { scenario: [] }),
  ],
  [
    'the disk is not acknowledged',
    'interrupt-storm',
    /^plic_complete/,
    'INTERRUPT_ACK',
    mutated('virtio_disk.c', 'Virtio(VIRTIO_INTERRUPT_ACK) = ', ''),
  ],
  [
    'nothing is claimed',
    'interrupt-never-cleared',
    /^kernelvec/,
    'None of them was claimed',
    mutated('trap.c', 'irq = plic_claim();', 'irq = 0;'),
  ],
  [
    'SSIP is not cleared',
    'interrupt-never-cleared',
    /vec/,
    'does not clear `SSIP`',
    mutated('trap.c', 'csr_clear(sip, SIP_SSIP);', ''),
  ],
  [
    'ticks come too fast',
    'interrupt-never-cleared',
    /^timervec/,
    '`mtimecmp` moves',
    mutated('start.c', 'TIMER_INTERVAL 100000', 'TIMER_INTERVAL 1'),
  ],
  [
    'timervec sets no alarm',
    'timer-not-rearmed',
    /^timervec/,
    'written by `timerinit',
    mutated('timervec.S', 'sd a0, 0(a1)', ''),
  ],
  [
    'stimecmp stays',
    'timer-not-rearmed',
    /vec/,
    '`stimecmp` has stayed',
    mutated('trap.c', 'csr_read(stimecmp) + timer_interval', 'csr_read(stimecmp)', SSTC),
  ],
  [
    'echo is too slow for a paste',
    'receiver-overrun',
    /^uartputc_sync/,
    'handler has been running',
    mutated('console.c', 'consputc(c); // echo', 'printf("[%c]", c);', {
      scenario: [PROMPT, { paste: 'a'.repeat(60) }],
    }),
  ],
  [
    'LSR is not checked',
    'thr-overwritten',
    /^uartstart/,
    'room for 16',
    mutated('uart.c', 'return; // busy', '; //', typing('ls\r')),
  ],
  [
    'the divisor latch stays on',
    'divisor-latch-on',
    /^uartinit/,
    '`LCR` has been `0x83`',
    mutated('uart.c', 'WriteReg(LCR, LCR_EIGHT_BITS);', 'WriteReg(LCR, LCR_EIGHT_BITS | LCR_BAUD_LATCH);'),
  ],
  [
    'stvec is not set',
    'trap-loop',
    /^(start|usertrap|scheduler)/,
    '`stvec` points to `0x0`',
    mutated('start.c', 'csr_write(stvec, kernelvec);', 'csr_write(stvec, 0);'),
  ],
  [
    'a system call returns to its ecall',
    'trap-loop',
    /^\w+ \(user/,
    'moving `sepc` on',
    mutated('syscall.c', 'tf->epc += 4;', ''),
  ],
  [
    'a lock is not released',
    'deadlock',
    /^acquire.*consoleintr/,
    'took `cons.lock` in `consoleintr (console.c:',
    mutated('console.c', 'uartpause(ring_full());\n  release(&cons.lock);\n}', 'uartpause(ring_full());\n}', {
      ...typing('ab'),
      ...ONE_HART,
    }),
  ],
  [
    'a lock is taken twice',
    'deadlock',
    /^acquire/,
    'took `uart_tx_lock` in `uartputc (uart.c:66)',
    mutated('uart.c', 'uartstart(); // an idle', 'acquire(&uart_tx_lock); //'),
  ],
  [
    'a handler breaks into a holder',
    'deadlock',
    /^acquire.*uartintr/,
    'The code under it, in `uartputc',
    mutated('uart.c', 'uartstart(); // an idle', 'uartstart(); intr_on(); wfi(); //', ONE_HART),
  ],
  [
    'the UART is looked for elsewhere',
    'wild-address',
    /^uartinit/,
    'No device answers',
    mutated('memlayout.h', 'UART0 0x10000000L', 'UART0 0x20000000L'),
  ],
  [
    'a handler uses the current process',
    'wild-address',
    /^consoleintr/,
    'null pointer',
    mutated('console.c', 'int finished = 0;', 'int finished = myproc()->pid;'),
  ],
  ['PMP is not set', 'no-pmp-entry', /^start/, '16 PMP entries', mutated('start.c', 'csr_write(pmpcfg0, 0x1f);', '')],
  [
    'the driver speaks version 1',
    'wrong-virtio-version',
    /^(share_queue|virtio_disk_init)/,
    'QUEUE_PFN',
    mutated('virtio_disk.c', 'version = Virtio(VIRTIO_VERSION);', 'version = 1;'),
  ],
  [
    'the driver insists on version 1',
    'wrong-virtio-version',
    /^virtio_disk_init/,
    'read 2 from `VERSION`',
    mutated('virtio_disk.c', 'Virtio(VIRTIO_STATUS) = 0;', 'if (version != 1) panic("version");'),
  ],
  [
    'a descriptor points nowhere',
    'disk-error',
    /^virtio_disk_rw/,
    'NEEDS_RESET',
    mutated('virtio_disk.c', 'describe(1, data,', 'describe(1, 0,'),
  ],
  [
    'IER is never written, and keys overrun the receiver',
    'blocked-ier',
    /^uartinit$/,
    'Nothing has written `IER`',
    mutated('uart.c', IER, '', { scenario: [{ pause: 50 }, { paste: 'a'.repeat(40) }] }),
  ],
  [
    'input is paused for good',
    'blocked-ier',
    /^uartpause/,
    'has not turned it on again',
    mutated('console.c', 'cons.r + INPUT_BUF_SIZE', 'cons.r', typing('ab')),
  ],
  [
    'start does not leave M mode',
    'missing-mret',
    /^start/,
    'in `park',
    mutated('start.c', 'asm volatile("mret");', '', ONE_HART),
  ],
  [
    'uartinit is not called',
    'blocked-ier',
    /^\w+$/,
    'never ran',
    mutated('console.c', 'uartinit();', '', { settings: { uart: 'instant' } }),
  ],
  [
    'sleep notes no channel',
    'stall',
    /^virtio_disk_rw/,
    'the process did not wake',
    mutated('proc.c', 'p->chan = chan;', ''),
  ],
  ['sleep does not sleep', 'deadlock', /^acquire/, 'keeps calling `sleep`', mutated('proc.c', 'twice\n  sched();', '')],
  [
    'a tick yields with no process',
    'wild-address',
    /^yield/,
    'led there: `kerneltrap',
    mutated('trap.c', 'TICK_INTERRUPT && myproc()', 'TICK_INTERRUPT'),
  ],
  [
    'input never runs out',
    'handler-never-returns',
    /./,
    'interrupt of the UART, and is still serving it',
    mutated('uart.c', 'return -1;', 'return 0;', { settings: { harts: 1, uart: 'instant' } }),
  ],
  [
    'ticks are not let in',
    'blocked-timer',
    /^start/,
    'passed it on as `SSIP`',
    mutated('start.c', SIE, 'csr_write(sie, SIE_SEIE | SIE_STIE);'),
  ],
  [
    'a lock is kept on one of three harts',
    'deadlock',
    /^acquire/,
    'took `disk.lock` in `virtio_disk_intr (virtio_disk.c:',
    mutated('virtio_disk.c', '  }\n  release(&disk.lock);', '  }'),
  ],
  [
    'nothing starts the transmitter',
    'output-stranded',
    /^uartstart$/,
    '`uart_tx_r` stays at 0',
    mutated('uart.c', 'uartstart(); // an idle', '//', { scenario: [] }),
  ],
  [
    'the disk wakes nobody',
    'stall',
    /^virtio_disk_rw/,
    'Nothing has ever called `wakeup` on `disk.busy`',
    mutated('virtio_disk.c', 'wakeup(&disk.busy);', ''),
  ],
  [
    'a line is not handed over',
    'stall',
    /^consoleread/,
    'by `consoleintr (console.c:',
    mutated('console.c', 'cons.w = cons.e;', '', typing('\r')),
  ],
  [
    'a writer is not woken',
    'stall',
    /^uartputc/,
    '(`cat`) has slept on `uart_tx_r` since',
    mutated('uart.c', 'wakeup(&uart_tx_r);', '', { scenario: [PROMPT, { paste: 'cat README\r' }] }),
  ],
  [
    'ticks are not counted',
    'stall',
    /^sys_sleep/,
    '`ticks` stays at 0',
    mutated('trap.c', 'ticks += 1;', '', { scenario: [PROMPT, { paste: 'sleep 1\r' }] }),
  ],
  [
    'an exit wakes no parent',
    'stall',
    /^wait/,
    'All 2 processes sleep',
    mutated('lifecycle.c', 'wakeup_locked(me->parent);', '', { scenario: [PROMPT, { paste: 'echo\r' }] }),
  ],
  [
    'a wakeup wakes every slot but its own',
    'unused-process',
    /./,
    'made an unused slot `RUNNABLE`',
    mutated('proc.c', '(p->chan == chan && p->state == SLEEPING)', '(!(p->chan == chan && p->state == SLEEPING))'),
  ],
  [
    'a trap from a program leaves stvec as it was',
    'wrong-handler',
    /^uservec/,
    '`stvec` has not been set back',
    mutated('trap.c', 'csr_write(stvec, kernelvec);\n  struct', 'struct', typing('ls\r')),
  ],
  [
    'a writer sleeps after each byte, and the UART is enabled for no hart',
    'blocked-enable',
    /^plicinithart/,
    'has slept on',
    kernelRecipe({
      settings: { uart: 'instant' },
      edits: [
        { file: 'plic.c', find: '1 << UART0_IRQ | ', replace: '' },
        { file: 'uart.c', find: '// an idle UART will not', replace: 'sleep(&uart_tx_r, &uart_tx_lock); //' },
      ],
    }),
  ],
];

function diagnose(recipe) {
  const run = new Run(buildImage(recipe), recipe, { check: false });
  for (let slices = 0; slices < 400 && run.diagnoses.length === 0; slices++) playFor(run, 2.5);
  return run;
}

it.each(CASES)('when %s, the diagnosis is %s', (_, code, place, says, recipe) => {
  const run = diagnose(recipe);
  const [diagnosis] = run.diagnoses;
  expect(run.diagnoses.map((each) => each.code)).toEqual([code]);
  expect(formatPlace(diagnosis.place)).toMatch(place);
  expect(explain(diagnosis, DIAGNOSES).evidence.join('\n')).toContain(says);
  expect(JSON.stringify([explain(diagnosis, DIAGNOSES), explain(diagnosis, DIAGNOSES_ZH_CN)])).not.toContain(
    'undefined',
  );
});

it('has a broken kernel for every diagnosis', () => {
  expect(new Set([...CASES, ...BROKEN].map(([, code]) => code))).toEqual(
    new Set(Object.keys(DIAGNOSES.causes).filter((code) => !(code in CHECK_MESSAGES.causes))),
  );
});
