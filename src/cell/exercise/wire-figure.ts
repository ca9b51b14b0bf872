import type { ExerciseState } from './state.ts';

/** Joins the static parts of an exercise, which work without a script, to the saved progress. Gives the way to stop. */
export function wireFigure(figure: HTMLElement, state: ExerciseState): () => void {
  const { record } = state.progress;
  figure.querySelectorAll<HTMLDetailsElement>('.exercise-hint').forEach((hint, index) => {
    hint.open ||= index < record.value.hints;
    const noteIfOpen = () => hint.open && index >= record.value.hints && state.note({ hints: index + 1 });
    hint.ontoggle = noteIfOpen;
    // The reader may have opened it before this script had loaded.
    noteIfOpen();
  });
  const solution = figure.querySelector('.exercise-solution') as HTMLDetailsElement;
  solution.ontoggle = () => state.note({ solutionSeen: true });
  if (solution.open) state.note({ solutionSeen: true });
  (solution.querySelector('button') as HTMLElement).onclick = () => state.takeSolution();
  return record.subscribe(({ solved, solutionUsed }) => {
    figure.toggleAttribute('data-solved', solved);
    figure.toggleAttribute('data-solution-used', !solved && !!solutionUsed);
  });
}
