import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { LanguageContext, useLocalized } from '../i18n/context.ts';
import type { Instrument } from '../instruments/instrument.ts';
import { viewLoader } from '../instruments/views.ts';
import { useLazy } from '../widgets/use-lazy.tsx';
import type { RunController } from './controller.ts';
import { strings } from './strings.ts';

/** A switch for each instrument, and the views of those that are on. */
export function Instruments({
  controller,
  available,
}: {
  controller: RunController;
  available: Instrument[];
}): JSX.Element {
  const t = useLocalized(strings);
  const language = useContext(LanguageContext);
  const shown = controller.shown.value;
  const isShown = ({ id }: Instrument): boolean => shown.some((other) => other.id === id);
  const toggle = (instrument: Instrument): void =>
    controller.show(isShown(instrument) ? shown.filter(({ id }) => id !== instrument.id) : [...shown, instrument]);
  return (
    <>
      <fieldset class="instrument-switches">
        <legend>{t.instruments}</legend>
        {available.map((instrument) => (
          <button
            key={instrument.id}
            type="button"
            class="switch"
            data-tone={instrument.tone}
            aria-pressed={isShown(instrument)}
            onClick={() => toggle(instrument)}
          >
            {instrument.title[language]}
          </button>
        ))}
      </fieldset>
      {shown.map((instrument) => (
        <InstrumentPanel key={instrument.id} controller={controller} instrument={instrument} />
      ))}
    </>
  );
}

function InstrumentPanel({
  controller,
  instrument,
}: {
  controller: RunController;
  instrument: Instrument;
}): JSX.Element {
  const t = useLocalized(strings);
  const title = useLocalized(instrument.title);
  const { module, notice } = useLazy(viewLoader(instrument.kind));
  const reading = controller.frame.value?.readings[instrument.id];
  const fault = controller.frame.value?.faults[instrument.id];
  const gone = !controller.machine.value && !controller.active.value;
  return (
    <div class="instrument" data-instrument={instrument.id} data-tone={instrument.tone}>
      <p class="instrument-title">{title}</p>
      {notice}
      {fault && <p role="alert">{t.instrumentFault(fault)}</p>}
      {reading === undefined && gone && <p>{t.machineGone}</p>}
      {reading !== undefined && module && (
        <module.View
          key={controller.runs.value}
          reading={reading}
          options={instrument.options}
          controller={controller}
          send={(message) => controller.send(instrument.id, message)}
        />
      )}
    </div>
  );
}
