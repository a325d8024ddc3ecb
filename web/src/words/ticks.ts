// Round times to mark on an axis, from milliseconds to years.
import { DAY, HOUR, MINUTE, SECOND, civil, fromCivil, offsetIfNeeded, zoneOffset } from './time';

const MONTH = 30 * DAY;
const STEPS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((n) => n * unit)),
  ...[1, 2, 3, 6, 12].map((n) => n * HOUR),
  ...[1, 2, 7, 14].map((n) => n * DAY),
  ...[1, 2, 3, 6].map((n) => n * MONTH),
];

/** At most about `most` of them. */
export function ticks(from: number, to: number, most: number) {
  const step = STEPS.find((size) => (to - from) / size <= most) ?? 12 * MONTH;
  const found: number[] = [];
  if (step < MONTH) {
    // Counted on the zone's clock, so that they stay round when it changes for the summer.
    const [first, last] = [from + zoneOffset(from), to + zoneOffset(to)];
    const onClock = (time: number) => fromCivil(new Date(time).toISOString().slice(0, -1));
    const place = step < HOUR ? (time: number) => time - zoneOffset(from) : onClock;
    const end = step < HOUR ? to + zoneOffset(from) : last;
    for (let time = Math.ceil(first / step) * step; time <= end; time += step)
      found.push(place(time));
    return found;
  }
  const year = Number(civil(from).slice(0, 4));
  for (let month = 0; ; month += step / MONTH) {
    const time = fromCivil(new Date(Date.UTC(year, month)).toISOString().slice(0, -1));
    if (!(time <= to)) return found;
    if (time >= from) found.push(time);
  }
}

/** Says as much of the time as tells it from `all` the others. */
export function tickLabel(time: number, [first = 0, second = Infinity]: number[]) {
  const step = second - first;
  const text = civil(time);
  if (text.endsWith('T00:00:00.000') && step >= MINUTE) return text.slice(0, 10);
  return text.slice(11, step < SECOND ? 23 : step < MINUTE ? 19 : 16) + offsetIfNeeded(time);
}
