import { FCR, IER, ISR_CODE, LCR, LSR, MCR, UART_REGISTER } from '#emulator/devices/uart-registers.ts';
import { rows } from '#site/pages/reference/tables.ts';

export const registers = rows(
  UART_REGISTER,
  {
    RHR: ['Read: takes the oldest byte out of the receive FIFO.', '读：从接收 FIFO 取走最早的一个字节。'],
    THR: ['Write: puts a byte in the transmit FIFO.', '写：把一个字节放进发送 FIFO。'],
    IER: ['Which events raise the interrupt line.', '哪些事件会拉高中断线。'],
    ISR: ['Read: why the line is high. Data sheets also call it IIR.', '读：中断线为什么是高的。数据手册里也叫 IIR。'],
    FCR: ['Write: turns the FIFOs on, clears them, sets the trigger level.', '写：启用或清空 FIFO，设置触发阈值。'],
    LCR: ['The shape of a character on the wire.', '一个字符在线路上的格式。'],
    MCR: ['Modem outputs, and loopback.', 'modem 的输出信号，以及回环。'],
    LSR: ['Read: what the receiver and transmitter hold.', '读：接收器和发送器现在的状况。'],
    MSR: ['Read: modem inputs.', '读：modem 的输入信号。'],
    SPR: ['Keeps a byte, and does nothing else.', '只是存一个字节，没有别的作用。'],
    DLL: ['While `BAUD_LATCH` is set: the low byte of the divisor.', '`BAUD_LATCH` 置位期间：除数的低字节。'],
    DLM: ['While `BAUD_LATCH` is set: its high byte.', '`BAUD_LATCH` 置位期间：除数的高字节。'],
  },
  String,
);

export const ier = rows(IER, {
  RX_ENABLE: ['Input has reached the trigger level, or has waited too long.', '输入达到了触发阈值，或者等得太久。'],
  TX_ENABLE: [
    'The transmit FIFO has become empty. After a lone byte, this and `TX_IDLE` wait for its stop bit.',
    '发送 FIFO 变空了。如果只写入过一个字节，中断和 `TX_IDLE` 都要推迟到它的停止位。',
  ],
  LINE_STATUS: ['An overrun, or another error in receiving.', '发生溢出或其他接收错误。'],
  MODEM_STATUS: ['A modem input has changed.', 'modem 的输入信号有变化。'],
});

export const isr = rows(ISR_CODE, {
  'line-status': ['An error. Reading `LSR` clears it.', '出错了。读 `LSR` 即可清除。'],
  'rx-timeout': [
    'Input below the trigger level has waited four character times. Reading `RHR` clears it.',
    '输入没到触发阈值，但已等了四个字符的时间。读 `RHR` 即可清除。',
  ],
  'rx-data': [
    'Input is at the trigger level. It clears when reads of `RHR` bring it below.',
    '输入达到触发阈值。读 `RHR` 使它低于阈值即可清除。',
  ],
  'tx-empty': [
    'The transmit FIFO has emptied. Writing `THR` clears it, and so does the `ISR` read that reports it.',
    '发送 FIFO 已空。写 `THR` 可以清除；读 `ISR` 时若报告的正是它，也会清除。',
  ],
  'modem-status': ['A modem input changed. Reading `MSR` clears it.', 'modem 的输入有变化。读 `MSR` 即可清除。'],
  none: ['No interrupt is waiting.', '没有中断。'],
});

export const fcr = rows(FCR, {
  FIFO_ENABLE: ['Each direction holds 16 bytes instead of one.', '收发两个方向各能存 16 个字节，而不是一个。'],
  CLEAR_RX: ['Empties the receive FIFO.', '清空接收 FIFO。'],
  CLEAR_TX: ['Empties the transmit FIFO.', '清空发送 FIFO。'],
  TRIGGER: ['0 to 3: interrupt at 1, 4, 8 or 14 bytes of input.', '取 0 到 3：收到 1、4、8 或 14 个字节时发中断。'],
});

export const lcr = rows(LCR, {
  WORD_LENGTH: ['0 to 3: five to eight data bits.', '取 0 到 3：5 到 8 个数据位。'],
  TWO_STOP_BITS: ['Two stop bits instead of one.', '用两个停止位，而不是一个。'],
  PARITY: ['Adds a parity bit.', '加一个奇偶校验位。'],
  BAUD_LATCH: [
    'Offsets 0 and 1 become the divisor. The baud rate is 115,200 divided by it.',
    '偏移 0 和 1 改为访问除数。波特率等于 115200 除以这个数。',
  ],
});

export const mcr = rows(MCR, {
  LOOPBACK: [
    'What is sent comes back as input, and never reaches the wire.',
    '发出的字节不上线路，直接作为输入收回来。',
  ],
});

export const lsr = rows(LSR, {
  RX_READY: ['`RHR` has a byte.', '`RHR` 里有字节可取。'],
  OVERRUN: ['A byte was lost to a full FIFO. Reading `LSR` clears it.', 'FIFO 已满，丢了字节。读 `LSR` 即可清除。'],
  TX_IDLE: [
    'The whole transmit FIFO is empty. Data sheets call it THRE.',
    '整个发送 FIFO 都是空的。数据手册里叫 THRE。',
  ],
  TX_EMPTY: ['The last bit has left the wire too.', '最后一位也已经发完。'],
});
