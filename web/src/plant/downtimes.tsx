// Planned downtime: what is booked, the last month's, and the form that books more.
import { change } from '../api/client';
import type { Downtime } from '../api/types';
import { entries } from '../state/channels';
import { may } from '../state/live';
import { now } from '../state/clock';
import { useGet } from '../ui/hooks';
import {
  ActionButton,
  Card,
  ChannelLink,
  Form,
  Loaded,
  Quiet,
  Table,
  When,
  fieldText,
} from '../ui/parts';
import { distinct } from '../wall/arrange';
import { fromCivil, iso, zoneName } from '../words/time';

function downtimeIn(fields: FormData) {
  const [, kind = '', id] = /^(\w+):(.*)/.exec(fieldText(fields, 'target')) ?? [];
  const [from, until] = ['from', 'until'].map((name) => fromCivil(fieldText(fields, name)));
  return {
    [kind]: id,
    from: from ? iso(from) : undefined,
    until: until ? iso(until) : undefined,
    note: fieldText(fields, 'note') || undefined,
  };
}

const Booking = ({ onBooked }: { onBooked: () => void }) => (
  <Form
    submit="Book"
    work={(fields) => change('POST', 'downtimes', downtimeIn(fields)).then(onBooked)}
  >
    <select name="target" aria-label="What will be down" required>
      <option value="">Channel or group…</option>
      {distinct(entries.value, ({ groups }) => groups).map((group) => (
        <option value={`group:${group}`}>Group {group}</option>
      ))}
      {entries.value.map(({ id, channel }) => (
        <option value={`channel:${id}`}>{channel.peek().name}</option>
      ))}
    </select>
    <label class="field">
      From, if not now <input name="from" type="datetime-local" />
    </label>
    <label class="field">
      Until ({zoneName()}) <input name="until" type="datetime-local" required />
    </label>
    <input name="note" aria-label="Why it will be down" placeholder="Why" />
  </Form>
);

function Ending({ downtime, onEnded }: { downtime: Downtime; onEnded: () => void }) {
  if (Date.parse(downtime.until) <= now.value) return <>Ended</>;
  const begun = Date.parse(downtime.from) <= Math.max(now.value, Date.parse(downtime.entered_at));
  if (!may('operate')) return <>{begun ? 'Under way' : 'Booked'}</>;
  return (
    <ActionButton work={() => change('DELETE', `downtimes/${downtime.id}`).then(onEnded)}>
      {begun ? 'End now' : 'Cancel'}
    </ActionButton>
  );
}

/** With `of`, only that channel's, and nothing where it has none. */
export function Downtimes({ of }: { of?: { id: string; groups: string[] } }) {
  const found = useGet<{ downtimes: Downtime[] }>(of ? 'downtimes' : 'downtimes?from=-31d', {
    on: ({ type }) => type === 'downtime_changed',
    every: 30_000,
  });
  const shown = (found.data?.downtimes ?? []).filter(
    ({ channel, group }) =>
      !of ||
      channel === of.id ||
      of.groups.some((own) => own.toLowerCase() === group?.toLowerCase()),
  );
  if (of && !shown.length) return null;
  const row = (downtime: Downtime) => [
    downtime.channel ? <ChannelLink id={downtime.channel} /> : `Group ${downtime.group}`,
    <>
      <When time={downtime.from} /> to <When time={downtime.until} />
    </>,
    downtime.by +
      (downtime.after_the_fact ? ', after the fact' : '') +
      (downtime.note ? `: ${downtime.note}` : ''),
    <Ending key={downtime.id} downtime={downtime} onEnded={found.reload} />,
  ];
  return (
    <Card title="Planned downtime" id="downtimes">
      {!of && may('operate') && <Booking onBooked={found.reload} />}
      <Loaded from={found}>
        {() =>
          shown.length ? (
            <Table
              label="Planned downtime"
              head={['What', 'When', 'Who', 'State']}
              rows={shown.reverse().map(row)}
            />
          ) : (
            <Quiet>None is booked, and there was none in the last month.</Quiet>
          )
        }
      </Loaded>
    </Card>
  );
}
