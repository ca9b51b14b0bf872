/** Long work in short pieces. It yields every few milliseconds, so that whoever runs it can stay responsive or give up. */
export type Task<Result = void> = Generator<void, Result, void>;

/** Runs a task in one go. */
export function finish<Result>(task: Task<Result>): Result {
  for (;;) {
    const piece = task.next();
    if (piece.done) return piece.value;
  }
}
