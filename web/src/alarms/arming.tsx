// Arming and disarming whole groups. A single channel is armed on its own page.
import { useState } from 'preact/hooks';
import { change, onEach } from '../api/client';
import { daemonOf } from '../api/daemon';
import { type Seen, entries, fetchChannels, listings, nameOf } from '../state/channels';
import { may } from '../state/live';
import { Dialog } from '../ui/dialog';
import { useFieldValue } from '../ui/hooks';
import { Card, ChannelLink, Form, Quiet, Table, fieldText } from '../ui/parts';
import { distinct, ownersOfGroup } from '../wall/arrange';

const MAX_NAMED = 20;

export const WATCHES = {
  required: 'Armed',
  optional: 'Optional: no signal is no fault',
  off: 'Disarmed',
};

const GROUP_CHOICES = {
  armed: 'Armed, each as it was set',
  off: 'Disarmed',
  required: 'Make each required',
  optional: 'Make each optional',
};

const named = (channels: Seen[]) =>
  channels
    .slice(0, MAX_NAMED)
    .map(({ id }) => nameOf(id))
    .join(', ') + (channels.length > MAX_NAMED ? ` and ${channels.length - MAX_NAMED} more` : '');

/** It waits for its button, or an arrow key alone could disarm a group. */
export function WatchChoice(props: {
  of: string;
  choices: Record<string, string>;
  value: string;
  channels: Seen[];
  set: (choice: string) => Promise<unknown>;
}) {
  const [asking, setAsking] = useState(false);
  const select = useFieldValue<HTMLSelectElement>(props.value);
  if (!props.channels.some(({ id }) => may('operate', daemonOf(id))))
    return <>{props.choices[props.value]}</>;
  const onAir = props.channels.filter((one) => one.protected && one.watch !== 'off');
  const close = () => setAsking(false);
  const apply = async (choice: string) =>
    choice === 'off' && onAir.length ? setAsking(true) : props.set(choice);
  return (
    <>
      <Form submit="Apply" keep work={(fields) => apply(fieldText(fields, 'watch'))}>
        <select ref={select} name="watch" aria-label={`Watch of ${props.of}`}>
          {Object.entries(props.choices).map(([choice, words]) => (
            <option value={choice}>{words}</option>
          ))}
        </select>
      </Form>
      {asking && (
        <Dialog title={`Disarm ${props.of}?`} onClose={close}>
          {/* It takes the first focus, so that a second Enter disarms nothing. */}
          <p tabIndex={-1} autofocus>
            On air: {named(onAir)}. While disarmed, no fault is recorded, and nobody is told of one.
          </p>
          <Form submit="Disarm" keep work={() => props.set('off').then(close)}>
            <button type="button" onClick={close}>
              Cancel
            </button>
          </Form>
        </Dialog>
      )}
    </>
  );
}

export function Arming() {
  void listings.value;
  const channels = entries.value.map(({ channel }) => channel.peek());
  const groups = distinct(entries.value, (channel) => channel.groups);
  const disarmed = channels.filter(({ watch }) => watch === 'off');

  function row(group: string) {
    const members = channels.filter((one) => one.groups.includes(group));
    const off = members.filter(({ watch }) => watch === 'off');
    const byGroup = off.some((one) =>
      one.disarmed_by.some((name) => name.toLowerCase() === group.toLowerCase()),
    );
    const bodyOf = (choice: string) =>
      ['armed', 'off'].includes(choice) ? { armed: choice === 'armed' } : { watch: choice };
    const path = `groups/${encodeURIComponent(group)}`;
    return [
      group,
      members.length + (off.length ? `, ${off.length} disarmed` : ''),
      <WatchChoice
        key={group}
        of={group}
        choices={GROUP_CHOICES}
        value={byGroup ? 'off' : 'armed'}
        channels={members}
        set={(choice) =>
          onEach(ownersOfGroup(entries.value, group), (daemon) =>
            change('PATCH', path, bodyOf(choice), {}, daemon).then(() => fetchChannels(daemon)),
          )
        }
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
