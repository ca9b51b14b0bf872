import assert from 'node:assert/strict';
import type { Listing } from '#site/labs/listing.ts';
import { processes, uart } from '../instruments.ts';
import { inputRing, kernel } from '../programs.ts';
import { afterBoot, BOOT, command, keys } from '../scenarios.ts';

const echoHi = { program: kernel, scenario: keys('echo hi\r'), speed: 0.02, milliseconds: 70 };
const HI = `${BOOT}echo hi\nhi\n$ `;

export const listings: Listing[] = [
  {
    ...echoHi,
    id: 'uart-address',
    file: 'memlayout.h',
    region: 'uart-address',
    milliseconds: 20,
    instruments: [uart],
    recordedAt: 8.1,
    caption: {
      en: "The two facts about the UART that come from the board's wiring.",
      'zh-cn': 'UART 的地址和中断号，都是由主板的接线决定的。',
    },
    suggestion: {
      text: {
        en: 'Look for the UART where there is no device. What can the kernel tell you about it?',
        'zh-cn': '到一个没有设备的地址去找 UART。内核能告诉你出了什么事吗？',
      },
      find: '0x10000000L',
      replace: '0x20000000L',
    },
    expect(asItIs, suggested) {
      assert.ok(asItIs.output.startsWith(BOOT));
      assert.equal(suggested.output, '');
      assert.equal(suggested.events('trap')[0].cause, 'storeAccessFault');
      assert.ok(suggested.calls('panic').length > 0);
    },
  },
  {
    ...echoHi,
    id: 'uart-registers',
    file: 'uart.c',
    region: 'uart-registers',
    instruments: [uart],
    recordedAt: 51.4,
    caption: {
      en: "The UART's registers, as offsets from `UART0`, and the bits that the driver uses.",
      'zh-cn': 'UART 的各个寄存器（相对于 `UART0` 的偏移），以及驱动用到的位。',
    },
    suggestion: {
      text: {
        en: 'Get one number wrong: put `THR` at offset 7, a spare register that only stores what it is given. Does anything complain?',
        'zh-cn': '故意写错一个数：把 `THR` 定在偏移 7，那是个只会存值的备用寄存器。会有谁报错吗？',
      },
      find: '#define THR 0',
      replace: '#define THR 7',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, HI);
      assert.equal(suggested.output, '');
      assert.equal(suggested.variable('uart_tx_r'), asItIs.variable('uart_tx_r'));
    },
  },
  {
    ...echoHi,
    id: 'consoleinit',
    file: 'console.c',
    region: 'consoleinit',
    scenario: [],
    milliseconds: 30,
    instruments: [processes],
    caption: {
      en: '`consoleinit` tells the kernel where the driver is, and sets up the hardware.',
      'zh-cn': '`consoleinit` 把驱动登记到内核里，再初始化硬件。',
    },
    suggestion: {
      text: {
        en: 'Leave `read` unconnected. The shell exits when it cannot read, and `init` starts another.',
        'zh-cn': '不接上 `read`。shell 读不到输入就会退出，而 `init` 会再启动一个。',
      },
      find: 'device->read = consoleread;',
      replace: 'device->read = 0;',
    },
    expect(asItIs, suggested) {
      const starts = (output: string): number => output.split('init').length - 1;
      assert.equal(starts(asItIs.output), 1);
      assert.ok(starts(suggested.output) > 2);
    },
  },
  {
    ...echoHi,
    id: 'uartinit',
    file: 'uart.c',
    region: 'uartinit',
    scenario: [],
    speed: 0.005,
    milliseconds: 15,
    instruments: [uart],
    recordedAt: 8.1,
    caption: {
      en: '`uartinit` sets the speed, the shape of a character, the FIFOs and the interrupts.',
      'zh-cn': '`uartinit` 依次设定速率、字符格式、FIFO 和中断。',
    },
    suggestion: {
      text: {
        en: 'Forget to clear the latch. Where does a byte stored at offset 0 go now?',
        'zh-cn': '忘记清除 latch 位。现在写到偏移 0 的字节去了哪里？',
      },
      find: 'LCR_EIGHT_BITS); // also clears the latch',
      replace: 'LCR_EIGHT_BITS | LCR_BAUD_LATCH);',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, BOOT);
      assert.equal(asItIs.run.machine.board.uart.inspect().baud, 38_400);
      assert.equal(suggested.output, '');
      assert.equal(suggested.run.machine.board.uart.inspect().registers.DLL, BOOT.charCodeAt(BOOT.length - 1));
    },
  },
  {
    ...echoHi,
    id: 'open-console',
    file: 'user/init.c',
    region: 'open-console',
    instruments: [processes],
    unreached: ['exit(1)'],
    caption: {
      en: 'This is user code. `init` opens the console once, and every other process inherits it.',
      'zh-cn': '这是用户程序的代码。`init` 把 console 打开一次，其他进程都从它继承。',
    },
    suggestion: {
      text: {
        en: 'Leave descriptors 1 and 2 closed, so that no program can print. Can you still see what you type?',
        'zh-cn': '不打开描述符 1 和 2，让任何程序都无法输出。你还能看见自己敲的字吗？',
      },
      find: '  dup(0); // 1: standard output\n  dup(0); // 2: standard error',
      replace: '  // No standard output, and no standard error.',
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, HI);
      assert.equal(suggested.output, 'kernel: booting\necho hi\n');
    },
  },
  {
    id: 'cons',
    program: kernel,
    file: 'console.c',
    region: 'cons',
    scenario: keys('echo one\x7f\x7f\x7ftwo\r'),
    speed: 0.02,
    milliseconds: 110,
    instruments: [inputRing],
    recordedAt: 95,
    caption: {
      en: '`cons` is where the two halves of the input driver meet.',
      'zh-cn': '输入驱动的上下两半在 `cons` 里碰头。',
    },
    suggestion: {
      text: {
        en: 'Shrink the ring to 8 bytes, which `echo one` fills. Can `one` still be erased?',
        'zh-cn': '把缓冲区缩小到 8 个字节，刚好被 `echo one` 填满。`one` 还删得掉吗？',
      },
      find: 'INPUT_BUF_SIZE 128',
      replace: 'INPUT_BUF_SIZE 8',
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, /\ntwo\n\$ $/);
      assert.match(suggested.output, /\nonetwo\n\$ $/);
    },
  },
  {
    id: 'consoleread',
    program: kernel,
    file: 'console.c',
    region: 'consoleread',
    scenario: [...command('cat'), { pause: 10 }, { type: 'hello\r', gap: 6 }, { pause: 10 }, { type: '\x04' }],
    speed: 0.02,
    milliseconds: 80,
    instruments: [processes],
    unreached: ['break;'],
    recordedAt: 68,
    caption: {
      en: '`consoleread` sleeps until there is a line, and copies it to the caller. The run starts `cat`, gives it a line, and ends it with Ctrl-D.',
      'zh-cn':
        '`consoleread` 一直睡到有一整行可读，再把它复制给调用者。这次运行先启动 `cat`，输入一行，最后用 Ctrl-D 结束它。',
    },
    suggestion: {
      text: {
        en: 'Hand the caller a capital for every `l`. Which of the two `hello`s changes?',
        'zh-cn': '把交给调用者的每个 `l` 都换成大写。两个 `hello` 里，变的是哪一个？',
      },
      find: "    if (c == CTRL('D')) {",
      replace: "    if (c == 'l')\n      c = 'L';\n    if (c == CTRL('D')) {",
    },
    expect(asItIs, suggested) {
      assert.equal(asItIs.output, `${BOOT}cat\nhello\nhello\n$ `);
      assert.equal(suggested.output, `${BOOT}cat\nhello\nheLLo\n$ `);
    },
  },
  {
    ...echoHi,
    id: 'uartintr',
    file: 'uart.c',
    region: 'uartintr',
    instruments: [uart],
    recordedAt: (run) => run.events('uart-receive').at(-2),
    caption: {
      en: '`uartintr` takes every byte that the UART has, and then sees whether output can move.',
      'zh-cn': '`uartintr` 先取走 UART 里所有的字节，再看看输出能不能继续。',
    },
    suggestion: {
      text: {
        en: 'Print each byte as a number instead of passing it on. Then press Enter, Backspace and an arrow key.',
        'zh-cn': '不把字节交出去，而是把它的数值打印出来。然后按一按回车、退格和方向键。',
      },
      find: 'consoleintr(c);',
      replace: 'printf("%d ", c);',
    },
    expect(_, suggested) {
      assert.equal(suggested.output, `${BOOT}101 99 104 111 32 104 105 13 `);
    },
  },
  {
    id: 'consoleintr',
    program: kernel,
    file: 'console.c',
    region: 'consoleintr',
    scenario: [...afterBoot, { type: '\x10' }, { slowMotion: true }, { type: 'oops\x15echo hu\x7fi\x04\r', gap: 6 }],
    speed: 0.02,
    milliseconds: 160,
    instruments: [inputRing],
    recordedAt: 136,
    caption: {
      en: '`consoleintr` gives each byte its meaning. The run tries every branch: Ctrl-P, Ctrl-U, Backspace, Ctrl-D and Enter.',
      'zh-cn':
        '`consoleintr` 决定每个字节是什么意思。这次运行把每个分支都走了一遍：Ctrl-P、Ctrl-U、退格、Ctrl-D 和回车。',
    },
    suggestion: {
      text: {
        en: 'Echo `*`, as a password prompt does. Does the command still work?',
        'zh-cn': '像输入密码那样只回显 `*`。命令还能正常执行吗？',
      },
      find: 'consputc(c); // echo',
      replace: "consputc(c == '\\n' ? c : '*');",
    },
    expect(asItIs, suggested) {
      assert.match(asItIs.output, /sleeping sh\n.*i\nhi\n\$ $/s);
      assert.match(suggested.output, /\*\nhi\n\$ $/);
    },
  },
];
