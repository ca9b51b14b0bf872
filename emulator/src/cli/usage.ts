import { getSystemErrorMap } from 'node:util';

/** The exit status for bad usage or bad input. */
export const BAD_USAGE = 2;

/** A mistake in how a command was called. It is reported as one sentence, with no stack trace. */
export class UsageError extends Error {}

export function report(message: string): void {
  process.stderr.write(`trapline: ${message}\n`);
}

/** Words a failed file operation as "Cannot read the kernel "x": no such file or directory." */
export function fileError(action: string, path: string, error: unknown): Error {
  if (!(error instanceof Error && 'errno' in error)) return error as Error;
  const reason = getSystemErrorMap().get(Number(error.errno))?.[1] ?? error.message;
  return new UsageError(`Cannot ${action} ${JSON.stringify(path)}: ${reason}.`);
}
