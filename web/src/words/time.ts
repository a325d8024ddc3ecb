// Times and lengths of time, in the zone that the user chose.
import { zone } from '../state/preferences';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

type Time = string | number;

export const zoneOffset = (time: Time) =>
  zone.value === 'utc' ? 0 : -new Date(time).getTimezoneOffset() * MINUTE;

/** As 2026-01-05T02:14:07.120, which is also what a datetime-local input holds. */
export const civil = (time: Time) =>
  new Date(new Date(time).getTime() + zoneOffset(time)).toISOString().slice(0, -1);

/** In an hour that comes twice, the one that has the offset of `near`; else the first. */
export function fromCivil(text: string, near?: number) {
  const first = Date.parse(zone.value === 'utc' ? `${text}Z` : text);
  const alike = near ? first + zoneOffset(first) - zoneOffset(near) : NaN;
  return alike && civil(alike) === civil(first) ? alike : first;
}

/** Only where the clock shows this time twice, as " +01:00". */
export function offsetIfNeeded(time: Time) {
  const [at, offset] = [new Date(time).getTime(), zoneOffset(time)];
  const twins = [at - DAY, at + DAY].map((other) => at + offset - zoneOffset(other));
  if (!twins.some((twin) => twin !== at && civil(twin) === civil(at))) return '';
  return ` ${offset < 0 ? '−' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

export const timeOfDay = (time: Time) => civil(time).slice(11, 19) + offsetIfNeeded(time);
export const dateAndTime = (time: Time) =>
  civil(time).slice(0, 19).replace('T', ' ') + offsetIfNeeded(time);
export const exactTime = (time: Time) => civil(time).replace('T', ' ') + offsetIfNeeded(time);

/** For the daemon's messages, which have their times in UTC. */
export const withZonedTimes = (text: string) =>
  text.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g, (time) =>
    Date.parse(time) ? dateAndTime(time) : time,
  );

export const iso = (time: number) => new Date(time).toISOString();

export const zoneName = () =>
  zone.value === 'utc' ? 'UTC' : Intl.DateTimeFormat().resolvedOptions().timeZone;

export function duration(ms: number) {
  const s = Math.max(0, Math.floor(ms / SECOND));
  if (s < 60) return `${s} s`;
  if (s < 3600) return `${Math.floor(s / 60)} min`;
  if (s < 86400) return `${Math.floor(s / 3600)} h ${Math.floor(s / 60) % 60} min`;
  return `${Math.floor(s / 86400)} d ${Math.floor(s / 3600) % 24} h`;
}

/** For a length that is evidence, such as an outage's. */
export function exactDuration(ms: number) {
  if (ms < SECOND) return `${Math.round(ms)} ms`;
  if (ms < MINUTE) return `${Math.floor(ms / 100) / 10} s`;
  return ms < HOUR ? `${duration(ms)} ${Math.floor(ms / SECOND) % 60} s` : duration(ms);
}
