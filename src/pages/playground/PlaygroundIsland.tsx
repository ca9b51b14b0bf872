import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Machine } from '../../cell/machine/Machine.tsx';
import { useOnScreen } from '../../cell/use-on-screen.ts';
import { LanguageContext, useLocalized } from '../../i18n/context.ts';
import type { Language } from '../../i18n/language.ts';
import { buildKey } from '../../model/recipe.ts';
import { linkTextOf } from '../../store/link-text.ts';
import { BoardForm } from './BoardForm.tsx';
import { BookPane } from './BookPane.tsx';
import { ImportButtons } from './ImportButtons.tsx';
import { dropped } from './intake/gather.ts';
import { OwnKernelPane } from './OwnKernelPane.tsx';
import { type Catalogue, PlaygroundState } from './state.ts';
import { strings } from './strings.ts';
import { BuildNews, TreePane } from './TreePane.tsx';
import { MAIN_PROGRAM } from './workbench.ts';

interface Props {
  state: PlaygroundState;
}

export function PlaygroundIsland({ language, catalogue }: { language: Language; catalogue: Catalogue }): JSX.Element {
  const [state] = useState(() => new PlaygroundState(catalogue, language));
  const frame = useRef<HTMLDivElement>(null);
  useOnScreen(state.controller, frame);
  useEffect(() => listenToPage(state), [state]);
  const bench = state.bench.value;
  const tree = state.tree.value;
  const mode = state.mode.value;

  return (
    <LanguageContext.Provider value={language}>
      <Chooser state={state} />
      <Notices state={state} />
      <div class="playground-panes" data-mode={mode} ref={frame}>
        {mode === 'book' && bench && <BookPane key={bench.name} state={state} bench={bench} />}
        {tree && <TreePane key={tree} state={state} tree={tree} />}
        {mode === 'kernel' && <OwnKernelPane state={state} />}
        <MachinePane state={state} />
      </div>
    </LanguageContext.Provider>
  );
}

/** Follows the fragment, and takes files dropped anywhere: a near miss would otherwise leave the page. */
function listenToPage(state: PlaygroundState): () => void {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  const openFragment = (): void => void state.openFragment(linkTextOf(location));
  const takeFiles = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === 'drop' && event.dataTransfer.files.length > 0) void state.take(dropped(event.dataTransfer));
  };
  const holdBack = (event: Event): void => {
    if (state.tree.value?.unsaved.value || state.shelf.hasUnsaved) event.preventDefault();
  };
  addEventListener('beforeunload', holdBack, options);
  addEventListener('hashchange', openFragment, options);
  addEventListener('dragover', takeFiles, options);
  addEventListener('drop', takeFiles, options);
  openFragment();
  return () => listening.abort();
}

function Chooser({ state }: Props): JSX.Element {
  const t = useLocalized(strings);
  const isOwn = state.mode.value !== 'book';
  const trees = state.shelf.names.value;
  const showOwn = (tree: string): unknown =>
    tree ? state.showOwn(tree) : state.attempt(async () => state.showKernel());
  const name = state.bench.value?.name ?? MAIN_PROGRAM;
  return (
    <fieldset class="playground-row playground-chooser" aria-label={t.source}>
      <button type="button" class="switch" aria-pressed={!isOwn} onClick={() => isOwn && state.showProgram(name)}>
        {t.book}
      </button>
      <button type="button" class="switch" aria-pressed={isOwn} onClick={() => isOwn || state.showOwn()}>
        {t.own}
      </button>
      {!isOwn && (
        <label>
          {t.program}{' '}
          <select value={name} onChange={({ currentTarget }) => state.showProgram(currentTarget.value)}>
            {state.catalogue.programs.map(({ recipe: { program } }) => (
              <option key={program}>{program}</option>
            ))}
          </select>
        </label>
      )}
      {isOwn && trees.length > 0 && (
        <select
          aria-label={t.whichTree}
          value={state.tree.value?.name ?? ''}
          onChange={({ currentTarget }) => showOwn(currentTarget.value)}
        >
          {trees.map((tree) => (
            <option key={tree} value={tree}>
              {tree}
            </option>
          ))}
          <option value="">{t.builtKernel}</option>
        </select>
      )}
      <span class="playground-imports">
        <ImportButtons state={state} />
      </span>
    </fieldset>
  );
}

function Notices({ state }: Props): JSX.Element {
  const t = useLocalized(strings);
  const message = state.message.value;
  const question = state.question.value;
  const asking = useRef<HTMLFieldSetElement>(null);
  useEffect(() => asking.current?.focus(), [question]);
  const decline = (): void => {
    state.arrival.value = undefined;
    state.run();
  };
  return (
    <>
      {message && (
        <p class="playground-notice" role={message.isFault ? 'alert' : 'status'}>
          {message.text}
        </p>
      )}
      {question && (
        <fieldset class="playground-notice playground-row" aria-label={question.text} tabIndex={-1} ref={asking}>
          <p>{question.text}</p>
          {question.choices.map((choice, index) => (
            <button key={choice} type="button" class="button playground-choice" onClick={() => question.answer(index)}>
              {choice}
            </button>
          ))}
          <button type="button" class="button" onClick={() => question.answer()}>
            {t.cancel}
          </button>
        </fieldset>
      )}
      {state.arrival.value && (
        <div class="playground-notice playground-row" role="status">
          <p>{t.arrival}</p>
          <button type="button" class="button" onClick={() => state.acceptArrival()}>
            {t.accept}
          </button>
          <button type="button" class="button" onClick={decline}>
            {t.decline}
          </button>
        </div>
      )}
    </>
  );
}

function MachinePane({ state }: Props): JSX.Element {
  const { controller, own } = state;
  const bench = state.mode.value === 'book' ? state.bench.value : undefined;
  const tree = state.tree.value;
  const running = controller.recipe.value;
  return (
    <section class="playground-frame playground-machine">
      <Machine
        controller={controller}
        disabled={!bench && !tree && !own.files.value.kernel}
        onRun={() => state.run()}
        instruments={bench ? undefined : state.catalogue.forOwnKernel}
        stale={bench ? running && buildKey(running) !== buildKey(bench.recipe.value) : tree?.stale.value}
        onFix={(settings) => state.changeBoard(settings)}
        settings={
          <>
            {(!tree || tree.board.value) && (
              <BoardForm
                settings={bench ? bench.recipe.value.settings : (tree ?? own).settings.value}
                defines={bench?.name === MAIN_PROGRAM ? bench.recipe.value.defines : undefined}
                onChange={(settings, defines) => state.changeBoard(settings, defines)}
              />
            )}
            {tree && <BuildNews state={state} tree={tree} />}
          </>
        }
      />
    </section>
  );
}
