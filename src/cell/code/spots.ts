/** Between the page and the text: these work alike on static code and in the editor. */

/** A place in a file. Lines count from 1, and columns from 0. */
export interface Spot {
  line: number;
  column: number;
}

const LINE = '.line, .cm-line';

export const elementOf = (node: Node | null): Element | null =>
  node instanceof Element ? node : (node?.parentElement ?? null);

/** In pixels. */
export const rowHeight = (element: Element): number => Number.parseFloat(getComputedStyle(element).lineHeight);

/** The line at a height in the window, in the view that holds `element`. */
function lineAtHeight(element: Element, y: number): number {
  const margin = element.closest('.with-gutter')?.firstElementChild as HTMLElement;
  const first = Number(margin.style.getPropertyValue('--first-line'));
  return first + Math.floor((y - margin.getBoundingClientRect().top) / rowHeight(margin));
}

function lineNumberOf(line: Element): number {
  const { top, bottom } = line.getBoundingClientRect();
  return lineAtHeight(line, (top + bottom) / 2);
}

/** Where a point of the DOM is, if it is within a line. */
export function spotOf(node: Node | null, offset: number): Spot | undefined {
  const line = elementOf(node)?.closest(LINE);
  if (!node || !line?.closest('.with-gutter')) return undefined;
  const range = new Range();
  range.setStart(line, 0);
  range.setEnd(node, offset);
  return { line: lineNumberOf(line), column: range.toString().length };
}

/** The gap between characters that is nearest to the pointer. Beyond a line's end, it is that end. */
export function spotAt({ target, clientX: x, clientY: y }: MouseEvent): Spot {
  const line = lineAtHeight(target as Element, y);
  const caret = document.caretPositionFromPoint?.(x, y);
  // Safari has only the older call.
  const range = caret ? undefined : document.caretRangeFromPoint?.(x, y);
  const spot = spotOf(caret?.offsetNode ?? range?.startContainer ?? null, caret?.offset ?? range?.startOffset ?? 0);
  return spot?.line === line ? spot : { line, column: Infinity };
}

/** So many characters from a spot, if that line is drawn within `root`. */
export function rangeAt(root: Element, { line, column }: Spot, length = 0): Range | undefined {
  const element = [...root.querySelectorAll(LINE)].find((each) => lineNumberOf(each) === line);
  if (!element) return undefined;
  const range = new Range();
  range.selectNodeContents(element);
  range.collapse(false);
  const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let at = 0; texts.nextNode(); at += (texts.currentNode as Text).length) {
    const node = texts.currentNode as Text;
    if (at <= column) range.setStart(node, Math.min(column - at, node.length));
    if (at <= column + length) range.setEnd(node, Math.min(column + length - at, node.length));
  }
  return range;
}

/** F12, or Alt-Enter. */
export const isLookupKey = ({ key, altKey }: KeyboardEvent): boolean => key === 'F12' || (altKey && key === 'Enter');

export const isArrow = ({ key, shiftKey, altKey, ctrlKey, metaKey }: KeyboardEvent): boolean =>
  key.startsWith('Arrow') && !(shiftKey || altKey || ctrlKey || metaKey);
