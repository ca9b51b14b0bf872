import type { JSX } from 'preact';
import { useContext, useRef, useState } from 'preact/hooks';
import { LanguageContext, useLocalized } from '../i18n/context.ts';
import { defineStrings } from '../i18n/language.ts';
import { INSTRUMENT_GROUPS, type Instrument } from './instrument.ts';
import './chooser.css';

const strings = defineStrings(
  {
    legend: 'Look inside',
    more: (count: number) => `${count} more`,
    all: 'All',
    fewer: 'Fewer',
    groups: { hardware: 'Hardware', kernel: 'Kernel', run: 'Over time' },
  },
  {
    legend: '看看内部',
    more: (count) => `还有 ${count} 个`,
    all: '全部',
    fewer: '收起',
    groups: { hardware: '硬件', kernel: '内核', run: '运行过程' },
  },
);

/** So many switches fit on one line. */
const FEW = 4;

interface Props {
  available: Instrument[];
  shown: Instrument[];
  onChange(shown: Instrument[]): void;
}

/** Folded, it has a switch for each instrument that has been on. Unfolded, it has them all, in groups. */
export function Chooser({ available, shown, onChange }: Props): JSX.Element {
  const t = useLocalized(strings);
  const language = useContext(LanguageContext);
  const [unfolded, setUnfolded] = useState(false);
  // By id, and as first shown: a listing may open an instrument with options of its own.
  const { current: used } = useRef(new Map<string, Instrument>());
  for (const instrument of shown) used.set(instrument.id, instrument);
  const all = [...new Map([...available.map((one) => [one.id, one] as const), ...used]).values()];
  const folds = all.length > FEW;

  const switchFor = (instrument: Instrument): JSX.Element => {
    const others = shown.filter(({ id }) => id !== instrument.id);
    const on = others.length < shown.length;
    return (
      <button
        key={instrument.id}
        type="button"
        class="switch"
        data-tone={instrument.tone}
        aria-pressed={on}
        onClick={() => onChange(on ? others : [...shown, instrument])}
      >
        {instrument.title[language]}
      </button>
    );
  };
  const groups = INSTRUMENT_GROUPS.map((name) => ({
    name,
    members: all.filter(({ group = 'run' }) => group === name),
  })).filter(({ members }) => members.length > 0);
  const unused = all.length - used.size;
  const invitation = unused > 0 && used.size > 0 ? t.more(unused) : t.all;

  return (
    <fieldset class="chooser">
      <legend>{t.legend}</legend>
      {!unfolded && (folds ? [...used.values()] : all).map(switchFor)}
      {folds && (
        <button type="button" class="chooser-fold" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
          {unfolded ? t.fewer : invitation}
        </button>
      )}
      {unfolded &&
        groups.map(({ name, members }) => (
          <fieldset key={name} class="chooser-group">
            <legend>{t.groups[name]}</legend>
            <div>{members.map(switchFor)}</div>
          </fieldset>
        ))}
    </fieldset>
  );
}
