// Shows what the streams bring. A fault shows at once. In a storm the rest waits a moment, so that
// the browser is not still drawing small changes when the next fault comes.
import { batch } from '@preact/signals';
import type { Daemon } from '../api/daemon';
import type { News } from '../api/stream';
import { applyEvent, applyVerdict } from './channels';
import { logEvents } from './log';

const SPACING_MS = 80;
/** A daemon's tiles share a few rows, and what a frame costs goes by the rows that change. */
const DAEMONS_AT_ONCE = 2;

/** The daemon that has waited longest comes first. */
const waiting = new Map<Daemon, News[]>();
let shownAt = -Infinity;
let timer: ReturnType<typeof setTimeout> | undefined;

const tellsOfFault = ({ events, verdicts }: News) =>
  events.some(({ type }) => type === 'lock_lost' || type === 'device_unreachable') ||
  verdicts.some(({ verdict }) => verdict.level === 'critical' || verdict.level === 'unreachable');

function showWaiting(failing?: Daemon) {
  const shown = new Set(failing ? [failing] : []);
  // A hidden tab draws nothing, and its timers may run only once a minute.
  const most = document.hidden ? Infinity : DAEMONS_AT_ONCE;
  for (const daemon of waiting.keys()) if (shown.size < most) shown.add(daemon);
  shownAt = performance.now();
  batch(() => {
    for (const daemon of shown) {
      const all = waiting.get(daemon) ?? [];
      waiting.delete(daemon);
      for (const { events, verdicts } of all) {
        verdicts.forEach(applyVerdict);
        events.forEach(applyEvent);
        if (events.length) logEvents(daemon, events);
      }
    }
  });
  clearTimeout(timer);
  timer = waiting.size ? setTimeout(() => showWaiting(), SPACING_MS) : undefined;
}

export function showNews(daemon: Daemon, news: News) {
  if (!news.events.length && !news.verdicts.length) return;
  waiting.set(daemon, [...(waiting.get(daemon) ?? []), news]);
  const dueIn = shownAt + SPACING_MS - performance.now();
  if (tellsOfFault(news)) showWaiting(daemon);
  else if (dueIn <= 0) showWaiting();
  else timer ??= setTimeout(() => showWaiting(), dueIn);
}
