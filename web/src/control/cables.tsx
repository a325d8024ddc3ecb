// Starts a cable test, and lists those before it.
import { useState } from 'preact/hooks';
import { change, withQuery } from '../api/client';
import type { CablePlan, CableTest } from '../api/types';
import { type Seen, entries, nameOf } from '../state/channels';
import { may } from '../state/live';
import { href, route } from '../state/route';
import { Dialog } from '../ui/dialog';
import { useGet } from '../ui/hooks';
import { Card, Facts, Form, Loaded, Quiet, Status, Table, When, fieldText } from '../ui/parts';
import { CABLE_RESULTS, PROOFS, ratioText } from '../words/cables';
import { commandName, settingsText, spelled } from '../words/terms';
import { exactDuration } from '../words/time';
import { ReviewForm } from './review';

const PAGE = 100;

interface Order {
  transmitter: string;
  receiver: string;
  duration_ms: number;
  format?: string;
  label: string;
}

export const canSendCheckfield = ({ commands }: Seen) => commands.includes('set_tx_pattern');

function Review({ order, plan, onClose }: { order: Order; plan: CablePlan; onClose: () => void }) {
  const start = async () => {
    const body = { ...order, force: !!plan.needs_force };
    location.hash = href([
      'certificate',
      (await change<CableTest>('POST', 'cable-tests', body)).id,
    ]);
  };
  return (
    <Dialog
      title={`Test the cable from ${nameOf(order.transmitter)} to ${nameOf(order.receiver)}`}
      onClose={onClose}
    >
      {/* It takes the first focus, so that a second Enter starts nothing. */}
      <p tabIndex={-1} autofocus>
        The checkfield takes the place of the picture for {exactDuration(order.duration_ms)}. Both
        channels then get their settings back. Nothing has been written yet.
      </p>
      <Facts
        rows={[
          ['Format', plan.format],
          ['Bit error ratio, if it passes', ratioText(plan.ber_upper_bound)],
          ['Path check', PROOFS[plan.proof]],
        ]}
      />
      <Table
        label="Commands that set the test up"
        head={['Channel', 'Command', 'From', 'To']}
        rows={plan.commands.map(({ channel, type, before, after }) => [
          nameOf(channel),
          commandName(type),
          settingsText(before),
          settingsText(after),
        ])}
      />
      <ReviewForm submit="Start" needsForce={plan.needs_force} work={start} onClose={onClose} />
    </Dialog>
  );
}

const ChannelChoice = (props: { label: string; name: string; among: Seen[] }) => (
  <label class="field">
    {props.label}
    <select name={props.name} required>
      <option value="">Choose…</option>
      {props.among.map(({ id, name }) => (
        <option key={id} value={id} {...{ defaultSelected: id === route.peek().query[props.name] }}>
          {name}
        </option>
      ))}
    </select>
  </label>
);

function NewTest() {
  const [pending, setPending] = useState<{ order: Order; plan: CablePlan }>();
  const channels = entries.value.map(({ channel }) => channel.peek());
  const review = async (fields: FormData) => {
    const order = {
      transmitter: fieldText(fields, 'transmitter'),
      receiver: fieldText(fields, 'receiver'),
      duration_ms: Math.round(Number(fieldText(fields, 'seconds')) * 1000),
      format: fieldText(fields, 'format') || undefined,
      label: fieldText(fields, 'label'),
    };
    const plan = await change<CablePlan>('POST', 'cable-tests', { ...order, dry_run: true });
    setPending({ order, plan });
  };
  if (!may('control')) return <Quiet>A test needs a token with the role control.</Quiet>;
  if (!channels.some(canSendCheckfield))
    return <Quiet>No channel can be told to send a test pattern.</Quiet>;
  return (
    <>
      <Form submit="Review and start" keep work={review}>
        <ChannelChoice
          label="Transmitter"
          name="transmitter"
          among={channels.filter(canSendCheckfield)}
        />
        <ChannelChoice
          label="Receiver"
          name="receiver"
          among={channels.filter(({ direction }) => direction !== 'tx')}
        />
        <label class="field">
          Seconds
          <input
            name="seconds"
            type="number"
            min="0.1"
            max="86400"
            step="any"
            defaultValue="60"
            required
          />
        </label>
        <label class="field">
          Format
          <input name="format" placeholder="As it is now" />
        </label>
        <label class="field">
          Cable
          <input name="label" placeholder="Its name or number" />
        </label>
      </Form>
      {pending && <Review {...pending} onClose={() => setPending(undefined)} />}
    </>
  );
}

const testRow = (test: CableTest) => [
  <a href={href(['certificate', test.id])}>
    <When time={test.started_at} />
  </a>,
  test.label,
  nameOf(test.transmitter),
  nameOf(test.receiver),
  test.format,
  <>
    <Status tone={CABLE_RESULTS[test.result]}>{spelled(test.result)}</Status>{' '}
    {test.restoration_detail && <span class="chip">Not restored</span>}
  </>,
  ratioText(test.ber_upper_bound),
  test.by,
];

export function Cables() {
  const { to } = route.value.query;
  const found = useGet<{ cable_tests: CableTest[] }>(
    withQuery('cable-tests', { to, limit: PAGE }),
    {
      on: ({ type }) => type === 'cable_test',
    },
  );
  const last = found.data?.cable_tests[PAGE - 1];
  return (
    <div class="page" id="cables">
      <h1>Cables</h1>
      <Card title="Test a cable">
        <NewTest />
      </Card>
      <Card title="Certificates">
        <Loaded from={found}>
          {({ cable_tests }) =>
            cable_tests.length ? (
              <Table
                label="Cable tests"
                head={['Began', 'Cable', 'From', 'To', 'Format', 'Result', 'Bit error ratio', 'By']}
                rows={cable_tests.map(testRow)}
              />
            ) : (
              <Quiet>No cable has been tested.</Quiet>
            )
          }
        </Loaded>
        {last && <a href={href(['cables'], { to: last.started_at })}>Older</a>}
      </Card>
    </div>
  );
}
