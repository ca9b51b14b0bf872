import { zipSync } from 'fflate';
import type { JSX } from 'preact';
import { prepareRun } from '../../cell/prepare.ts';
import { DraftNotice } from '../../cell/saving/DraftNotice.tsx';
import { useLocalized } from '../../i18n/context.ts';
import { offerDownload } from '../../store/download.ts';
import { compileInWorker } from '../../workers/compiler-link.ts';
import { exportSources } from './export-sources.ts';
import { SourcePane } from './SourcePane.tsx';
import type { PlaygroundState } from './state.ts';
import { strings } from './strings.ts';
import { MAIN_PROGRAM, type Workbench } from './workbench.ts';

/** One of the book's programs in the editor, and the ways to take it out of the browser. */
export function BookPane({ state, bench }: { state: PlaygroundState; bench: Workbench }): JSX.Element {
  const t = useLocalized(strings);
  const downloadSources = async (): Promise<void> => {
    offerDownload(`${bench.name}.zip`, exportSources(bench.texts.value, bench.recipe.value, state.catalogue.kit));
  };
  const downloadImage = async (): Promise<void> => {
    const { image } = await compileInWorker(bench.offered.assets, bench.recipe.value);
    if (!image) {
      state.run();
      throw new Error(t.notBuilt);
    }
    const { kernel, disk } = image;
    offerDownload(`${bench.name}-built.zip`, zipSync({ kernel, ...(disk && { 'fs.img': disk }) }));
  };
  return (
    <SourcePane
      state={state}
      files={bench}
      unchanged={t.noChanges}
      hasPrograms={bench.name === MAIN_PROGRAM}
      onType={(file) => prepareRun(state.controller, bench.recipe.value, bench.offered.assets, file)}
    >
      <DraftNotice draft={bench.draft} onBoard={() => state.run()} />
      <div class="playground-row">
        <button type="button" class="button" onClick={() => state.attempt(downloadSources)}>
          {t.downloadSources}
        </button>
        <button type="button" class="button" onClick={() => state.attempt(downloadImage)}>
          {t.downloadImage}
        </button>
      </div>
    </SourcePane>
  );
}
