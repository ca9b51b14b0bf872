import { useComputed } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Settings } from '#emulator/machine/settings.ts';
import type { Instrument } from '../../instruments/instrument.ts';
import type { Excerpt } from '../../model/source.ts';
import { useLazy } from '../../ui/use-lazy.tsx';
import type { RunController } from '../controller.ts';
import { Controls, type ControlsProps } from './Controls.tsx';
import { Recorded, type RecordedProps } from './Recorded.tsx';
import { useHeldHeight } from './use-held-height.ts';
import { useSummons } from './use-summons.ts';
import './machine.css';
import './console.css';

export interface LiveProps {
  controller: RunController;
  /** All that the reader may open: the running program's, unless given. */
  instruments?: Instrument[];
  /** The code has changed since this run began. */
  stale?: boolean;
  /** Which of several versions is running. */
  subject?: string;
  /** The code that lies beside the machine. */
  beside?: Excerpt[];
  /** Where the board's settings are the reader's to change, a diagnosis offers the ones that would cure it. */
  onFix?: (settings: Partial<Settings>) => void;
}

export interface MachineProps extends LiveProps, ControlsProps {
  /** What stands there until the first run. */
  recorded?: RecordedProps;
  /** Goes between the controls and the console. */
  settings?: ComponentChildren;
}

const loadLive = (): Promise<typeof import('./LiveMachine.tsx')> => import('./LiveMachine.tsx');

/** One row of controls, the console and the instruments. All that is live is loaded at the first run. */
export function Machine(props: MachineProps): JSX.Element {
  const { controller, recorded, settings, stale } = props;
  const side = useRef<HTMLDivElement>(null);
  const isAtRest = useComputed(() => controller.status.value === 'ready' && !controller.expected.value).value;
  useHeldHeight(controller, side);
  const onKeyDown = useSummons(controller, side);
  const standIn = recorded && <Recorded {...recorded} stale={stale} />;
  return (
    <div class="machine-side" ref={side} data-pagefind-ignore>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: it only passes stray keys on to the console */}
      <div class="machine" tabIndex={-1} onKeyDown={onKeyDown}>
        <Controls {...props} />
        {settings}
        {isAtRest ? standIn : <Live {...props} standIn={standIn} />}
      </div>
    </div>
  );
}

/** The recording stays until there is something live to take its place. */
function Live({ standIn, ...props }: LiveProps & { standIn: ComponentChildren }): JSX.Element {
  const { module, notice } = useLazy(loadLive);
  const { frame, active, status } = props.controller;
  const hasBegun = useComputed(() => status.value !== 'ready').value;
  const hasNews = useComputed(() => frame.value !== undefined || !active.value).value;
  const shown = useRef(false);
  shown.current ||= hasBegun && (!standIn || (!!module && hasNews));
  return (
    <>
      {notice}
      {!shown.current && standIn}
      {module && <module.LiveMachine {...props} waiting={!shown.current} early={!hasBegun} />}
    </>
  );
}
