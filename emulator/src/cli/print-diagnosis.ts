import { type Diagnosis, explain, formatPlace } from '../debug/diagnoses/diagnosis.ts';
import { DIAGNOSES } from '../debug/diagnoses/messages.ts';

/** The lines that `trapline run` writes for a diagnosis, after its own name. */
export function diagnosisText(diagnosis: Diagnosis): string {
  const { cause, evidence } = explain(diagnosis, DIAGNOSES);
  const flags = Object.entries(diagnosis.fix ?? {}).map(([name, value]) => `--${name} ${value}`);
  const lines = [
    `diagnosis [${diagnosis.code}]: ${cause}`,
    `  at ${formatPlace(diagnosis.place)}`,
    ...evidence.map((line) => `  - ${line}`),
    ...(flags.length > 0 ? [`  Try ${flags.join(' ')}.`] : []),
  ];
  // Names come from the kernel's file, and must not be able to command the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, '?')).join('\n');
}
