import type { JSX } from 'preact';
import { useLocalized } from '../../i18n/context.ts';
import { CYCLES_PER_MILLISECOND } from '../../model/scenario.ts';
import { grouped } from '../../ui/format.ts';
import type { RunController } from '../controller.ts';
import { Console } from './Console.tsx';
import { Diagnoses } from './Diagnoses.tsx';
import { Diagnostics } from './Diagnostics.tsx';
import { Instruments } from './Instruments.tsx';
import { strings } from './live-strings.ts';
import type { LiveProps } from './Machine.tsx';
import { Whereabouts } from './Whereabouts.tsx';

interface Props extends LiveProps {
  /** It lies unseen under the recording. */
  waiting: boolean;
  /** No run has been asked for yet, and only the console is made. */
  early: boolean;
}

/** Everything that a run shows. */
export function LiveMachine({ waiting, early, ...props }: Props): JSX.Element {
  const { controller, stale } = props;
  return (
    <div class="machine-body" data-waiting={waiting || undefined} data-stale={stale || undefined} inert={early}>
      {!early && (
        <p class="console-head">
          <Status {...props} />
          <Clock controller={controller} />
        </p>
      )}
      <Console controller={controller} />
      {!early && <Findings {...props} />}
    </div>
  );
}

function Findings(props: LiveProps): JSX.Element {
  const { controller, beside, onFix } = props;
  const t = useLocalized(strings);
  return (
    <>
      <Whereabouts controller={controller} beside={beside} />
      <div class="machine-news" tabIndex={controller.diagnostics.value.length > 0 ? 0 : undefined}>
        {controller.status.value === 'failed' && (
          <p role="alert" class="run-failure">
            {t.failure(controller.failure.value)}
          </p>
        )}
        <Diagnostics diagnostics={controller.diagnostics.value} />
        <Diagnoses controller={controller} onFix={onFix} />
      </div>
      <Instruments {...props} />
    </>
  );
}

function Status({ controller, stale, subject }: LiveProps): JSX.Element {
  const t = useLocalized(strings);
  const status = controller.status.value;
  return (
    <span role="status">
      <span class={stale ? 'run-status sr-only' : 'run-status'} data-status={status}>
        {status === 'exited' ? t.exited(controller.frame.value?.exitCode ?? 0) : t.status[status]}
      </span>
      {stale ? t.stale : subject && ` · ${subject}`}
    </span>
  );
}

function Clock({ controller }: { controller: RunController }): JSX.Element {
  const t = useLocalized(strings);
  const { time = 0, steps = 0, instructions = 0 } = controller.frame.value ?? {};
  return (
    <span class="console-clock" data-steps={steps}>
      {t.progress((time / CYCLES_PER_MILLISECOND).toFixed(1), grouped(instructions))}
    </span>
  );
}
