import type { JSX, RefObject } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { useLocalized } from '../../../i18n/context.ts';
import type { RunController } from '../../controller.ts';
import { CardCode } from './CardCode.tsx';
import type { Entry } from './entry.ts';
import { MeaningNote, Value } from './Facts.tsx';
import type { NameIndex } from './name-index.ts';
import { strings } from './strings.ts';
import { Uses } from './Uses.tsx';

interface Props {
  names: NameIndex;
  entry: Entry;
  /** Where the name was met. */
  file: string;
  anchor: Range | Element;
  pinned: boolean;
  controller?: RunController;
  onPin(): void;
  onClose(): void;
  onPointer(isOver: boolean): void;
}

/** In pixels. */
const [EDGE, GAP, PAGE_HEADER, LEAST_HEIGHT, TALL] = [8, 4, 64, 240, 420];

/** Lays the card over the page, above or below the name's line, so that nothing moves and no pane clips it. */
function usePlacement(card: RefObject<HTMLElement>, anchor: Props['anchor'], pinned: boolean): void {
  useLayoutEffect(() => {
    const element = card.current;
    const pane = element?.closest('.code-editor')?.getBoundingClientRect();
    if (!element || !pane) return;
    element.togglePopover?.(true);
    // A browser without popovers places it within its pane.
    const origin = 'togglePopover' in HTMLElement.prototype ? { left: -scrollX, top: -scrollY } : pane;
    const { style } = element;
    const name = anchor.getBoundingClientRect();
    const screen = document.documentElement.clientWidth;
    const width = Math.min(Math.max(pane.width - 2 * EDGE, 360), 720, screen - 2 * EDGE);
    style[pinned ? 'width' : 'maxWidth'] = `${width}px`;
    const [above, below] = [name.top - PAGE_HEADER - GAP, innerHeight - name.bottom - GAP - EDGE];
    // One that only hovers keeps off the lines that the reader comes to next.
    const isAbove = pinned ? below < TALL && above > below : above >= element.offsetHeight || above > below;
    const left = pinned
      ? pane.left + Math.min(EDGE, (pane.width - width) / 2)
      : Math.min(name.left - EDGE, pane.right - EDGE - element.offsetWidth);
    style.maxHeight = `${Math.max(LEAST_HEIGHT, isAbove ? above : below)}px`;
    style.left = `${Math.max(EDGE, Math.min(left, screen - EDGE - element.offsetWidth)) - origin.left}px`;
    style.top = `${(isAbove ? name.top - GAP : name.bottom + GAP) - origin.top}px`;
    style.translate = isAbove ? '0 -100%' : '';
  }, [anchor, pinned]);
}

/** A name's meaning, value and definition. Once pinned it adds the uses, and keeps the trail of names followed. */
export function Card({ names, anchor, pinned, controller, onPin, onClose, onPointer, ...props }: Props): JSX.Element {
  const t = useLocalized(strings);
  const card = useRef<HTMLDivElement>(null);
  const [trail, setTrail] = useState([props.entry]);
  const [entry, previous] = trail;
  const { name, declaration, meaning, value, place } = entry;
  const uses = useMemo(() => (declaration ? names.uses(declaration) : []), [entry]);
  const follow = (next: Entry): void => {
    setTrail([next, ...trail]);
    onPin();
  };
  const back = (): void => setTrail(previous ? trail.slice(1) : trail);
  usePlacement(card, anchor, pinned);

  // The focus goes back to the code, with the selection that it had.
  const close = useRef(onClose);
  useLayoutEffect(() => {
    const origin = document.activeElement as HTMLElement | null;
    const range = getSelection()?.rangeCount ? getSelection()?.getRangeAt(0).cloneRange() : undefined;
    close.current = () => {
      const hadFocus = card.current?.contains(document.activeElement);
      onClose();
      if (!hadFocus) return;
      origin?.focus({ preventScroll: true });
      if (range)
        getSelection()?.setBaseAndExtent(range.startContainer, range.startOffset, range.endContainer, range.endOffset);
    };
    const listening = new AbortController();
    const isOutside = ({ target }: Event): boolean => !card.current?.contains(target as Node);
    document.addEventListener('keydown', ({ key }) => key === 'Escape' && close.current(), listening);
    document.addEventListener('pointerdown', (event) => isOutside(event) && onClose(), listening);
    document.addEventListener('focusin', (event) => isOutside(event) && onClose(), listening);
    return () => listening.abort();
  }, []);
  useLayoutEffect(() => {
    if (pinned)
      (card.current?.querySelector<HTMLElement>('.code-view') ?? card.current)?.focus({ preventScroll: true });
  }, [pinned, entry]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Backspace' && !(event.altKey && event.key === 'ArrowLeft')) return;
    event.preventDefault();
    back();
  };
  return (
    <div
      class="code-card"
      ref={card}
      popover="manual"
      role="dialog"
      aria-label={t.about(name)}
      tabIndex={-1}
      data-pinned={pinned || undefined}
      onKeyDown={onKeyDown}
      onPointerEnter={() => onPointer(true)}
      onPointerLeave={() => onPointer(false)}
    >
      <div class="code-card-head">
        {previous && (
          <button type="button" class="code-button" aria-label={t.back(previous.name)} onClick={back}>
            ← <code>{previous.name}</code>
          </button>
        )}
        <code class="code-card-name">{name}</code>
        <span>
          {[declaration && t.kinds[declaration.kind], place && `${place.file}:${place.line}`]
            .filter(Boolean)
            .join(' · ')}
        </span>
        {pinned && (
          <button type="button" class="code-button" aria-label={t.close} onClick={() => close.current()}>
            ✕
          </button>
        )}
      </div>
      {value && controller && <Value options={value} controller={controller} />}
      {meaning && <MeaningNote meaning={meaning} withFields={pinned} />}
      {place && <CardCode key={entry} names={names} place={place} brief={!pinned} onOpen={follow} />}
      {!place && !meaning && <p class="code-card-note">{t.unknown}</p>}
      {pinned && declaration && (
        <Uses
          names={names}
          declaration={declaration}
          uses={uses}
          from={previous?.place?.file ?? props.file}
          onOpen={follow}
        />
      )}
      {!pinned && (declaration || meaning?.fields) && (
        <button type="button" class="code-card-more" onClick={onPin}>
          {t.more(declaration?.kind === 'function' ? uses.filter(({ isCall }) => isCall).length : 0, uses.length)}
          <span>{t.shortcut(navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl')} · F12</span>
        </button>
      )}
    </div>
  );
}
