import type { JSX } from 'preact';
import { DRAFT, type Draft } from '../../store/draft.ts';
import { unsaved } from '../../store/storage.ts';
import { useLazy } from '../../ui/use-lazy.tsx';

const load = (): Promise<typeof import('./DraftDetails.tsx')> => import('./DraftDetails.tsx');

export interface DraftProps {
  draft: Draft;
  /** Called when an earlier version has brought its board back. */
  onBoard?(): void;
}

/** Goes under an editor. It offers to undo a reset, and says if the draft is not saved or the book has changed under it. */
export function DraftNotice(props: DraftProps): JSX.Element | null {
  const { record, fault } = props.draft.saved;
  const worthLoading = record.value !== DRAFT.empty || fault.value || Object.keys(unsaved.value).length > 0;
  return worthLoading ? <Loaded {...props} /> : null;
}

function Loaded(props: DraftProps): JSX.Element | undefined {
  const { module, notice } = useLazy(load);
  return module ? <module.DraftDetails {...props} /> : notice;
}
