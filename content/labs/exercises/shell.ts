import type { Bench } from '#site/labs/check/bench.ts';
import { say } from '#site/labs/check/sentences.ts';
import type { Trial } from '#site/labs/exercise.ts';
import { kernel } from '../programs.ts';

export const PROMPT = '$ ';
export const ALPHABET = 'abcdefghijklmnopqrstuvwxyz';

/** What every exercise on the book's kernel starts with. */
export const onKernel = { program: kernel, ready: PROMPT };

/** The byte that Ctrl and a letter send. */
export const ctrl = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) & 0x1f);

/** Runs a command, which must print this and then give the prompt back. */
export function expectCommand(bench: Bench, command: string, output: string, milliseconds?: number): void {
  bench.enter(command);
  bench.expectOutput(output + PROMPT, say(`\`${command}\` prints:`, `\`${command}\` 输出：`), milliseconds);
}

export const editingStillWorks: Trial = {
  title: { en: 'Ordinary typing and editing still work', 'zh-cn': '普通的输入和行编辑仍然正常' },
  run(bench) {
    bench.type(`no${ctrl('U')}echo okk\x7f\r`);
    bench.expectScreen(
      `echo ok\nok\n${PROMPT}`,
      say(
        'After `no`, Ctrl-U, `echo okk`, Backspace and Enter, the screen shows:',
        '依次输入 `no`、Ctrl-U、`echo okk`、退格和回车后，屏幕显示：',
      ),
    );
  },
};
