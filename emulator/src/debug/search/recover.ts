import type { Input } from '../inputs.ts';
import { KEYBOARD, type Move } from './move.ts';
import { GRAINS } from './points.ts';
import type { Stage } from './stage.ts';

/** The last schedule in a session's log: a key that lands, with the inputs that follow on one another around it. */
export function scheduleIn(inputs: readonly Input[]): Input[] {
  const leadsTo = (input?: Input, next?: Input): boolean =>
    isMove(input) && isMove(next) && input.step + (input.kind === 'turn' ? input.steps : 0) === next.step;
  let first = inputs.findLastIndex(({ kind }) => kind === 'land');
  if (first < 0) return [];
  let last = first;
  while (leadsTo(inputs[first - 1], inputs[first])) first--;
  while (leadsTo(inputs[last], inputs[last + 1])) last++;
  return inputs.slice(first, last + 1);
}

function isMove(input?: Input): input is Input {
  return input?.kind === 'land' || input?.kind === 'turn';
}

/** The move that gives this input on the stage as it stands. There is none if the program is another. */
export function moveFor(stage: Stage, input: Input): Move | undefined {
  const actor = input.kind === 'turn' ? input.hart : KEYBOARD;
  if (!stage.canMove(actor)) return undefined;
  const gives = (move: Move): boolean =>
    isSameInput(
      stage.lookAhead(() => stage.play(move).input),
      input,
    );
  return GRAINS.map((grain) => ({ actor, grain })).find(gives);
}

export function isSameInput(a: Input, b: Input | undefined): boolean {
  const other = new Map(Object.entries(b ?? {}));
  return Object.entries(a).every(([key, value]) => other.get(key) === value);
}
