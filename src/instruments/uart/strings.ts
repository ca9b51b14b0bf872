import { defineStrings } from '../../i18n/language.ts';

export const strings = defineStrings(
  {
    transmit: 'Transmit',
    receive: 'Receive',
    fifo: (count: number, capacity: number) => `FIFO ${count}/${capacity}`,
    wireQuiet: 'The wire is quiet',
    onWire: (byte: string) => `On the wire: ${byte}`,
    baud: (rate: string) => `${rate} baud`,
    instant: 'Bytes take no time, as on QEMU',
    line: 'Interrupt line',
    high: 'high',
    low: 'low',
  },
  {
    transmit: '发送',
    receive: '接收',
    fifo: (count, capacity) => `FIFO ${count}/${capacity}`,
    wireQuiet: '线路空闲',
    onWire: (byte) => `线路上：${byte}`,
    baud: (rate) => `${rate} 波特`,
    instant: '字节瞬间送达，与 QEMU 相同',
    line: '中断线',
    high: '高',
    low: '低',
  },
);
