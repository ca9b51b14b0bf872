import { uart } from '#site/instruments/uart/index.ts';
import type { Listing } from '#site/labs/listing.ts';
import { interrupts, outputRing } from './programs.ts';

const SLOW_MOTION = 0.01;

export const listings: Listing[] = [
  {
    id: 'uartputc',
    program: interrupts,
    file: 'uart.c',
    region: 'driver',
    unreached: ['consoleintr'],
    speed: SLOW_MOTION,
    instruments: [outputRing],
    caption: {
      en: '`uartputc` puts a byte in the ring, and waits only when the ring is full.',
      'zh-cn': '`uartputc` 把一个字节放进环形缓冲区，只在缓冲区已满时才等待。',
    },
    suggestion: {
      text: {
        en: 'Call the ring full at 4 bytes. Does the greeting take any longer?',
        'zh-cn': '让缓冲区装到 4 个字节就算满。问候语会因此变慢吗？',
      },
      find: '== UART_TX_BUF_SIZE',
      replace: '== 4',
    },
  },
  {
    id: 'uartstart',
    program: interrupts,
    file: 'uart.c',
    region: 'driver',
    unreached: ['consoleintr'],
    speed: SLOW_MOTION,
    instruments: [outputRing, uart],
    caption: {
      en: '`uartstart` hands bytes to the UART until the ring is empty or the UART is busy.',
      'zh-cn': '`uartstart` 不断把字节交给 UART，直到缓冲区取空或 UART 忙不过来。',
    },
    suggestion: {
      text: {
        en: 'Turn each letter into a capital just before it goes to `THR`.',
        'zh-cn': '在写入 `THR` 之前，把每个字母变成大写。',
      },
      find: 'WriteReg(THR, c);',
      replace: "WriteReg(THR, c >= 'a' && c <= 'z' ? c - 32 : c);",
    },
  },
  {
    id: 'devintr',
    program: interrupts,
    file: 'trap.c',
    region: 'devintr',
    unreached: ['return 0'],
    speed: SLOW_MOTION,
    scenario: [{ wait: 'Type something: ' }, { type: 'echo\r', gap: 2 }],
    instruments: [uart],
    caption: {
      en: '`devintr` asks the PLIC which device interrupted, serves it, and says when it is done.',
      'zh-cn': '`devintr` 向 PLIC 询问是哪个设备发出了中断，处理完之后再告诉 PLIC。',
    },
    suggestion: {
      text: {
        en: 'Leave out `plic_complete`. How much of the greeting gets out?',
        'zh-cn': '去掉 `plic_complete`。问候语还能输出多少？',
      },
      find: '  if (irq != 0)\n    plic_complete(irq);',
      replace: '  // The PLIC is never told.',
    },
  },
];
