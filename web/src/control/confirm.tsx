// Shows what a command would write and whom it would disturb, before it is sent.
import { useEffect, useState } from 'preact/hooks';
import { ApiError, change, channelPath, withQuery } from '../api/client';
import type { Command, DryRun } from '../api/types';
import { nameOf } from '../state/channels';
import { Dialog } from '../ui/dialog';
import { useGet } from '../ui/hooks';
import { Status, Table } from '../ui/parts';
import { commandName, sentence, settingsText } from '../words/terms';
import type { Order } from './form';
import { ReviewForm } from './review';

const SIDES = { rx: 'Receiver', tx: 'Transmitter', both: 'Both' };

const FATES = {
  unsent: 'Nothing has been written yet.',
  sent: 'Sending…',
  unknown: 'Outcome unknown: the answer was lost. Asking the daemon…',
  lost: 'The command has not reached the daemon. It is safe to send it again.',
};

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

const Effects = ({ plan: { affected, writes } }: { plan: DryRun }) => (
  <>
    <h3>It disturbs</h3>
    {affected.length ? (
      <Table
        label="Affected channels"
        head={['Channel', 'Side', 'Why']}
        rows={affected.map((one) => [
          <>
            {nameOf(one.channel)} {one.protected && <Status tone="bad">On air</Status>}
          </>,
          SIDES[one.side],
          sentence(one.effect),
        ])}
      />
    ) : (
      <p>No channel.</p>
    )}
    <h3>It writes</h3>
    <Table
      label="Register writes"
      head={['Step', 'Offset', 'Value', 'Signals']}
      rows={writes.map(({ step, offset, value, signals, page, read_back }) => [
        sentence(step),
        <code>
          {offset}
          {page !== null && ` on page ${page}`}
        </code>,
        <code>
          {value ?? 'depends on a read'}
          {!read_back && ', not read back'}
        </code>,
        <code>
          {Object.entries(signals)
            .map(([name, level]) => `${name}=${level ?? '?'}`)
            .join(' ')}
        </code>,
      ])}
    />
  </>
);

export function Confirm(props: {
  order: Order;
  plan: DryRun;
  onSent: (command: Command) => void;
  onClose: () => void;
}) {
  const { channel, type, parameters, writes, needs_force, note, review } = props.plan;
  // If the answer is lost and the user presses again, the command still runs only once.
  const [key] = useState(newKey);
  const [fate, setFate] = useState<keyof typeof FATES>('unsent');
  const send = async () => {
    const body = { ...props.order, force: !!needs_force, review };
    const path = channelPath(channel, '/commands');
    setFate('sent');
    try {
      props.onSent(await change<Command>('POST', path, body, { 'Idempotency-Key': key }));
    } catch (error) {
      // These two are a proxy's, which may have passed the command on.
      const answered = error instanceof ApiError && ![502, 504].includes(error.status);
      setFate(answered ? 'unsent' : 'unknown');
      if (answered) throw error;
    }
  };
  // It only asks, and never sends again by itself. A command may also arrive late.
  const inDoubt = fate === 'unknown' || fate === 'lost';
  const { data } = useGet<{ commands: Command[] }>(
    inDoubt ? withQuery('commands', { key }) : null,
    { every: 1000 },
  );
  useEffect(() => {
    if (data?.commands[0]) props.onSent(data.commands[0]);
    else if (data && inDoubt) setFate('lost');
  }, [data]);
  return (
    <Dialog title={`${commandName(type)}: ${nameOf(channel)}`} onClose={props.onClose}>
      {/* It takes the first focus, so that a second Enter sends nothing. */}
      <p tabIndex={-1} autofocus>
        {settingsText(parameters).replace(/.$/, '$&. ')}
        <span class={inDoubt ? undefined : 'quiet'} role="status">
          {FATES[fate]}
        </span>
      </p>
      {note && <p class="hint">Note: {note}.</p>}
      {writes.length ? <Effects plan={props.plan} /> : <p>Nothing would change.</p>}
      <ReviewForm submit="Send" needsForce={needs_force} work={send} onClose={props.onClose} />
    </Dialog>
  );
}
