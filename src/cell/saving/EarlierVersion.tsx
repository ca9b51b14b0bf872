import type { ComponentChildren, JSX } from 'preact';
import { useLocalized } from '../../i18n/context.ts';
import { flagsOf } from '../../store/board.ts';
import type { Earlier } from '../../store/draft.ts';
import { Changes } from './Changes.tsx';
import { strings } from './draft-strings.ts';

/** Why a version was put aside, and what it holds. The children are its buttons. */
export function EarlierVersion({ version, children }: { version: Earlier; children?: ComponentChildren }): JSX.Element {
  const t = useLocalized(strings);
  const { reason, changes, board } = version;
  return (
    <div>
      <div class="kept-actions">
        <p>
          {t.reasons[reason]} {board && <code>{flagsOf(board)}</code>}
        </p>
        {children}
      </div>
      {changes.length > 0 && <Changes changes={changes} />}
    </div>
  );
}
