// One cable test: its progress, and then its certificate, which prints.
import { useState } from 'preact/hooks';
import { change } from '../api/client';
import type { CableTest } from '../api/types';
import { nameOf } from '../state/channels';
import { may, session } from '../state/live';
import { route } from '../state/route';
import { useGet } from '../ui/hooks';
import { ActionButton, Card, Facts, Loaded, Problem, Quiet, Status, When } from '../ui/parts';
import { CABLE_RESULTS, PROOFS, ratioText } from '../words/cables';
import { figure, sentence, spelled } from '../words/terms';
import { zoneName } from '../words/time';

const RESTORATIONS = { pending: 'Not yet', done: 'Yes', failed: 'No' };

const channelText = (id: string) => (nameOf(id) === id ? id : `${id}: ${nameOf(id)}`);
const countText = (count: number | null) => (count === null ? null : figure(count));

const Sheet = ({ test }: { test: CableTest }) => (
  <Card title={test.label ?? 'Unnamed cable'}>
    <p class="row" id="result" role="status">
      <Status tone={CABLE_RESULTS[test.result]}>{spelled(test.result)}</Status>
      <span>{sentence(test.detail ?? '')}</span>
      {test.simulated && <span class="chip">Simulated board</span>}
    </p>
    {test.result === 'running' && (
      <progress aria-label="Time counted" value={test.counted_ms} max={test.duration_ms} />
    )}
    <Problem>{test.restoration_detail && `Not restored: ${test.restoration_detail}.`}</Problem>
    <Facts
      rows={[
        [
          'Bit error ratio',
          ratioText(test.ber_upper_bound) +
            (test.bits ? `, at ${test.confidence * 100}% confidence` : ''),
        ],
        ['Site', session.value?.site],
        ['From', channelText(test.transmitter)],
        ['To', channelText(test.receiver)],
        ['Signal', test.format && `The checkfield, as ${test.format} on ${test.standard}`],
        ['Counted for', `${figure(test.counted_ms / 1000)} s`],
        ['Bits checked', countText(test.bits)],
        ['Errors', countText(test.errors)],
        ['Losses of lock', countText(test.lock_losses)],
        ['Path check', PROOFS[test.proof]],
        ['Began', <When time={test.started_at} />],
        ['Ended', test.finished_at && <When time={test.finished_at} />],
        ['Time zone', zoneName()],
        ['By', test.by + (test.force ? ', forced' : '')],
        ['Settings restored', RESTORATIONS[test.restoration]],
        ['Test', <code>{test.id}</code>],
      ]}
    />
    <Quiet>
      Only the bits of the active picture are counted. The ratio takes errors to be independent, and
      each counted error to be one wrong bit. A pass needs no error and no loss of lock.
    </Quiet>
  </Card>
);

export function Certificate() {
  const path = `cable-tests/${encodeURIComponent(route.value.parts[0] ?? '')}`;
  const [ended, setEnded] = useState(false);
  const found = useGet<CableTest>(path, { every: ended ? undefined : 500 });
  const test = found.data;
  if (test && test.restoration !== 'pending' && !ended) setEnded(true);
  const waits = test?.restoration === 'pending' && !!test.restoration_detail;
  return (
    <div class="page" id="certificate">
      <div class="tools">
        <h1>SDI cable test certificate</h1>
        {test && test.result !== 'running' && (
          <button type="button" onClick={() => print()}>
            Print
          </button>
        )}
        {may('control') && (test?.result === 'running' || waits) && (
          <ActionButton work={() => change('POST', `${path}/cancel`)}>
            {waits ? 'Stop waiting to restore' : 'Cancel the test'}
          </ActionButton>
        )}
      </div>
      <Loaded from={found}>{(data) => <Sheet test={data} />}</Loaded>
    </div>
  );
}
