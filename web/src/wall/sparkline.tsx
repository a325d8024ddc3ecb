// The last ten minutes of errors and outages, on each tile.
import { signal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { daemonOf, daemons, perDaemon } from '../api/daemon';
import type { Timeline } from '../api/types';
import { type Run, runsOf } from '../history/lanes';
import { entries } from '../state/channels';
import { useGetEach } from '../ui/each-daemon';

const [BUCKETS, HEIGHT] = [40, 10];

const recentOf = perDaemon(() => signal<Timeline | undefined>(undefined));

/** One request to each daemon serves every sparkline, for as long as this is in the page. */
export function SparklineFeed() {
  const { data } = useGetEach<Timeline>(`timeline?from=-10m&buckets=${BUCKETS}`, {
    every: 15_000,
    on: ({ type }) => type.endsWith('_errors') || type === 'lock_lost',
    spacing: Math.max(1000, entries.value.length * 15),
  });
  useEffect(() => {
    const timelines = new Map(data);
    for (const daemon of daemons.value) recentOf(daemon).value = timelines.get(daemon);
  }, [data]);
  return null;
}

const HEIGHTS = {
  watched: ({ gap }: Run) => (gap ? 0 : 0.8),
  errors: ({ errors, level }: Run) =>
    errors || level === 'warning' ? Math.min(2 + 1.5 * errors, HEIGHT) : 0,
  lost: ({ level }: Run) => (level === 'unreachable' ? HEIGHT : 0),
  down: ({ level }: Run) => (level === 'critical' ? HEIGHT : 0),
};

export function Sparkline({ id }: { id: string }) {
  const timeline = recentOf(daemonOf(id)).value;
  const lane = timeline?.channels.find((one) => one.id === id);
  if (!timeline || !lane) return null;
  const runs = runsOf(timeline, lane);
  const xOf = (time: number) => Math.ceil((time - Date.parse(timeline.from)) / timeline.step_ms);
  const bar = (run: Run, tall: number) =>
    tall ? `M${xOf(run.from)} ${HEIGHT}v${-tall}H${xOf(run.to)}v${tall}z` : '';
  return (
    <svg
      class="sparkline"
      viewBox={`0 0 ${lane.states.length} ${HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      {Object.entries(HEIGHTS).map(([name, heightOf]) => (
        <path class={name} d={runs.map((run) => bar(run, heightOf(run))).join('')} />
      ))}
    </svg>
  );
}
