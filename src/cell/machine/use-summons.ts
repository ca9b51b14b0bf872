import type { RefObject } from 'preact';
import { useEffect } from 'preact/hooks';
import type { RunController } from '../controller.ts';

const NAMED_KEYS: Record<string, string> = { Enter: '\r', Backspace: '\x7f', Escape: '\x1b' };

/** In pixels. To gain the height of a caption is not worth moving the page. */
const SLACK = { up: 8, down: 72 };

/** Focusing the terminal there would raise a keyboard over the machine, so it waits for a tap. */
export const hasTouchScreen = (): boolean => matchMedia('(pointer: coarse)').matches;

/**
 * Brings a summoned machine into view, and sends the reader's keys to it, even before it has a terminal.
 * Returns the machine's handler for keys.
 */
export function useSummons(controller: RunController, side: RefObject<HTMLElement>): (event: KeyboardEvent) => void {
  useEffect(() => {
    const machine = side.current?.firstElementChild as HTMLElement;
    const before = controller.summons.peek();
    return controller.summons.subscribe((count) => {
      if (count === before) return;
      requestAnimationFrame(() => reveal(machine));
      // Ctrl-Enter leaves the reader in the editor.
      if ((document.activeElement as HTMLElement | null)?.isContentEditable) return;
      machine.focus({ preventScroll: true });
      // A console that was made early takes no focus until the run has been drawn.
      const passOn = (): void => {
        if (document.activeElement === machine && !hasTouchScreen()) controller.screen.peek()?.focus();
      };
      passOn();
      requestAnimationFrame(passOn);
    });
  }, [controller, side]);

  return (event) => {
    const { key, target, currentTarget } = event;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || !controller.active.value) return;
    const printed = [...key].length === 1 ? key : undefined;
    // A letter means nothing to a button, but Space and Enter do.
    const isOnButton = target instanceof HTMLButtonElement && key !== ' ';
    const text = target === currentTarget ? (printed ?? NAMED_KEYS[key]) : isOnButton && printed;
    if (!text) return;
    event.preventDefault();
    controller.type(new TextEncoder().encode(text));
    controller.screen.value?.focus();
  };
}

/** Scrolls as little as shows the machine, or its top if it is too tall, and not at all if it is in view. */
function reveal(machine: HTMLElement): void {
  const ceiling = Number.parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
  const { top, bottom } = machine.getBoundingClientRect();
  const distance = Math.min(Math.max(bottom - innerHeight, 0), top - ceiling);
  const isCalm = matchMedia('(prefers-reduced-motion: reduce)').matches;
  if (distance < -SLACK.up || distance > SLACK.down) scrollBy({ top: distance, behavior: isCalm ? 'auto' : 'smooth' });
}
