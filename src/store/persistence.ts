import { type ReadonlySignal, signal } from '@preact/signals';
import { PREFIX } from './keys.ts';

const ASKED = `${PREFIX}asked-to-persist`;
/** Firefox asks the reader, who may never answer. */
const PATIENCE_MS = 1000;

const refused = signal(false);
let asking: Promise<void> | undefined;

/** Whether the browser has been asked to keep the book's storage for good, and has not agreed. */
export const mayBeCleared: ReadonlySignal<boolean> = refused;

/** Call it once there is work to keep. */
export function askToPersist(): Promise<void> {
  asking ??= ask();
  return asking;
}

async function ask(): Promise<void> {
  const waiting = setTimeout(() => {
    refused.value = true;
  }, PATIENCE_MS);
  try {
    refused.value = !(
      (await navigator.storage.persisted()) ||
      (isFirstAsking() && (await navigator.storage.persist()))
    );
  } catch {
    // Over plain HTTP there is no one to ask.
    refused.value = true;
  }
  clearTimeout(waiting);
}

/** Once for each tab, or Firefox would put its question on every page. */
function isFirstAsking(): boolean {
  const isFirst = sessionStorage.getItem(ASKED) === null;
  sessionStorage.setItem(ASKED, 'true');
  return isFirst;
}
