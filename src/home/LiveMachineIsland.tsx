import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { LanguageContext } from '../i18n/context.ts';
import type { Language } from '../i18n/language.ts';
import type { Instrument } from '../instruments/instrument.ts';
import type { Recipe } from '../labs/recipe.ts';
import type { ProgramAssets } from '../run/assets.ts';
import { RunController } from '../run/controller.ts';
import { RunBar } from '../run/RunBar.tsx';
import { RunPanel } from '../run/RunPanel.tsx';
import { useOnScreen } from '../run/use-on-screen.ts';

interface Props {
  language: Language;
  recipe: Recipe;
  assets: ProgramAssets;
  shown: Instrument[];
  instruments: Instrument[];
}

export function LiveMachineIsland({ language, recipe, assets, shown, instruments }: Props): JSX.Element {
  const [controller] = useState(() => new RunController({ shown }));
  const frame = useRef<HTMLDivElement>(null);
  const run = (): void => void controller.run(recipe, assets);
  useOnScreen(controller, frame);
  useEffect(run, []);

  return (
    <LanguageContext.Provider value={language}>
      <div class="listing-frame" ref={frame}>
        <RunBar controller={controller} onRun={run} />
        <RunPanel controller={controller} instruments={instruments} rows={6} />
      </div>
    </LanguageContext.Provider>
  );
}
