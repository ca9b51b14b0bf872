import type { JSX } from 'preact';
import type { Draft } from './draft.ts';

export function DraftDetails({ draft }: { draft: Draft }): JSX.Element | null {
  const [latest] = draft.saved.record.value.earlier;
  return latest ? (
    <button type="button" class="button" onClick={() => draft.restore(latest)}>
      Undo
    </button>
  ) : null;
}
