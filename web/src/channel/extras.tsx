// What only this board or card tells: its measurements over time, its flags and its counters.
import { channelPath, withQuery } from '../api/client';
import type { Measurements } from '../api/types';
import type { Seen } from '../state/channels';
import { route } from '../state/route';
import { useGet } from '../ui/hooks';
import { Card, Facts, Problem } from '../ui/parts';
import { Plot } from '../ui/plot';
import { figure, measured, spelled } from '../words/terms';
import { SECOND } from '../words/time';

interface Props {
  name: string;
  now: Seen['measurements'][string];
  past: Measurements;
}

function MeasurementPlot({ name, now, past }: Props) {
  const series = past.measurements.find((one) => one.name === name && one.unit === now.unit);
  if (!series) return null;
  const first = Date.parse(past.from);
  const x = series.mean.map((_, i) => first + i * past.step * SECOND);
  // The history gets a minute only once it is over, so the line ends at the live value.
  const end = Date.parse(past.to);
  const line = (label: string, colour: string, values: (number | null)[]) => ({
    label,
    colour,
    values: [...values.slice(0, -1), values.at(-1) ?? now.value, now.value],
  });
  return (
    <Plot
      label={`${spelled(name)} over time`}
      lines
      x={[...x, end]}
      range={[first, end]}
      series={[
        line('Minimum', 'quiet', series.minimum),
        line('Maximum', 'quiet', series.maximum),
        line('Mean', 'work', series.mean),
      ]}
    />
  );
}

export function MeasurementsCard({ channel: { id, measurements } }: { channel: Seen }) {
  const all = Object.entries(measurements);
  const { span = '10m' } = route.value.query;
  const path = withQuery(channelPath(id, '/measurements'), { from: `-${span}` });
  const { data, error } = useGet<Measurements>(all.length ? path : null, {
    every: 10_000,
    keep: true,
  });
  if (!all.length) return null;
  return (
    <Card title="Measurements" id="measurements">
      {error && <Problem>{error}</Problem>}
      {all.map(([name, now]) => (
        <div key={name}>
          <Facts rows={[[spelled(name), measured(now)]]} />
          {data?.channel === id && <MeasurementPlot name={name} now={now} past={data} />}
        </div>
      ))}
    </Card>
  );
}

export function BoardCard({ channel: { flags, counters } }: { channel: Seen }) {
  const rows = [
    ...Object.entries(flags).map(([name, up]): [string, string] => [
      spelled(name),
      up === null ? 'not known' : up ? 'yes' : 'no',
    ]),
    ...Object.entries(counters).map(([name, { total, lower_bound }]): [string, string] => [
      spelled(name),
      (lower_bound ? '≥ ' : '') + figure(total),
    ]),
  ];
  if (!rows.length) return null;
  return (
    <Card title="The board’s own" id="board">
      <Facts rows={rows} />
    </Card>
  );
}
