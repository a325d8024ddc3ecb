// Finds the moment that a click on a lane means. A brief fault is drawn far wider than it was.
import { get, withQuery } from '../api/client';
import type { Level, Timeline } from '../api/types';
import { iso } from '../words/time';
import { type Lane, type Run, runsOf } from './lanes';

const WORST_FIRST: Level[] = ['critical', 'unreachable', 'warning', 'unobserved', 'maintenance'];
const BUCKETS = 1000;
/** Each is up to a thousand times finer, so these reach from a year to a millisecond. */
const MAX_ZOOMS = 5;

/** The nearest run of the worst level between `from` and `to`. */
function worstRun(runs: Run[], time: number, from: number, to: number) {
  const near = runs.filter((run) => run.to > from && run.from <= to);
  const level = WORST_FIRST.find((one) => near.some((run) => run.level === one));
  const distance = (run: Run) => Math.max(run.from - time, time - run.to + 1, 0);
  return near.filter((run) => run.level === level).sort((a, b) => distance(a) - distance(b))[0];
}

/** A moment of the worst that is drawn within `reach` of `time`, or `time` itself. */
export async function snap({ id, runs, step }: Lane, time: number, reach: number) {
  let run = worstRun(runs, time, time - reach, time + reach);
  for (let zooms = 0; run; zooms++) {
    time = Math.min(Math.max(time, run.from), run.to - 1);
    if (step <= 1 || zooms === MAX_ZOOMS) break;
    // A bucket has its level from some part of it, and the next answer says which.
    const from = time - ((time - run.from) % step);
    const period = { from: iso(from), to: iso(from + step) };
    const finer = await get<Timeline>(
      withQuery('timeline', { channel: id, ...period, buckets: BUCKETS }),
    );
    const [lane] = finer.channels;
    run = lane && worstRun(runsOf(finer, lane), time, from, from + step);
    step = finer.step_ms;
  }
  return time;
}
