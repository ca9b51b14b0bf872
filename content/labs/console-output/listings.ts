import assert from 'node:assert/strict';
import type { Listing } from '#site/labs/listing.ts';
import { plic, uart } from '../instruments.ts';
import { claims, DISK_IRQ, UART_IRQ } from '../measures.ts';
import { kernel, outputRing } from '../programs.ts';
import { afterBoot, BOOT, command } from '../scenarios.ts';
import { outputPath } from '../signal-paths.ts';

const LINE = 'head 2 < README';
/** What that command prints, in two writes. */
export const TWO_LINES =
  'This is a small kernel, written to be read.\nEvery byte you see here went through its UART driver.\n';
export const printTwoLines = { program: kernel, scenario: command(LINE), speed: 0.01, milliseconds: 55 };
export const TRANSCRIPT = `${BOOT}${LINE}\n${TWO_LINES}$ `;

export const listings: Listing[] = [
  {
    id: 'consolewrite',
    program: kernel,
    file: 'console.c',
    region: 'consolewrite',
    scenario: command('echo hello'),
    speed: 0.002,
    milliseconds: 30,
    instruments: [outputPath],
    caption: {
      en: "`consolewrite` copies each byte out of the caller's memory and gives it to `uartputc`.",
      'zh-cn': '`consolewrite` 把字节逐个从调用者的内存里复制出来，交给 `uartputc`。',
    },
    suggestion: {
      text: {
        en: 'Have the kernel print `#` as each `write` returns. Does it come after the text that was written?',
        'zh-cn': '让内核在每次 `write` 返回时打印一个 `#`。它会出现在所写的文字后面吗？',
      },
      find: '  return sent;',
      replace: '  printf("#");\n  return sent;',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, `${BOOT}echo hello\nhello\n$ `);
      assert.match(suggested.output, /^kernel: booting\n.{0,3}#/);
    },
  },
  {
    ...printTwoLines,
    id: 'uartputc',
    file: 'uart.c',
    region: 'uartputc',
    scenario: [...afterBoot, { slowMotion: true }, { pause: 12 }, { type: `${LINE}\r`, gap: 0.5 }],
    milliseconds: 70,
    instruments: [outputRing],
    recordedAt: 52.1,
    caption: {
      en: '`uartputc` puts a byte in the ring, and sleeps only when the ring is full.',
      'zh-cn': '`uartputc` 把一个字节放进环形缓冲区，只在缓冲区已满时才睡眠。',
    },
    suggestion: {
      text: {
        en: 'Leave all the sending to the interrupt handler. When does the prompt appear?',
        'zh-cn': '把发送的事全都留给中断处理函数。提示符什么时候才会出现？',
      },
      find: '  uartstart(); // an idle UART will not interrupt to ask for it',
      replace: '  // The handler can send it.',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, TRANSCRIPT);
      assert.equal(suggested.varied({ scenario: [] }).output, 'kernel: booting\n');
      assert.ok(suggested.output.includes('$'));
    },
  },
  {
    ...printTwoLines,
    id: 'uartstart',
    file: 'uart.c',
    region: 'uartstart',
    instruments: [outputRing, uart],
    recordedAt: 40.1,
    caption: {
      en: '`uartstart` hands bytes to the UART until the ring is empty or the UART is busy.',
      'zh-cn': '`uartstart` 不断把字节交给 UART，直到缓冲区取空或 UART 没有空位。',
    },
    suggestion: {
      text: {
        en: 'Turn each letter into a capital just before it goes to `THR`. Which text escapes?',
        'zh-cn': '在写入 `THR` 之前，把每个字母变成大写。哪些文字没有变？',
      },
      find: 'WriteReg(THR, c);',
      replace: "WriteReg(THR, c >= 'a' && c <= 'z' ? c - 32 : c);",
    },
    expect(_, suggested) {
      assert.equal(
        suggested.output,
        `kernel: booting\nINIT: STARTING THE SHELL\n$ ${LINE}\n${TWO_LINES.toUpperCase()}$ `,
      );
    },
  },
  {
    ...printTwoLines,
    id: 'uartputc-sync',
    file: 'uart.c',
    region: 'uartputc_sync',
    instruments: [outputRing],
    recordedAt: 22.4,
    caption: {
      en: '`uartputc_sync` is the polled driver from the Introduction, still at work inside the kernel.',
      'zh-cn': '`uartputc_sync` 就是引言里那个轮询的驱动，它在内核里依然有用武之地。',
    },
    suggestion: {
      text: {
        en: 'Make the capitals here instead. Then type something.',
        'zh-cn': '改成在这里变大写，然后敲几个字看看。',
      },
      find: 'WriteReg(THR, c);',
      replace: "WriteReg(THR, c >= 'a' && c <= 'z' ? c - 32 : c);",
    },
    expect(_, suggested) {
      assert.equal(
        suggested.output,
        `KERNEL: BOOTING\ninit: starting the shell\n$ ${LINE.toUpperCase()}\n${TWO_LINES}$ `,
      );
    },
  },
  {
    ...printTwoLines,
    id: 'devintr',
    file: 'trap.c',
    region: 'devintr',
    instruments: [plic],
    unreached: ['return NO_INTERRUPT', 'another hart claimed it first', 'no driver for irq'],
    recordedAt: (run) => claims(run, UART_IRQ).at(-30),
    caption: {
      en: '`devintr` asks the PLIC which device interrupted, calls its driver, and says when that is done.',
      'zh-cn': '`devintr` 向 PLIC 询问是哪个设备发出了中断，调用它的驱动，处理完再告诉 PLIC。',
    },
    suggestion: {
      text: {
        en: 'Print a dot for each interrupt from the disk. When is the disk used?',
        'zh-cn': '磁盘每中断一次就打印一个点。磁盘都在什么时候被用到？',
      },
      find: '    virtio_disk_intr();',
      replace: '    virtio_disk_intr();\n    printf(".");',
    },
    expect(asItIs, suggested) {
      assert.equal(suggested.output.length - asItIs.output.length, claims(suggested, DISK_IRQ).length);
    },
  },
  {
    ...printTwoLines,
    id: 'plic-claim',
    file: 'plic.c',
    region: 'plic_claim',
    instruments: [plic],
    recordedAt: (run) => run.events('plic-pending').at(-30),
    caption: {
      en: 'To claim is to load from one register of the PLIC, and to complete is to store to it.',
      'zh-cn': 'claim 是读 PLIC 的一个寄存器，complete 是写同一个寄存器。',
    },
    suggestion: {
      text: {
        en: 'Take a harmless look at the register first, as you might while debugging.',
        'zh-cn': '像调试时常做的那样，先“看一眼”这个寄存器，再正式去读。',
      },
      find: '  return Word(PLIC_SCLAIM(cpuid()));',
      replace: '  if (Word(PLIC_SCLAIM(cpuid())) == 0)\n    return 0;\n  return Word(PLIC_SCLAIM(cpuid()));',
    },
    expect(_, suggested) {
      assert.equal(suggested.output, 'kernel: booting\n');
      assert.deepEqual(suggested.calls('uartintr'), []);
    },
  },
];
