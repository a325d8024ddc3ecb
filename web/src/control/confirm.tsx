// Shows what a command would write and whom it would disturb, before it is sent.
import { useState } from 'preact/hooks';
import { change, channelPath } from '../api/client';
import type { Command, DryRun } from '../api/types';
import { nameOf } from '../state/channels';
import { Dialog } from '../ui/dialog';
import { Form, Status, Table } from '../ui/parts';
import { commandName, sentence, settingsText } from '../words/terms';
import type { Order } from './form';

const SIDES = { rx: 'Receiver', tx: 'Transmitter', both: 'Both' };

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

export function Confirm(props: {
  order: Order;
  plan: DryRun;
  onSent: (command: Command) => void;
  onClose: () => void;
}) {
  const { channel, type, parameters, writes, affected, needs_force, note } = props.plan;
  // If the answer is lost and the user presses again, the command still runs only once.
  const [key] = useState(newKey);
  const send = async () => {
    const body = { ...props.order, force: !!needs_force };
    const path = channelPath(channel, '/commands');
    props.onSent(await change<Command>('POST', path, body, { 'Idempotency-Key': key }));
  };
  return (
    <Dialog title={`${commandName(type)}: ${nameOf(channel)}`} onClose={props.onClose}>
      {/* It takes the first focus, so that a second Enter sends nothing. */}
      <p tabIndex={-1} autofocus>
        {settingsText(parameters).replace(/.$/, '$&. ')}
        <span class="quiet">Nothing has been written yet.</span>
      </p>
      {note && <p class="hint">Note: {note}.</p>}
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
        <p>No signal.</p>
      )}
      <h3>It writes</h3>
      <Table
        label="Register writes"
        head={['Step', 'Offset', 'Value', 'Signals']}
        rows={writes.map(({ step, offset, value, signals }) => [
          sentence(step),
          <code>{offset}</code>,
          <code>{value ?? 'depends on a read'}</code>,
          <code>
            {Object.entries(signals)
              .map(([name, level]) => `${name}=${level ?? '?'}`)
              .join(' ')}
          </code>,
        ])}
      />
      <Form submit="Send" keep work={send}>
        {needs_force && (
          <label class="field wide hint">
            <input type="checkbox" required /> Force it, although {needs_force}.
          </label>
        )}
        <button type="button" onClick={props.onClose}>
          Cancel
        </button>
      </Form>
    </Dialog>
  );
}
