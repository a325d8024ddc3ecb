// Windows in which a channel's or a group's alarms are told to nobody.
import { change, onEach } from '../api/client';
import { type Daemon, daemonOf, daemons, hasPeers } from '../api/daemon';
import type { Silence } from '../api/types';
import { entries, nameOf } from '../state/channels';
import { daemonTime, skewOf } from '../state/clock';
import { may } from '../state/live';
import { useGetEach } from '../ui/each-daemon';
import {
  ActionButton,
  Card,
  ChannelLink,
  Form,
  Loaded,
  Problem,
  Quiet,
  Table,
  When,
  fieldText,
} from '../ui/parts';
import { type SteadyRow, useSteady } from '../ui/steady';
import { distinct, ownersOfGroup } from '../wall/arrange';
import { DAY, HOUR, MINUTE, fromCivil, iso } from '../words/time';

const LENGTHS = [
  [30 * MINUTE, '30 minutes'],
  [2 * HOUR, '2 hours'],
  [8 * HOUR, '8 hours'],
  [DAY, 'A day'],
  [7 * DAY, 'A week'],
] as const;

/** A group is silenced on each daemon that has channels in it. */
function silence(fields: FormData) {
  const [, kind = '', id = ''] = /^(\w+):(.*)/.exec(fieldText(fields, 'target')) ?? [];
  const from = fromCivil(fieldText(fields, 'from'));
  const owners = kind === 'group' ? ownersOfGroup(entries.value, id) : [daemonOf(id)];
  return onEach(owners, (daemon) => {
    const body = {
      [kind]: id,
      from: from ? iso(from) : undefined,
      until: iso((from || daemonTime() + skewOf(daemon)) + Number(fields.get('length'))),
      note: fieldText(fields, 'note') || undefined,
    };
    return change('POST', 'silences', body, {}, daemon);
  });
}

const NewSilence = ({ onAdded }: { onAdded: () => void }) => (
  <Form submit="Silence" work={(fields) => silence(fields).then(onAdded)}>
    <select name="target" aria-label="What to silence" required>
      <option value="">Channel or group…</option>
      {distinct(entries.value, ({ groups }) => groups).map((group) => (
        <option value={`group:${group}`}>Group {group}</option>
      ))}
      {entries.value.map(({ id }) => (
        <option value={`channel:${id}`}>{nameOf(id)}</option>
      ))}
    </select>
    <select name="length" aria-label="For how long">
      {LENGTHS.map(([ms, words]) => (
        <option value={ms}>{words}</option>
      ))}
    </select>
    <label class="field">
      From, if not now <input name="from" type="datetime-local" />
    </label>
    <input name="note" aria-label="Why it is silenced" placeholder="Why (optional)" />
  </Form>
);

export function Silences() {
  const found = useGetEach<{ silences: Silence[] }>('silences', {
    on: ({ type }) => type === 'silence_changed',
    every: 10_000,
  });
  const all = found.data?.flatMap(([daemon, { silences }]) =>
    silences.map((one) => ({ ...one, daemon })),
  );
  const { rows, area } = useSteady(all ?? [], ({ id, daemon }) => daemon.qualify(id));
  const mayAny = daemons.value.some((daemon) => may('operate', daemon));
  const row = ({
    key,
    item: { id, daemon, channel, group, from, until, by, note },
    gone,
  }: SteadyRow<Silence & { daemon: Daemon }>) => [
    channel ? (
      <ChannelLink id={channel} />
    ) : (
      `Group ${group}${hasPeers.value ? ` · ${daemon.name.value}` : ''}`
    ),
    <>
      <When time={from} /> to <When time={until} />
    </>,
    by + (note ? `: ${note}` : ''),
    gone ? (
      <button type="button" disabled>
        Ended
      </button>
    ) : (
      may('operate', daemon) && (
        <ActionButton
          key={key}
          work={() => change('DELETE', `silences/${id}`, undefined, {}, daemon).then(found.reload)}
        >
          End
        </ActionButton>
      )
    ),
  ];
  return (
    <Card title="Silences" id="silences">
      <Problem>{found.missing}</Problem>
      <div {...area}>
        <Loaded from={found}>
          {() =>
            rows.length ? (
              <Table
                label="Silences"
                head={['What', 'When', 'Who', mayAny ? 'End' : '']}
                rows={rows.map(row)}
              />
            ) : (
              <Quiet>Nothing is silenced.</Quiet>
            )
          }
        </Loaded>
      </div>
      {mayAny && <NewSilence onAdded={found.reload} />}
    </Card>
  );
}
