// The API's timeline, as runs of buckets that are alike.
import { useMemo } from 'preact/hooks';
import { withQuery } from '../api/client';
import type { Level, Timeline } from '../api/types';
import { entries } from '../state/channels';
import { skewOf } from '../state/clock';
import { useGetEach } from '../ui/each-daemon';
import { STATES } from '../words/terms';
import { iso } from '../words/time';
import type { Window } from './window';

// All lanes together; past this, an answer takes long to make and to draw.
const MAX_BUCKETS = 300_000;

export interface Run extends Window {
  state: keyof typeof STATES;
  level: Level;
  /** Some of each of its buckets was not watched. */
  gap: boolean;
  /** The digits in the error count of each of its buckets; 0 for none. */
  errors: number;
}

export interface Lane {
  id: string;
  name: string;
  removed: boolean;
  runs: Run[];
  step: number;
}

export function runsOf(timeline: Timeline, lane: Timeline['channels'][number]) {
  const { states, errors, verdicts, gaps } = lane;
  const [start, end] = [Date.parse(timeline.from), Date.parse(timeline.to)];
  const runs: Run[] = [];
  for (let first = 0, i = 1; i <= states.length; i++) {
    if ([states, errors, verdicts, gaps].every((row) => row[i] === row[first])) continue;
    const state = timeline.legend[states.charAt(first)] ?? '';
    runs.push({
      from: start + first * timeline.step_ms,
      to: Math.min(start + i * timeline.step_ms, end),
      state: state in STATES ? (state as Run['state']) : 'unobserved',
      level: timeline.verdict_legend[verdicts.charAt(first)] ?? 'unobserved',
      gap: gaps[first] === '1',
      errors: Number(errors[first]),
    });
    first = i;
  }
  return runs;
}

const known = new WeakMap<Timeline, [string, Lane][]>();

/** Worked out once, as each answer of one daemon's brings those of all the others back here. */
function lanesOf(timeline: Timeline) {
  const lanes =
    known.get(timeline) ??
    timeline.channels.map((lane): [string, Lane] => [
      lane.id,
      { ...lane, runs: runsOf(timeline, lane), step: timeline.step_ms },
    ]);
  known.set(timeline, lanes);
  return lanes;
}

export function useLanes({ from, to }: Window, live: boolean) {
  const count = entries.value.length;
  const buckets = Math.max(Math.min(Math.floor(MAX_BUCKETS / count), innerWidth >> 1, 1000), 30);
  const period = live ? { from: `-${to - from}ms` } : { from: iso(from), to: iso(to) };
  const every = Math.min(Math.max((to - from) / buckets, count * 5, 1000), 60_000);
  const { data, error, missing } = useGetEach<Timeline>(
    withQuery('timeline', { ...period, buckets, include: 'removed' }),
    {
      every: live ? every : undefined,
      keep: true,
      spacing: 0,
    },
  );
  const lanes = useMemo(() => new Map(data?.flatMap(([, one]) => lanesOf(one))), [data]);
  const ends = data?.map(([daemon, one]) => Date.parse(one.to) - skewOf(daemon));
  return { lanes, until: ends && Math.max(...ends), error: error ?? missing };
}
