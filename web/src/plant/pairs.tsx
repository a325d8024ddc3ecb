// Each main and its backup.
import type { Pair } from '../api/types';
import { useGet } from '../ui/hooks';
import { Card, ChannelLink, Loaded, Quiet, Status, Table } from '../ui/parts';
import type { Tone } from '../words/terms';

const STATES: Record<Pair['state'], [Tone, string]> = {
  ok: ['good', 'Both up'],
  degraded: ['warn', 'No redundancy'],
  lost: ['bad', 'Lost'],
  cannot_tell: ['lost', 'Cannot tell'],
};

function PairState({ pair }: { pair: Pair }) {
  const [tone, words] = STATES[pair.state];
  if (pair.formats_differ) return <Status tone="warn">Formats differ</Status>;
  if (!pair.required && pair.state !== 'ok')
    return <Status tone="idle">{words}, not required now</Status>;
  return <Status tone={tone}>{words}</Status>;
}

const Leg = ({ leg: { channel, up, format } }: { leg: Pair['main'] }) => (
  <>
    <ChannelLink id={channel} />{' '}
    <span class="quiet">{up ? (format ?? 'up') : up === null ? 'not seen' : 'down'}</span>
  </>
);

export function Pairs() {
  const found = useGet<{ pairs: Pair[] }>('pairs', {
    on: ({ type }) => /^(lock|state|format|device|channel)_/.test(type),
    every: 2000,
  });
  return (
    <Card title="Main and backup" id="pairs">
      <Loaded from={found}>
        {({ pairs }) =>
          pairs.length ? (
            <Table
              label="Pairs"
              head={['Pair', 'State', 'Main', 'Backup']}
              rows={pairs.map((pair) => [
                pair.name,
                <PairState pair={pair} />,
                <Leg leg={pair.main} />,
                <Leg leg={pair.backup} />,
              ])}
            />
          ) : (
            <Quiet>The configuration has no [pair].</Quiet>
          )
        }
      </Loaded>
    </Card>
  );
}
