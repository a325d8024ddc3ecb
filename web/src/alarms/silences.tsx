// Windows in which a channel's or a group's alarms are told to nobody.
import { change } from '../api/client';
import type { Silence } from '../api/types';
import { entries } from '../state/channels';
import { daemonTime } from '../state/clock';
import { may } from '../state/live';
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
import { type SteadyRow, useSteady } from '../ui/steady';
import { distinct } from '../wall/arrange';
import { DAY, HOUR, MINUTE, fromCivil, iso } from '../words/time';

const LENGTHS = [
  [30 * MINUTE, '30 minutes'],
  [2 * HOUR, '2 hours'],
  [8 * HOUR, '8 hours'],
  [DAY, 'A day'],
  [7 * DAY, 'A week'],
] as const;

function silenceIn(fields: FormData) {
  const [, kind = '', id] = /^(\w+):(.*)/.exec(fieldText(fields, 'target')) ?? [];
  const from = fromCivil(fieldText(fields, 'from'));
  return {
    [kind]: id,
    from: from ? iso(from) : undefined,
    until: iso((from || daemonTime()) + Number(fields.get('length'))),
    note: fieldText(fields, 'note') || undefined,
  };
}

const NewSilence = ({ onAdded }: { onAdded: () => void }) => (
  <Form
    submit="Silence"
    work={(fields) => change('POST', 'silences', silenceIn(fields)).then(onAdded)}
  >
    <select name="target" aria-label="What to silence" required>
      <option value="">Channel or group…</option>
      {distinct(entries.value, ({ groups }) => groups).map((group) => (
        <option value={`group:${group}`}>Group {group}</option>
      ))}
      {entries.value.map(({ id, channel }) => (
        <option value={`channel:${id}`}>{channel.peek().name}</option>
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
  const found = useGet<{ silences: Silence[] }>('silences', {
    on: ({ type }) => type === 'silence_changed',
    every: 10_000,
  });
  const { rows, area } = useSteady(found.data?.silences ?? [], ({ id }) => String(id));
  const row = ({
    item: { id, channel, group, from, until, by, note },
    gone,
  }: SteadyRow<Silence>) => [
    channel ? <ChannelLink id={channel} /> : `Group ${group}`,
    <>
      <When time={from} /> to <When time={until} />
    </>,
    by + (note ? `: ${note}` : ''),
    gone ? (
      <button type="button" disabled>
        Ended
      </button>
    ) : (
      may('operate') && (
        <ActionButton key={id} work={() => change('DELETE', `silences/${id}`).then(found.reload)}>
          End
        </ActionButton>
      )
    ),
  ];
  return (
    <Card title="Silences" id="silences">
      <div {...area}>
        <Loaded from={found}>
          {() =>
            rows.length ? (
              <Table
                label="Silences"
                head={['What', 'When', 'Who', may('operate') ? 'End' : '']}
                rows={rows.map(row)}
              />
            ) : (
              <Quiet>Nothing is silenced.</Quiet>
            )
          }
        </Loaded>
      </div>
      {may('operate') && <NewSilence onAdded={found.reload} />}
    </Card>
  );
}
