// The daemons' time. The screen's own clock may be wrong, and is used only until the first answer.
import { computed, signal } from '@preact/signals';
import { type Daemon, daemons, perDaemon } from '../api/daemon';

/** Clocks that are further apart than this disagree. */
const TOLERANCE_MS = 1000;

let offset = Date.now() - performance.now();

export const daemonTime = () => Math.round(performance.now() + offset);

/** Moves once a second. */
export const now = signal(daemonTime());
setInterval(() => (now.value = daemonTime()), 1000);

/** How far its clock is ahead of performance.now(), give or take `doubt`. */
const readingOf = perDaemon(() => signal<{ offset: number; doubt: number } | null>(null));

/** The daemon whose clock the page shows: the first that is live. */
export const timekeeper = computed(() =>
  daemons.value.find((one) => !one.outage.value && readingOf(one).value),
);

/** Takes a time that the daemon told between `asked` and now. */
export function setClock(daemon: Daemon, time: number, asked: number) {
  const doubt = (performance.now() - asked) / 2;
  readingOf(daemon).value = { offset: time - asked - doubt, doubt };
  if ((timekeeper.value ?? daemon) !== daemon) return;
  offset = time - performance.now();
  now.value = time;
}

const skews = perDaemon((daemon) =>
  computed(() => {
    const own = readingOf(daemon).value;
    const shown = timekeeper.value && readingOf(timekeeper.value).value;
    if (!own || !shown || daemon.outage.value) return 0;
    const skew = own.offset - shown.offset;
    return Math.abs(skew) - own.doubt - shown.doubt > TOLERANCE_MS ? Math.round(skew) : 0;
  }),
);

/** How far a daemon's clock is ahead of the timekeeper's; 0 unless they surely disagree. */
export const skewOf = (daemon: Daemon) => skews(daemon).value;

export const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
