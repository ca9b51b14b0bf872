import type { JSX } from 'preact';
import { StorageNotice } from '../../cell/saving/StorageNotice.tsx';
import { useLocalized } from '../../i18n/context.ts';
import { offerDownload } from '../../store/download.ts';
import type { CourseTree } from './course-tree.ts';
import { SourcePane } from './SourcePane.tsx';
import type { PlaygroundState } from './state.ts';
import { strings } from './strings.ts';

interface Props {
  state: PlaygroundState;
  tree: CourseTree;
}

/** A course's tree in the editor, and the ways to take it out again. */
export function TreePane({ state, tree }: Props): JSX.Element {
  const t = useLocalized(strings);
  const download = (kind: 'zip' | 'patch'): Promise<void> =>
    state.attempt(async () => {
      const { patchOfTree, zipOfTree } = await import('./export-tree.ts');
      const { name, files, edits } = tree;
      const bytes = kind === 'zip' ? zipOfTree(name, files, edits.value) : patchOfTree(files, edits.value);
      offerDownload(`${name}.${kind}`, bytes);
    });
  return (
    <SourcePane
      state={state}
      files={tree}
      unchanged={t.noTreeChanges}
      onType={() => tree.expectRun(state.controller)}
      onUndo={tree.earlier.value ? () => tree.undo() : undefined}
    >
      {tree.unsaved.value && (
        <p class="playground-notice" role="alert">
          {t.unsaved}
        </p>
      )}
      {!tree.unsaved.value && tree.edits.value.size > 0 && (
        <div class="kept">
          <StorageNotice />
        </div>
      )}
      <div class="playground-row">
        <button type="button" class="button" onClick={() => download('zip')}>
          {t.downloadSources}
        </button>
        <button type="button" class="button" disabled={tree.edits.value.size === 0} onClick={() => download('patch')}>
          {t.downloadPatch}
        </button>
        <button type="button" class="button at-end" onClick={() => state.removeTree(tree)}>
          {t.removeTree}
        </button>
      </div>
    </SourcePane>
  );
}

/** How far a build has got, and why the board is not quite the Makefile's. */
export function BuildNews({ state, tree }: Props): JSX.Element | null {
  const t = useLocalized(strings);
  const progress = tree.progress.value;
  const notice = tree.board.value?.notice;
  if (!progress) return notice && tree.settings.value.pmp === 0 ? <p class="build-news">{notice}</p> : null;
  const { done, total, target } = progress;
  return (
    <p class="build-news">
      <progress aria-label={t.building} max={Math.max(total, 1)} value={done} />
      <code class="build-target">{total > 0 && `${done}/${total} ${target}`}</code>
      <button type="button" class="button" onClick={() => state.controller.stop()}>
        {t.cancel}
      </button>
    </p>
  );
}
