// A channel's errors and states over time.
import { channelPath, withQuery } from '../api/client';
import type { History } from '../api/types';
import { route, setQuery } from '../state/route';
import { useGet } from '../ui/hooks';
import { Card, Loaded, Select, Status } from '../ui/parts';
import { Plot } from '../ui/plot';
import { STATES } from '../words/terms';
import { SECOND, exactDuration, exactTime } from '../words/time';
import { LEVELS } from '../words/verdict';

const SPANS: [string, string][] = [
  ['10m', '10 minutes'],
  ['1h', 'Hour'],
  ['24h', 'Day'],
  ['7d', 'Week'],
  ['30d', '30 days'],
  ['365d', 'Year'],
];
const COUNTS = [
  ['crc', 'CRC', 'errors'],
  ['edh', 'EDH', 'lost'],
  ['trs', 'TRS', 'work'],
  ['anc_checksum', 'Ancillary', 'quiet'],
  ['packets_lost', 'Packets lost', 'errors'],
  ['board_errors', 'Board', 'errors'],
  ['lock_losses', 'Lock losses', 'bad'],
] as const;
const WORST_FIRST = ['bad', 'lost', 'warn', 'work', 'good', 'idle'];

const statesIn = (bucket: History['totals']) =>
  Object.entries(bucket.state_ms)
    .map(([state, ms]) => ({ ...STATES[state as keyof typeof STATES], ms }))
    .sort((a, b) => WORST_FIRST.indexOf(a.tone) - WORST_FIRST.indexOf(b.tone));

function Plots({ history: { buckets, step, totals } }: { history: History }) {
  const x = buckets.map(({ from }) => Date.parse(from));
  const first = x[0] ?? 0;
  const shown = COUNTS.filter(([name]) => totals[name] || name === 'crc' || name === 'lock_losses');
  return (
    <>
      <div id="strip" role="img" aria-label="The worst verdict in each step">
        {buckets.map(({ from, verdict, state_ms: { unobserved } }) => (
          <span
            data-tone={LEVELS[verdict].tone}
            data-gap={unobserved ? '' : undefined}
            title={`${exactTime(from)} ${LEVELS[verdict].label}`}
          />
        ))}
      </div>
      <Plot
        label={`Errors in each ${exactDuration(step * SECOND)}`}
        x={x}
        range={[first, first + x.length * step * SECOND]}
        series={shown.map(([name, label, colour]) => ({
          label,
          colour,
          values: buckets.map((bucket) => bucket[name]),
        }))}
      />
      <p class="row">
        {statesIn(totals).map(({ tone, label, ms }) => (
          <Status tone={tone}>
            {label} {exactDuration(ms)}
          </Status>
        ))}
      </p>
    </>
  );
}

export function ErrorsCard({ id }: { id: string }) {
  const { span = '10m' } = route.value.query;
  const history = useGet<History>(withQuery(channelPath(id, '/history'), { from: `-${span}` }), {
    every: span === '10m' ? 2000 : 10_000,
    keep: true,
  });
  return (
    <Card
      title="Errors and states"
      id="errors"
      tools={
        <Select label="Last" value={span} choices={SPANS} onPick={(s) => setQuery({ span: s })} />
      }
    >
      <Loaded from={history}>{(data) => <Plots history={data} />}</Loaded>
    </Card>
  );
}
