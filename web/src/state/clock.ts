// The daemon's time. The screen's own clock may be wrong, and is used only until the first answer.
import { signal } from '@preact/signals';

let offset = Date.now() - performance.now();

export const daemonTime = () => Math.round(performance.now() + offset);

/** Moves once a second. */
export const now = signal(daemonTime());
setInterval(() => (now.value = daemonTime()), 1000);

export function setClock(time: number) {
  offset = time - performance.now();
  now.value = time;
}

export const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
