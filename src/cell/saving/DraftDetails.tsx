import { applyPatch, createPatch } from 'diff';
import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { LanguageContext, useLocalized } from '../../i18n/context.ts';
import type { Change, Draft, Earlier } from '../../store/draft.ts';
import { ownerOf } from '../../store/keys.ts';
import { pageUrl } from '../../store/page-url.ts';
import { unsaved } from '../../store/storage.ts';
import { BackupButtons, DownloadButton } from './BackupButtons.tsx';
import { Changes, WholeText } from './Changes.tsx';
import type { DraftProps } from './DraftNotice.tsx';
import { strings } from './draft-strings.ts';
import { EarlierVersion } from './EarlierVersion.tsx';
import { StorageNotice } from './StorageNotice.tsx';
import './saving.css';

/** All that there is to say about a draft, which is usually nothing. */
export function DraftDetails({ draft, onBoard }: DraftProps): JSX.Element {
  const language = useContext(LanguageContext);
  const t = strings[language];
  const { key, record, fault } = draft.saved;
  const { changes, earlier } = record.value;
  const held = Object.entries(unsaved.value).find(([other]) => ownerOf(other) === ownerOf(key))?.[1];
  const restore = (version: Earlier): void => {
    draft.restore(version);
    if (version.board) onBoard?.();
  };
  return (
    <div class="kept needs-script">
      {held && (
        <div class="kept-warning">
          <p role="alert">{t.obstacles[held.obstacle]}</p>
          <BackupButtons />
        </div>
      )}
      {fault.value && (
        <p class="kept-warning">
          {t.faults[fault.value]} <a href={pageUrl(language, 'saved/')}>{t.savedWork}</a>
        </p>
      )}
      {draft.outdated.value.map((change) => (
        <Outdated key={`${change.file} ${change.region}`} draft={draft} change={change} />
      ))}
      {earlier.length > 0 && (changes.length === 0 || draft.undoable.value) && (
        <div class="kept-actions">
          <p>{earlier[0].board ? t.putAsideWithBoard : t.putAside}</p>
          <button type="button" class="button" onClick={() => restore(earlier[0])}>
            {t.undo}
          </button>
        </div>
      )}
      {earlier.length > 0 && <EarlierVersions draft={draft} onRestore={restore} />}
      {!held && changes.length + earlier.length > 0 && (
        <StorageNotice>
          <DownloadButton />
        </StorageNotice>
      )}
    </div>
  );
}

/** The reader's changes made to the book's new text, or false if the two changed nearly the same lines. */
function combine({ file, base, text }: Change, now: string | null): string | false {
  if (base === null || text === null || now === null) return false;
  return applyPatch(now, createPatch(file, base, text, '', '', { context: 2 }));
}

function Outdated({ draft, change }: { draft: Draft; change: Change }): JSX.Element {
  const t = useLocalized(strings);
  const { file, region, base, text } = change;
  const now = draft.original(change);
  const merged = combine(change, now);
  const choice = (label: string, chosen: string | null): JSX.Element => (
    <button type="button" class="button" onClick={() => draft.settle(change, chosen)}>
      {label}
    </button>
  );
  return (
    <div class="kept-warning">
      <p>{t.outdated(file)}</p>
      <p class="kept-label">{t.bookChange}</p>
      <Changes changes={[{ file, region, base, text: now }]} />
      <details open={now === null}>
        <summary>{t.both}</summary>
        <WholeText title={t.yours} text={text} />
        <WholeText title={t.books} text={now} />
      </details>
      <div class="kept-actions">
        {merged !== false && choice(t.merge, merged)}
        {(now !== null || region === undefined) && choice(t.keep, text)}
        {choice(t.take, now)}
      </div>
    </div>
  );
}

function EarlierVersions({ draft, onRestore }: { draft: Draft; onRestore(version: Earlier): void }): JSX.Element {
  const t = useLocalized(strings);
  const { earlier } = draft.saved.record.value;
  // Comparing them at every keystroke would slow typing.
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{t.earlier(earlier.length)}</summary>
      {open &&
        earlier.map((version, index) => (
          <EarlierVersion key={index} version={version}>
            <button type="button" class="button" onClick={() => onRestore(version)}>
              {t.restore}
            </button>
          </EarlierVersion>
        ))}
      <div class="kept-actions">
        <button type="button" class="button" onClick={() => draft.forgetEarlier()}>
          {t.forget}
        </button>
      </div>
    </details>
  );
}
