import type { Settings } from '../../machine/settings.ts';
import { hex } from '../../numbers.ts';
import type { InvolvedAccess } from '../check/involved.ts';
import type { Place } from '../inspect/code-map.ts';
import type { Destination } from '../session.ts';
import type { Catalogue, DiagnosisCode, EvidenceCode } from './messages.ts';

export type Params = Record<string, string | number>;

export interface CalledPlace extends Place {
  caller?: Place;
}

export interface Evidence {
  code: EvidenceCode;
  params: Params;
}

/** Why a guest has gone wrong, as plain data. `explain` puts it into words. */
export interface Diagnosis {
  code: DiagnosisCode;
  params: Params;
  /** The instruction at fault, or where a hart is if the fault is that some instruction never ran. */
  place: CalledPlace;
  hart: number;
  evidence: Evidence[];
  /** Where in the run the fault can be seen. */
  moment: Destination;
  /** Settings under which this kernel would not meet the fault. */
  fix?: Partial<Settings>;
  /** Those that a report of the checker is about. Its evidence puts each into words. */
  accesses?: InvolvedAccess[];
}

/** How much of a call stack is quoted. */
export const MOST_CALLS = 6;

export const fact = (code: EvidenceCode, params: Params = {}): Evidence => ({ code, params });

/** Plain text, with `code` between backticks. */
export function explain(diagnosis: Diagnosis, catalogue: Catalogue): { cause: string; evidence: string[] } {
  return {
    cause: fill(catalogue.causes[diagnosis.code], diagnosis.params, catalogue),
    evidence: diagnosis.evidence.map(({ code, params }) => fill(catalogue.evidence[code], params, catalogue)),
  };
}

/** `{name}` stands for a parameter, and `{name:term}` for the catalogue's words for it. */
export function fill(template: string, params: Params, { terms }: Catalogue): string {
  return template.replace(/\{(\w+)(:term)?\}/g, (_, name: string, isTerm?: string) => {
    const value = String(params[name]);
    return isTerm && Object.hasOwn(terms, value) ? terms[value as keyof typeof terms] : value;
  });
}

/** `plic_claim (plic.c:14) ← devintr (trap.c:13)`, or `plic_claim+0x1c`. It reads the same in any language. */
export function formatPlace({ pc, function: name, offset, file, line, caller }: CalledPlace): string {
  const bare = name === undefined ? pc : `${name}${offset ? `+${hex(offset)}` : ''}`;
  const here = file === undefined ? bare : `${name ?? pc} (${file}:${line})`;
  return caller ? `${here} ← ${formatPlace(caller)}` : here;
}
