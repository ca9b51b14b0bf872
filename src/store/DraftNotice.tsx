import type { JSX } from 'preact';
import { useLazy } from '../widgets/use-lazy.tsx';
import type { Draft } from './draft.ts';

const load = () => import('./DraftDetails.tsx');

/** Goes under an editor. It offers to undo a reset, and says if the draft is not saved or the book has changed under it. */
export function DraftNotice({ draft }: { draft: Draft }): JSX.Element | null {
  const { changes, earlier } = draft.saved.record.value;
  return changes.length + earlier.length > 0 ? <Loaded draft={draft} /> : null;
}

function Loaded({ draft }: { draft: Draft }): JSX.Element | undefined {
  const { module, notice } = useLazy(load);
  return module ? <module.DraftDetails draft={draft} /> : notice;
}
