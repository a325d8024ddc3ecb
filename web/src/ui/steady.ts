// Keeps a list's rows in their places while somebody is working in it.
import { useEffect, useReducer, useRef } from 'preact/hooks';

/** A pointer that has not moved for this long is not about to click. */
const POINTER_IDLE_MS = 2000;

export interface SteadyRow<T> {
  key: string;
  item: T;
  /** It has left the list, and stays only so that nothing moves. */
  gone: boolean;
}

const holdsDraft = (input: HTMLInputElement) => input.value || input === document.activeElement;

/**
 * Give `area` to the element around the rows. While the pointer moves in it, or a row's field has
 * text or the focus, rows neither leave nor change places, and new ones come at the end.
 */
export function useSteady<T>(items: T[], keyOf: (item: T) => string) {
  const state = useRef({ rows: [] as SteadyRow<T>[], pointedAt: -Infinity }).current;
  const ref = useRef<HTMLDivElement>(null);
  const [, refresh] = useReducer((count: number) => count + 1, 0);
  const fresh = new Map(items.map((item) => [keyOf(item), item]));
  const held =
    performance.now() - state.pointedAt < POINTER_IDLE_MS ||
    [...(ref.current?.querySelectorAll('input') ?? [])].some(holdsDraft);

  const staying = held ? state.rows : [];
  const known = new Set(staying.map(({ key }) => key));
  state.rows = [
    ...staying.map(({ key, item }) => ({
      key,
      item: fresh.get(key) ?? item,
      gone: !fresh.has(key),
    })),
    ...[...fresh]
      .filter(([key]) => !known.has(key))
      .map(([key, item]) => ({ key, item, gone: false })),
  ];
  useEffect(() => {
    const timer = held ? setTimeout(() => refresh(null), 500) : undefined;
    return () => clearTimeout(timer);
  });
  const point = () => (state.pointedAt = performance.now());
  const leave = (event: PointerEvent) =>
    event.pointerType === 'mouse' && (state.pointedAt = -Infinity);
  return {
    rows: state.rows,
    area: { ref, onPointerMove: point, onPointerDown: point, onPointerLeave: leave },
  };
}
