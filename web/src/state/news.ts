// Shows what the streams bring. A fault shows at once. In a storm the rest waits a moment, so that
// the browser is not still drawing small changes when the next fault comes.
import { batch } from '@preact/signals';
import type { Daemon } from '../api/daemon';
import type { News } from '../api/stream';
import { applyEvent, applyVerdict } from './channels';
import { logEvents } from './log';

const SPACING_MS = 50;

const waiting: [Daemon, News][] = [];
let shownAt = -Infinity;
let timer: ReturnType<typeof setTimeout> | undefined;

const tellsOfFault = ({ events, verdicts }: News) =>
  events.some(({ type }) => type === 'lock_lost' || type === 'device_unreachable') ||
  verdicts.some(({ verdict }) => verdict.level === 'critical' || verdict.level === 'unreachable');

function showWaiting() {
  clearTimeout(timer);
  timer = undefined;
  shownAt = performance.now();
  batch(() => {
    for (const [daemon, { events, verdicts }] of waiting.splice(0)) {
      verdicts.forEach(applyVerdict);
      events.forEach(applyEvent);
      if (events.length) logEvents(daemon, events);
    }
  });
}

export function showNews(daemon: Daemon, news: News) {
  if (!news.events.length && !news.verdicts.length) return;
  waiting.push([daemon, news]);
  const dueIn = shownAt + SPACING_MS - performance.now();
  if (dueIn <= 0 || tellsOfFault(news)) showWaiting();
  else timer ??= setTimeout(showWaiting, dueIn);
}
