import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import '@xterm/xterm/css/xterm.css';
import type { Screen } from './controller.ts';

export interface TerminalOptions {
  rows: number;
  label: string;
  onInput(bytes: Uint8Array): void;
}

export interface ConsoleScreen extends Screen {
  dispose(): void;
}

const OSC_HYPERLINK = 8;
const OSC_CLIPBOARD = 52;
/** Cancels a half-read escape sequence, resets, and shows the cursor. It queues behind output still to be drawn. */
const FULL_RESET = '\x18\x1bc\x1b[?25h';

/** Fills `parent` with a terminal in its font and colours. Guest output can draw in it, and do nothing else. */
export function openTerminal(parent: HTMLElement, { rows, label, onInput }: TerminalOptions): ConsoleScreen {
  const { fontFamily, fontSize, color, backgroundColor } = getComputedStyle(parent);
  Terminal.strings.promptLabel = label;
  const terminal = new Terminal({
    rows,
    fontFamily,
    fontSize: Number.parseFloat(fontSize),
    lineHeight: 1.25,
    theme: { foreground: color, background: backgroundColor, cursor: color },
    minimumContrastRatio: 4.5,
    convertEol: true,
    scrollback: 2000,
    logLevel: 'off',
  });
  for (const code of [OSC_HYPERLINK, OSC_CLIPBOARD]) terminal.parser.registerOscHandler(code, () => true);
  terminal.attachCustomKeyEventHandler((event) => !belongsToBrowser(event, terminal.hasSelection()));
  terminal.onData((text) => onInput(new TextEncoder().encode(text)));

  const fit = new FitAddon();
  terminal.loadAddon(fit);
  terminal.open(parent);
  const fitWidth = (): void => {
    const cols = fit.proposeDimensions()?.cols;
    if (cols && parent.offsetWidth > 0) terminal.resize(cols, rows);
  };
  fitWidth();
  const resizes = new ResizeObserver(fitWidth);
  resizes.observe(parent);

  return {
    write: (bytes) => new Promise((resolve) => terminal.write(bytes, resolve)),
    clear: () => terminal.write(FULL_RESET),
    dispose() {
      resizes.disconnect();
      terminal.dispose();
    },
  };
}

/** Tab must lead out of the console, and copy and paste must work. */
function belongsToBrowser({ key, ctrlKey }: KeyboardEvent, hasSelection: boolean): boolean {
  return key === 'Tab' || (ctrlKey && (key === 'v' || (key === 'c' && hasSelection)));
}
