import { defineStrings } from '../../i18n/language.ts';
import type { Look, RowKind, RowName } from './rows.ts';

/** A row's name, and what to say when something begins in it and when it falls empty. */
type RowStrings = [name: string, begins: (look: Look) => string, ends: string];
type Rows = Record<RowKind, RowStrings>;

const englishRows: Rows = {
  mode: ['mode', ({ label }) => `runs in ${label} mode`, 'waits in wfi'],
  process: ['process', ({ label }) => `runs ${label}`, 'runs no process'],
  trap: ['trap', ({ label, detail }) => `handles ${label}, taken at ${detail}`, 'is out of its trap'],
  locks: ['locks', ({ label, detail }) => (detail ? `spins on ${detail}` : `holds ${label}`), 'holds no lock'],
  transmit: ['send', ({ label }) => `starts to send '${label}'`, 'has sent its byte'],
  receive: [
    'receive',
    ({ label, weight }) => `${weight === 'alarm' ? 'overruns, and loses' : 'receives'} '${label}'`,
    '',
  ],
  access: [
    'registers',
    ({ label, detail }) => (detail ? `${label}, by hart ${detail}` : `has no room in THR, and loses '${label}'`),
    'is polled for the last time with that answer',
  ],
  line: ['IRQ line', ({ label }) => `holds its line high (${label})`, 'lowers its line'],
  pending: ['pending', ({ label }) => `has ${label} pending`, 'has nothing pending'],
  claimed: ['claimed', ({ label }) => `has ${label} claimed`, 'has every claim completed'],
  timer: ['lines', ({ label }) => `holds ${label} high`, 'has all its lines low'],
  request: [
    'request',
    ({ label }) => `starts on sector ${label.split(' ')[1]} (${label.split(' ')[0]})`,
    'has finished',
  ],
};

const chineseRows: Rows = {
  mode: ['模式', ({ label }) => `在 ${label} 模式下运行`, '在 wfi 中等待'],
  process: ['进程', ({ label }) => `运行 ${label}`, '不再运行任何进程'],
  trap: ['trap', ({ label, detail }) => `处理 ${label}（发生在 ${detail}）`, '已离开 trap'],
  locks: ['锁', ({ label, detail }) => (detail ? `在 ${detail} 上自旋` : `持有 ${label}`), '不再持有锁'],
  transmit: ['发送', ({ label }) => `开始发送 '${label}'`, '发完了这个字节'],
  receive: ['接收', ({ label, weight }) => `${weight === 'alarm' ? '接收溢出，丢失了' : '收到'} '${label}'`, ''],
  access: [
    '寄存器',
    ({ label, detail }) => (detail ? `被 hart ${detail} 访问：${label}` : `的 THR 没有空位，丢失了 '${label}'`),
    '最后一次被轮询到这个值',
  ],
  line: ['中断线', ({ label }) => `拉高中断线（${label}）`, '拉低中断线'],
  pending: ['pending', ({ label }) => `中 ${label} 处于 pending`, '中没有 pending 的中断'],
  claimed: ['claim', ({ label }) => `中 ${label} 已被 claim`, '中的 claim 都已 complete'],
  timer: ['中断线', ({ label }) => `拉高 ${label}`, '的中断线都为低'],
  request: ['请求', ({ label }) => `开始处理 ${label.split(' ')[1]} 号扇区（${label.split(' ')[0]}）`, '完成了请求'],
};

export const strings = defineStrings(
  {
    rows: englishRows,
    disk: 'Disk',
    clause: (who: string, what: string) => `${who} ${what}`,
    zoomIn: 'Zoom in',
    zoomOut: 'Zoom out',
    fit: 'Show all',
    follow: 'Follow',
    across: (time: string) => `${time} across`,
    instructions: (count: string) => `${count} instructions across`,
    drawing: 'Timeline drawing',
    eventsOf: 'Events to go through',
    allRows: 'All rows',
    everyRow: 'Other rows',
    previous: 'Previous event',
    next: 'Next event',
    at: (time: string, what: string[]) => (what.length > 0 ? `At ${time}: ${what.join('; ')}.` : `At ${time}.`),
    lasting: (time: string) => `, for ${time}`,
    polling: (time: string) => `, again and again for ${time}`,
    crowd: 'several events. Zoom in to part them',
    forgotten: 'forgotten',
    hint: 'Click an event to take the machine there. Drag to pan; pinch, or Ctrl and the wheel, to zoom.',
    keys: 'Keys: ← → events, ↑ ↓ rows, + − zoom, Shift ← → pan, Home shows all, End follows. The wheel zooms too.',
  },
  {
    rows: chineseRows,
    disk: '磁盘',
    clause: (who, what) => (/\w$/.test(who) ? `${who} ${what}` : who + what),
    zoomIn: '放大',
    zoomOut: '缩小',
    fit: '显示全部',
    follow: '跟随',
    across: (time) => `全宽 ${time}`,
    instructions: (count) => `全宽 ${count} 条指令`,
    drawing: '时间线图',
    eventsOf: '要逐个查看的事件',
    allRows: '所有行',
    everyRow: '其余各行',
    previous: '上一个事件',
    next: '下一个事件',
    at: (time, what) => (what.length > 0 ? `${time}：${what.join('；')}。` : `当前时刻 ${time}。`),
    lasting: (time) => `，持续 ${time}`,
    polling: (time) => `，反复轮询了 ${time}`,
    crowd: '这里有多个事件，放大后才能分开',
    forgotten: '已不在记录中',
    hint: '点击一个事件，机器就回到那一刻。拖动可平移；双指捏合或按住 Ctrl 滚动滚轮可缩放。',
    keys: '按键：← → 切换事件，↑ ↓ 选行，+ − 缩放，Shift ← → 平移，Home 显示全部，End 跟随。滚轮也能缩放。',
  },
);

export type Strings = typeof strings.en;

export function laneName(lane: RowName['lane'], t: Strings): string {
  if (lane === 'disk') return t.disk;
  return lane.startsWith('hart') ? lane.replace('-', ' ') : lane.toUpperCase();
}

/** Part of a sentence: who does what. */
export function tell({ lane, kind }: RowName, look: Look | undefined, t: Strings): string {
  const [, begins, ends] = t.rows[kind];
  return t.clause(laneName(lane, t), look ? begins(look) : ends);
}
