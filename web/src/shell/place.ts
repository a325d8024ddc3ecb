// Gives each step of the browser's history its scroll positions and its focus back.
import { step } from '../state/route';

const SCROLLERS = ['html', 'main', '#wall', '.scroller'];
/** How long a view gets to fetch and draw what it had. */
const RESTORING_MS = 3000;

interface Place {
  tops: number[];
  focus?: string;
}

const places = new Map<number, Place>();
let restoringUntil = 0;

const FOCUSABLE = 'main :is(a, button, input, select, summary, [tabindex])';

/** What tells an element from the others, also after it has been made anew. */
const signature = (element: Element) =>
  ['href', 'aria-label', 'name'].map((name) => element.getAttribute(name)).find(Boolean) ??
  (element as HTMLSelectElement).labels?.[0]?.textContent ??
  element.textContent ??
  '';

function remember() {
  if (performance.now() < restoringUntil) return;
  const focused = document.activeElement;
  places.set(step.value, {
    tops: SCROLLERS.map((selector) => document.querySelector(selector)?.scrollTop ?? 0),
    focus: focused?.matches(FOCUSABLE) ? signature(focused) : places.get(step.value)?.focus,
  });
}

/** Returns whether all of it was there. */
function restore({ tops, focus }: Place) {
  const scrolled = SCROLLERS.map((selector, i) => {
    const [element, top = 0] = [document.querySelector(selector), tops[i]];
    if (element) element.scrollTop = top;
    return Math.abs((element?.scrollTop ?? 0) - top) < 1;
  });
  const all = [...document.querySelectorAll<HTMLElement>(FOCUSABLE)];
  const wanted = all.find((element) => signature(element) === focus);
  wanted?.focus({ preventScroll: true });
  return scrolled.every(Boolean) && (focus === undefined || !!wanted);
}

export function keepPlaces() {
  history.scrollRestoration = 'manual';
  for (const type of ['scroll', 'focusin']) addEventListener(type, remember, true);
  for (const type of ['keydown', 'pointerdown', 'wheel'])
    addEventListener(type, () => (restoringUntil = 0), true);

  let frame = 0;
  step.subscribe((now) => {
    const place = places.get(now);
    restoringUntil = place ? performance.now() + RESTORING_MS : 0;
    cancelAnimationFrame(frame);
    const attempt = () => {
      if (place && performance.now() < restoringUntil && !restore(place))
        frame = requestAnimationFrame(attempt);
      else restoringUntil = 0;
      // What had the focus has gone with its view, and Tab would start again at the top.
      if (document.activeElement === document.body && now > 0)
        document.querySelector('main')?.focus({ preventScroll: true });
    };
    frame = requestAnimationFrame(attempt);
  });
}
