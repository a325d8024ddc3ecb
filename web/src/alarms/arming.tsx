// Arming and disarming whole groups. A single channel is armed on its own page.
import { change } from '../api/client';
import type { Channel } from '../api/types';
import { entries, fetchChannels, listings } from '../state/channels';
import { may } from '../state/live';

import { Card, ChannelLink, Form, Quiet, Table, fieldText } from '../ui/parts';
import { distinct } from '../wall/arrange';

const MAX_NAMED = 20;

const WATCHES = {
  required: 'Armed',
  optional: 'Optional: no signal is no fault',
  off: 'Disarmed',
};

/** It waits for its button, or an arrow key alone could disarm a group. */
export function WatchChoice(props: {
  of: string;
  /** Undefined if a group's channels differ. */
  watch?: Channel['watch'];
  set: (watch: string) => Promise<unknown>;
}) {
  if (!may('operate')) return <>{props.watch ? WATCHES[props.watch] : 'Mixed'}</>;
  return (
    <Form
      key={props.watch}
      submit="Apply"
      keep
      work={(fields) => props.set(fieldText(fields, 'watch'))}
    >
      <select name="watch" aria-label={`Watch of ${props.of}`} required>
        {!props.watch && <option value="">Mixed</option>}
        {Object.entries(WATCHES).map(([watch, words]) => (
          <option value={watch} selected={watch === props.watch}>
            {words}
          </option>
        ))}
      </select>
    </Form>
  );
}

export function Arming() {
  void listings.value;
  const channels = entries.value.map(({ channel }) => channel.peek());
  const groups = distinct(entries.value, (channel) => channel.groups);
  const disarmed = channels.filter(({ watch }) => watch === 'off');

  function row(group: string) {
    const watches = channels.filter((one) => one.groups.includes(group)).map(({ watch }) => watch);
    const path = `groups/${encodeURIComponent(group)}`;
    return [
      group,
      watches.length,
      <WatchChoice
        of={group}
        watch={new Set(watches).size === 1 ? watches[0] : undefined}
        set={(watch) => change('PATCH', path, { watch }).then(fetchChannels)}
      />,
    ];
  }

  return (
    <Card title="Armed and disarmed" id="arming">
      {groups.length > 0 && (
        <Table label="Groups" head={['Group', 'Channels', 'Watch']} rows={groups.map(row)} />
      )}

      {disarmed.length ? (
        <p class="row">
          Disarmed:
          {disarmed.slice(0, MAX_NAMED).map(({ id }) => (
            <ChannelLink id={id} />
          ))}
          {disarmed.length > MAX_NAMED && `and ${disarmed.length - MAX_NAMED} more`}
        </p>
      ) : (
        <Quiet>No channel is disarmed.</Quiet>
      )}
    </Card>
  );
}
