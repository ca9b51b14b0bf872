import { InputError } from '#emulator/machine/input-error.ts';
import { INPUT_ERROR_MESSAGES_ZH_CN, INPUT_ERROR_WORDS_ZH_CN } from '#emulator/machine/input-error.zh-cn.ts';
import { formatMessage } from '#emulator/toolchain/diagnostics.ts';
import type { Language } from './language.ts';

/** What an error says. What the machine finds wrong with an image or a setting is said in the page's language. */
export function describeError(error: unknown, language: Language): string {
  if (!(error instanceof InputError) || language === 'en')
    return error instanceof Error ? error.message : String(error);
  const params = { ...error.params };
  for (const name of ['role', 'part']) params[name] = INPUT_ERROR_WORDS_ZH_CN[params[name]] ?? params[name];
  params.choices &&= String(params.choices).replaceAll(' or ', ' 或 ');
  return formatMessage(INPUT_ERROR_MESSAGES_ZH_CN[error.code], params);
}
