// The last ten minutes of errors and outages, on each tile.
import { signal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import type { Timeline } from '../api/types';
import { type Run, runsOf } from '../history/lanes';
import { entries } from '../state/channels';
import { useGet } from '../ui/hooks';

const [BUCKETS, HEIGHT] = [40, 10];

const recent = signal<{
  timeline: Timeline;
  lanes: Map<string, Timeline['channels'][number]>;
} | null>(null);

/** One request serves every sparkline, for as long as this is in the page. */
export function SparklineFeed() {
  const { data: timeline } = useGet<Timeline>(`timeline?from=-10m&buckets=${BUCKETS}`, {
    every: 15_000,
    on: ({ type }) => type.endsWith('_errors') || type === 'lock_lost',
    spacing: Math.max(1000, entries.value.length * 15),
  });
  useEffect(() => {
    const lanes = new Map(timeline?.channels.map((lane) => [lane.id, lane]));
    recent.value = timeline ? { timeline, lanes } : null;
  }, [timeline]);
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
  const lane = recent.value?.lanes.get(id);
  if (!recent.value || !lane) return null;
  const { timeline } = recent.value;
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
