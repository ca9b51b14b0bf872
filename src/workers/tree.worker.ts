import { expose, transfer } from 'comlink';
import { type Progress, TreeBuilder } from '#emulator/course/index.ts';
import { NO_PMP_NOTICE } from '#emulator/machine/no-pmp.ts';
import type { Settings } from '#emulator/machine/settings.ts';
import type { Language } from '../i18n/language.ts';
import type { Compiled } from '../model/compile.ts';

export interface BuiltTree extends Compiled {
  /** The board that the Makefile asks for. */
  settings: Partial<Settings>;
  /** Why the board differs from that. */
  notice?: string;
}

type Edits = ReadonlyMap<string, string | null>;

// A worker holds one tree for life. A build cannot be interrupted, so the page ends the worker to cancel it.
const builder = new TreeBuilder();
let files: ReadonlyMap<string, Uint8Array> = new Map();

async function build(edits: Edits, language: Language, onProgress?: (progress: Progress) => void): Promise<BuiltTree> {
  const present = [...new Map<string, Uint8Array | string | null>([...files, ...edits])].flatMap(([path, contents]) =>
    contents === null ? [] : [[path, contents] as const],
  );
  const result = builder.build(Object.fromEntries(present), { onProgress });
  const { kernel, disk, bios, programs, settings } = result;
  let { diagnostics } = result;
  if (language !== 'en' && diagnostics.length > 0) {
    diagnostics = diagnostics.map((await import('../i18n/diagnostics.zh-cn.ts')).inChinese);
  }
  const notice = settings.pmp === 0 ? NO_PMP_NOTICE[language] : undefined;
  return { image: kernel && { kernel, disk, bios, programs }, diagnostics, settings, notice };
}

const api = {
  open(given: typeof files): void {
    files = given;
  },

  async build(edits: Edits, language: Language, onProgress: (progress: Progress) => void): Promise<BuiltTree> {
    const built = await build(edits, language, (progress) => void onProgress(progress));
    // The fs lab's disk is 205 MB of pages that nobody has touched, and a copy would touch them.
    return transfer(built, built.image?.disk ? [built.image.disk.buffer] : []);
  },
};

export type TreeApi = typeof api;
expose(api);
