import type { ComponentChildren, JSX } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { BackupButtons } from '../../cell/saving/BackupButtons.tsx';
import { Changes, WholeText } from '../../cell/saving/Changes.tsx';
import { strings as draftStrings } from '../../cell/saving/draft-strings.ts';
import { EarlierVersion } from '../../cell/saving/EarlierVersion.tsx';
import { StorageNotice } from '../../cell/saving/StorageNotice.tsx';
import { LanguageContext, useLocalized } from '../../i18n/context.ts';
import { defineStrings, type Language } from '../../i18n/language.ts';
import { allKeys } from '../../store/backup.ts';
import { DRAFT, type DraftRecord } from '../../store/draft.ts';
import { ownerOf } from '../../store/keys.ts';
import { pageUrl } from '../../store/page-url.ts';
import { parseRecord } from '../../store/saved.ts';
import { read, remove, unsaved } from '../../store/storage.ts';
import '../../cell/saving/saving.css';

const strings = defineStrings(
  {
    none: 'You have no drafts in this browser yet.',
    stranded:
      'This edition of the book no longer has this code. Here is your draft, and the book’s text that it began from.',
    before: 'The book then',
    unreadable: 'This could not be opened as a draft. It is kept as it was found, and is part of your download.',
    contents: 'Contents',
    remove: 'Delete',
    confirm: (name: string) => `Delete ${name} from this browser? This cannot be undone.`,
  },
  {
    none: '这个浏览器里还没有你的草稿。',
    stranded: '本书的当前版本里已经没有这段代码了。下面是你的草稿，以及当时书中的代码。',
    before: '当时书中的代码',
    unreadable: '这份数据无法作为草稿打开。它已原样保留，下载时也会包含在内。',
    contents: '内容',
    remove: '删除',
    confirm: (name) => `要从这个浏览器中删除 ${name} 吗？删除后无法撤销。`,
  },
);

const isWork = (key: string): boolean => !key.startsWith('notice/');

type Pages = Map<string, string>;

export function SavedWorkIsland({ language, pages }: { language: Language; pages: Pages }): JSX.Element {
  const [keys, setKeys] = useState<string[]>();
  const reload = (): void => setKeys(allKeys().filter((key) => /^(draft|aside)\//.test(key)));
  useEffect(() => {
    reload();
    addEventListener('storage', reload);
    return () => removeEventListener('storage', reload);
  }, []);
  const [held] = Object.values(unsaved.value);
  const entries = keys?.map((key) => {
    const text = read(key) ?? '';
    const record = key.startsWith('draft/') ? parseRecord(DRAFT, text) : 'damaged';
    const page = pages.get(ownerOf(key));
    return (
      <Entry key={key} storedAt={key} page={page} onRemove={reload}>
        {typeof record === 'string' ? <Unreadable text={text} /> : <Versions record={record} stranded={!page} />}
      </Entry>
    );
  });
  return (
    <LanguageContext.Provider value={language}>
      {keys && <BackupButtons onOpen={reload} />}
      {keys && !held && allKeys().some(isWork) && <StorageNotice lasting />}
      {held && <p role="alert">{draftStrings[language].obstacles[held.obstacle]}</p>}
      {entries?.length === 0 ? <p>{strings[language].none}</p> : entries}
    </LanguageContext.Provider>
  );
}

interface EntryProps {
  storedAt: string;
  page?: string;
  onRemove(): void;
  children: ComponentChildren;
}

function Entry({ storedAt, page, onRemove, children }: EntryProps): JSX.Element {
  const language = useContext(LanguageContext);
  const t = strings[language];
  const name = storedAt.replace(/^(aside\/\d+\/)*(draft\/)?/, '');
  const askToRemove = (): void => {
    if (confirm(t.confirm(name))) remove(storedAt);
    onRemove();
  };
  return (
    <section class="kept kept-frame">
      <div class="kept-actions">
        <h2>{page ? <a href={pageUrl(language, page)}>{name}</a> : name}</h2>
        <button type="button" class="button" onClick={askToRemove}>
          {t.remove}
        </button>
      </div>
      {children}
    </section>
  );
}

function Unreadable({ text }: { text: string }): JSX.Element {
  const t = useLocalized(strings);
  return (
    <>
      <p class="kept-warning">{t.unreadable}</p>
      <details>
        <summary>{t.contents}</summary>
        <WholeText title="" text={text} />
      </details>
    </>
  );
}

function Versions({ record, stranded }: { record: DraftRecord; stranded: boolean }): JSX.Element {
  const t = { ...useLocalized(draftStrings), ...useLocalized(strings) };
  const { changes, earlier } = record;
  return (
    <>
      {stranded && <p class="kept-warning">{t.stranded}</p>}
      {!stranded && changes.length > 0 && <Changes changes={changes} />}
      {stranded &&
        changes.map(({ file, region, base, text }) => (
          <div key={`${file} ${region}`}>
            <WholeText title={`${t.yours} · ${file}`} text={text} />
            <WholeText title={`${t.before} · ${file}`} text={base} />
          </div>
        ))}
      {earlier.length > 0 && (
        <details>
          <summary>{t.earlier(earlier.length)}</summary>
          {earlier.map((version, index) => (
            <EarlierVersion key={index} version={version} />
          ))}
        </details>
      )}
    </>
  );
}
