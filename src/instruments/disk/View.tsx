import type { JSX } from 'preact';
import { VIRTIO_INTERRUPT, VIRTIO_STATUS } from '#emulator/devices/virtio-registers.ts';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { duration, grouped } from '../../ui/format.ts';
import { flags, Register } from '../../ui/Register.tsx';
import { Level, Table, Value } from '../panel.tsx';
import type { ViewProps } from '../views.ts';
import type { DiskReading } from './probe.ts';

const strings = defineStrings(
  {
    none: 'This machine has no disk.',
    device: (version: number, sectors: string) => `virtio version ${version}, ${sectors} sectors`,
    noQueue: 'No queue yet',
    queue: (size: number, offered: number, finished: number) =>
      `Queue of ${size}: ${offered} requested, ${finished} finished`,
    line: 'Interrupt line',
    error: (reason: string) => `The driver broke a rule of the queue (${reason}), so the disk has stopped.`,
    requests: 'Latest requests',
    columns: ['At', 'Request', 'Sector', 'Bytes', 'Result'],
    operations: { read: 'read', write: 'write', flush: 'flush', 'get-id': 'get id', unknown: 'unknown' },
    statuses: { busy: 'under way', ok: 'done', 'io-error': 'I/O error', unsupported: 'unsupported' },
  },
  {
    none: '这台机器没有磁盘。',
    device: (version, sectors) => `virtio 版本 ${version}，${sectors} 个扇区`,
    noQueue: '队列尚未建立',
    queue: (size, offered, finished) => `队列长度 ${size}：已提交 ${offered} 个请求，已完成 ${finished} 个`,
    line: '中断线',
    error: (reason) => `驱动违反了队列的规则（${reason}），磁盘已停止工作。`,
    requests: '最近的请求',
    columns: ['时刻', '请求', '扇区', '字节数', '结果'],
    operations: { read: '读', write: '写', flush: 'flush', 'get-id': '读取 ID', unknown: '未知' },
    statuses: { busy: '进行中', ok: '完成', 'io-error': 'I/O 错误', unsupported: '不支持' },
  },
);

const TEN_MICROSECONDS = 1000;

export function View({ reading }: ViewProps<DiskReading>): JSX.Element {
  const t = useLocalized(strings);
  const { sectors, version, status, interruptStatus, interrupt, queue, offered, error, requests } = reading;
  if (sectors === null) return <p class="panel-note">{t.none}</p>;
  return (
    <>
      <Register name="STATUS" value={status} fields={flags(VIRTIO_STATUS, status, ['DRIVER_OK'])} />
      <Register
        name="INTERRUPT_STATUS"
        value={interruptStatus}
        fields={flags(VIRTIO_INTERRUPT, interruptStatus, ['USED_BUFFER'])}
      />
      {requests.length > 0 && (
        <Table name={t.requests} columns={t.columns} widths={[25, 18, 17, 17, 23]}>
          {requests.map(({ time, operation, sector, bytes, status: result }) => (
            <tr key={time}>
              <td>{duration(time, TEN_MICROSECONDS)}</td>
              <td>{t.operations[operation]}</td>
              <td>{sector}</td>
              <td>{bytes}</td>
              <td>
                <Value on={result !== 'ok'}>{t.statuses[result ?? 'busy']}</Value>
              </td>
            </tr>
          ))}
        </Table>
      )}
      {error && <p class="panel-alarm">{t.error(error)}</p>}
      <p class="panel-note">
        {t.device(version, grouped(sectors))} · {queue ? t.queue(queue.size, offered, queue.finished) : t.noQueue} ·{' '}
        {t.line} <Level high={interrupt} />
      </p>
    </>
  );
}
