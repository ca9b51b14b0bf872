import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Camera } from './use-camera.ts';

/** A pointer that has moved no further than this many pixels has clicked. */
const CLICK_SLOP = 5;
/** So many pixels of the wheel double the span. */
const WHEEL_PER_DOUBLING = 120;
const PIXELS_PER_WHEEL_LINE = 40;

interface Options {
  camera: Camera;
  /** Where time is drawn. */
  area(): DOMRect;
  /** With where the pointer is, as a share of the area's width. */
  onClick(position: number, event: PointerEvent): void;
  onHover(position: number | undefined, event: PointerEvent): void;
}

/** Dragging, pinching and the wheel. The wheel is left to the page until the drawing has focus, or Ctrl is down. */
export function useGestures({ camera, area, onClick, onHover }: Options): JSX.DOMAttributes<HTMLDivElement> {
  const { current: touch } = useRef({ pointers: new Map<number, number>(), dragged: false });
  const { pointers } = touch;
  const positionOf = (x: number): number => (x - area().left) / area().width;

  const drag = ({ pointerId, clientX: x }: PointerEvent, before: number): void => {
    if (!touch.dragged && Math.abs(x - before) <= CLICK_SLOP) return;
    touch.dragged = true;
    pointers.set(pointerId, x);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    const apart = (from: number, to: number): number => Math.max(Math.abs(to - from), CLICK_SLOP);
    if (other === undefined) camera.pan((before - x) / area().width);
    else camera.zoom(apart(other, before) / apart(other, x), positionOf(other));
  };

  return {
    onPointerDown(event) {
      if (event.button !== 0) return;
      touch.dragged = pointers.size > 0;
      pointers.set(event.pointerId, event.clientX);
      event.currentTarget.setPointerCapture(event.pointerId);
    },
    onPointerMove(event) {
      const before = pointers.get(event.pointerId);
      if (before !== undefined) drag(event, before);
      onHover(before === undefined ? positionOf(event.clientX) : undefined, event);
    },
    onPointerUp(event) {
      if (pointers.delete(event.pointerId) && !touch.dragged) onClick(positionOf(event.clientX), event);
    },
    onPointerCancel: (event) => pointers.delete(event.pointerId),
    onPointerLeave: (event) => onHover(undefined, event),
    onWheel(event) {
      const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE;
      const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
      if (!sideways && !event.ctrlKey && !event.metaKey && document.activeElement !== event.currentTarget) return;
      event.preventDefault();
      if (sideways) camera.pan(((event.deltaX || event.deltaY) * unit) / area().width);
      else camera.zoom(2 ** ((event.deltaY * unit) / WHEEL_PER_DOUBLING), positionOf(event.clientX));
    },
  };
}
