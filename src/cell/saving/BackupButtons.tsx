import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { BACKUP_FILE, makeBackup, openBackup } from '../../store/backup.ts';
import { offerDownload } from '../../store/download.ts';

export const strings = defineStrings(
  {
    download: 'Download my work',
    open: 'Open a download',
    opened: (count: number) => `Opened ${count} ${count === 1 ? 'item' : 'items'}. Drafts that gave way are kept.`,
    notBackup: 'That file is not a download of work from this book. Sources and kernels go to the playground.',
    broken: 'That download is no longer valid JSON: it was cut short or edited. Nothing was opened.',
    newer: 'That file comes from a later edition of the book, which this one cannot read.',
    tooLarge: 'That file is over the limit of 32 MiB or 5,000 items.',
  },
  {
    download: '下载备份',
    open: '打开备份',
    opened: (count) => `已打开 ${count} 项。被替换的草稿仍然保留着。`,
    notBackup: '这不是本书的备份文件。源代码和内核请在实验场里导入。',
    broken: '这份备份已经不是合法的 JSON：它不完整，或者被改动过。没有打开任何内容。',
    newer: '这个文件来自本书更新的版本，当前版本无法读取。',
    tooLarge: '这个文件超出了上限：最多 32 MiB、5,000 项。',
  },
);

export function DownloadButton(): JSX.Element {
  return (
    <button type="button" class="button" onClick={() => offerDownload(BACKUP_FILE, makeBackup())}>
      {useLocalized(strings).download}
    </button>
  );
}

/** Takes all of the reader's work out as a file, and in again. */
export function BackupButtons({ onOpen }: { onOpen?(): void }): JSX.Element {
  const t = useLocalized(strings);
  const chooser = useRef<HTMLInputElement>(null);
  const [message, setMessage] = useState('');
  const open = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    const result = await openBackup(file).catch(() => 'notBackup' as const);
    setMessage(typeof result === 'number' ? t.opened(result) : t[result]);
    // Or choosing the same file again would go unnoticed.
    input.value = '';
    onOpen?.();
  };
  return (
    <div class="kept-actions">
      <DownloadButton />
      <button type="button" class="button" onClick={() => chooser.current?.click()}>
        {t.open}
      </button>
      <input ref={chooser} type="file" accept=".json,.txt" hidden onChange={(event) => open(event.currentTarget)} />
      <span aria-live="polite">{message}</span>
    </div>
  );
}
