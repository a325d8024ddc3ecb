// The stretch of time that the timeline shows. It is kept in the address: `span` follows the
// present, and `from` and `to` stay put.
import { daemonTime } from '../state/clock';
import { setQuery } from '../state/route';
import { DAY, HOUR, MINUTE, iso } from '../words/time';

export interface Window {
  from: number;
  to: number;
}

const SHORTEST = 20;
const LONGEST = 366 * DAY;

export const SPANS = [
  [MINUTE, '1 min'],
  [10 * MINUTE, '10 min'],
  [HOUR, 'Hour'],
  [DAY, 'Day'],
  [7 * DAY, 'Week'],
  [30 * DAY, 'Month'],
  [365 * DAY, 'Year'],
] as const;

const allowed = (span: number) => Math.round(Math.min(Math.max(span, SHORTEST), LONGEST));

export function windowIn(query: Partial<Record<string, string>>, now: () => number) {
  const [from, to] = [Date.parse(query.from ?? ''), Date.parse(query.to ?? '')];
  if (to > from) return { from: to - allowed(to - from), to, live: false };
  const end = now();
  return { from: end - allowed(Number(query.span) || 10 * MINUTE), to: end, live: true };
}

export const follow = (span: number, gesture?: string) =>
  setQuery({ span: allowed(span), from: null, to: null }, gesture);

/** A window that reaches the present follows it. */
export function show({ from, to }: Window, gesture?: string) {
  const span = allowed(to - from);
  const start = Math.max(0, Math.round((from + to - span) / 2));
  if (start + span > daemonTime()) follow(span, gesture);
  else setQuery({ span: null, from: iso(start), to: iso(start + span) }, gesture);
}

export function zoom({ from, to }: Window, factor: number, around: number, gesture?: string) {
  const scale = allowed((to - from) * factor) / (to - from);
  show({ from: around - (around - from) * scale, to: around + (to - around) * scale }, gesture);
}

export function pan({ from, to }: Window, part: number, gesture?: string) {
  const shift = (to - from) * part;
  show({ from: from + shift, to: to + shift }, gesture);
}
