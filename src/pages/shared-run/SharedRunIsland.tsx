import type { ComponentChildren, JSX } from 'preact';
import { useContext, useEffect, useMemo, useState } from 'preact/hooks';
import { Cell } from '../../cell/Cell.tsx';
import { RunController } from '../../cell/controller.ts';
import { Changes } from '../../cell/saving/Changes.tsx';
import { downloadSources } from '../../cell/use-sources.ts';
import { LanguageContext } from '../../i18n/context.ts';
import { defineStrings, type Language } from '../../i18n/language.ts';
import { debuggerPanel } from '../../instruments/debugger/index.ts';
import type { Instrument } from '../../instruments/instrument.ts';
import { flagsOf } from '../../store/board.ts';
import type { Change } from '../../store/draft.ts';
import { edition } from '../../store/edition.ts';
import { type LinkError, type LinkFault, readLink } from '../../store/link.ts';
import { linkTextOf } from '../../store/link-text.ts';
import { pageUrl } from '../../store/page-url.ts';
import { recipeOf, type SharedRun, textIn } from '../../store/shared-run.ts';
import type { ProgramAssets } from '../../workers/assets.ts';
import { LinkForm } from './LinkForm.tsx';
import '../../cell/saving/saving.css';

const strings = defineStrings(
  {
    otherEdition: 'This link was made with another edition of the book, so the run may differ.',
    noProgram: 'This edition does not have the link’s program, so it can only show its code.',
    unchanged: 'The code is the book’s own.',
    changed: 'How the code differs from the book’s',
    origin: 'Where it comes from',
    playground: 'Open in the playground',
  },
  {
    otherEdition: '这个链接是用本书的另一个版本生成的，运行结果可能会有所不同。',
    noProgram: '当前版本里没有链接所用的程序，因此只能显示它的代码。',
    unchanged: '代码与书中一致。',
    changed: '代码与书中的区别',
    origin: '查看出处',
    playground: '在实验场中打开',
  },
);

const CONTEXT_LINES = 5;

interface ProgramOnSite {
  name: string;
  assets: ProgramAssets;
  instruments: Instrument[];
}

/** What the names in a link mean in this edition. No URL and no instrument comes from the link itself. */
export interface Catalogue {
  programs: ProgramOnSite[];
  /** By origin: its page, and the instruments that it has besides its program's. */
  pages: Map<string, string>;
  instruments: Map<string, Instrument[]>;
}

export function SharedRunIsland({ language, catalogue }: { language: Language; catalogue: Catalogue }): JSX.Element {
  const [opened, setOpened] = useState<{ fragment: string; run: SharedRun }>();
  const [fault, setFault] = useState<LinkFault>();
  useEffect(() => {
    const open = async (): Promise<void> => {
      const { href, hash, pathname } = location;
      // The link that skips to the content must not close the run.
      if (document.getElementById(hash.slice(1))) return setFault((shown) => shown ?? 'empty');
      const found = await readLink(linkTextOf(location)).catch((error: LinkError) => error.fault);
      if (href !== location.href) return;
      const isRun = typeof found !== 'string';
      // Whoever copies the address gets the link as it was made.
      if (isRun) history.replaceState(null, '', `${pathname}#${found.fragment}`);
      setOpened(isRun ? found : undefined);
      setFault(isRun ? undefined : found);
    };
    void open();
    addEventListener('hashchange', open);
    return () => removeEventListener('hashchange', open);
  }, []);

  return (
    <LanguageContext.Provider value={language}>
      {opened && <Opened key={opened.fragment} {...opened} catalogue={catalogue} />}
      {!opened && fault && <LinkForm fault={fault} onFault={setFault} />}
    </LanguageContext.Provider>
  );
}

function Opened({ fragment, run, catalogue }: { fragment: string; run: SharedRun; catalogue: Catalogue }): JSX.Element {
  const language = useContext(LanguageContext);
  const t = strings[language];
  const program = catalogue.programs.find(({ name }) => name === run.program);
  const page = catalogue.pages.get(run.origin ?? '');
  const changes = useChanges(run, program);
  const code = (
    <>
      <div class="shared-notes">
        {(!program || run.edition !== edition()) && (
          <p class="kept-warning">{program ? t.otherEdition : t.noProgram}</p>
        )}
        <p class="kept-actions">
          <b>{run.files.length > 0 ? t.changed : t.unchanged}</b>
          {page && <a href={pageUrl(language, page)}>{t.origin}</a>}
          {program && <a href={pageUrl(language, `playground/#${fragment}`)}>{t.playground}</a>}
        </p>
      </div>
      {changes && <Changes changes={changes} context={CONTEXT_LINES} />}
      <div class="shared-notes">
        <p>
          <code>{`${run.program} ${flagsOf(run)}`}</code>
        </p>
      </div>
    </>
  );
  const own = catalogue.instruments.get(run.origin ?? '') ?? [];
  return <div class="cell-figure">{program ? <Replay {...{ run, program, own }}>{code}</Replay> : code}</div>;
}

/** The link's files against this edition's. If those cannot be had, every line shows as new. */
function useChanges({ files }: SharedRun, program?: ProgramOnSite): Change[] | undefined {
  const [changes, setChanges] = useState<Change[]>();
  useEffect(() => {
    const sources = program ? downloadSources(program.assets.sources).catch(() => ({})) : Promise.resolve({});
    void sources.then((pristine) => setChanges(files.map((each) => ({ ...each, base: textIn(pristine, each.file) }))));
  }, [files, program]);
  return changes;
}

interface ReplayProps {
  run: SharedRun;
  program: ProgramOnSite;
  own: Instrument[];
  children: ComponentChildren;
}

function Replay({ run, program, own, children }: ReplayProps): JSX.Element {
  const [instruments] = useState(() => [
    ...own,
    ...program.instruments.filter((other) => !own.some(({ id }) => id === other.id)),
  ]);
  const controller = useMemo(() => {
    const shown = [debuggerPanel, ...instruments].filter(({ id }) => run.instruments.includes(id));
    return new RunController({ speed: run.speed ?? Infinity, shown });
  }, [run, instruments]);

  // It goes straight to where the sender was. Run then plays it from the start.
  useEffect(() => {
    void controller.run(recipeOf(run), program.assets, { at: run.at, resume: !run.paused });
    return () => controller.clear();
  }, [controller, run, program]);

  return (
    <Cell controller={controller} instruments={instruments} onRun={() => controller.run(recipeOf(run), program.assets)}>
      {children}
    </Cell>
  );
}
