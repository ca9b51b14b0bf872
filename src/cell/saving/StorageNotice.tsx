import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useLocalized } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { STORAGE_NOTICE, savedNotice } from '../../store/notes.ts';
import { askToPersist, mayBeCleared } from '../../store/persistence.ts';
import './saving.css';

const strings = defineStrings(
  {
    risk: 'This browser has not agreed to keep your work for good: Safari clears it after seven days away. Download a copy.',
    dismiss: 'Got it',
  },
  {
    risk: '浏览器不保证长期保存你的改动：Safari 会在七天未访问后清除它们。请下载一份备份。',
    dismiss: '知道了',
  },
);

interface Props {
  /** Whether it stays, though the reader has dismissed it elsewhere. */
  lasting?: boolean;
  /** The button that downloads the work. */
  children?: ComponentChildren;
}

/** Goes beside stored work. It asks the browser to keep that, and says so if the browser will not. */
export function StorageNotice({ lasting, children }: Props): JSX.Element | null {
  const t = useLocalized(strings);
  const [notice] = useState(() => savedNotice(STORAGE_NOTICE));
  useEffect(() => void askToPersist(), []);
  if (!mayBeCleared.value || (!lasting && notice.record.value.told)) return null;
  return (
    <div class="kept-actions kept-risk" role="note">
      <p>{t.risk}</p>
      {children}
      {!lasting && (
        <button type="button" class="button" onClick={() => notice.update(() => ({ told: true }))}>
          {t.dismiss}
        </button>
      )}
    </div>
  );
}
