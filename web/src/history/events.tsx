// The stored events, a page at a time.
import { type Query, withQuery } from '../api/client';
import type { EventPage, EventTypes } from '../api/types';
import { entries } from '../state/channels';
import { href, route, setQuery } from '../state/route';
import { EventList } from '../ui/events';
import { useGet } from '../ui/hooks';
import { Loaded, Select } from '../ui/parts';
import { TimeInput } from '../ui/time-input';
import { spelled } from '../words/terms';

const PAGE = 100;
const KIND_NAMES: Partial<Record<string, string>> = {
  audit: 'Audit trail',
  system: 'Devices and daemon',
};

/** A filter that is no whole kind, as from a link, is a choice too. */
function kindChoices(types: EventTypes['event_types'], chosen = ''): [string, string][] {
  const kinds = [...new Set(types.map(({ kind }) => kind))].map((kind): [string, string] => [
    types
      .filter((one) => one.kind === kind)
      .map(({ type }) => type)
      .join(),
    KIND_NAMES[kind] ?? spelled(kind),
  ]);
  const choices: [string, string][] = [['', 'All'], ...kinds];
  if (!choices.some(([value]) => value === chosen))
    choices.push([chosen, chosen.split(',').map(spelled).join(', ')]);
  return choices;
}

export function Events() {
  const { query } = route.value;
  const { channel, type, to, cursor, after } = query;
  const types = useGet<EventTypes>('event-types').data?.event_types ?? [];
  const page = useGet<EventPage>(
    withQuery('events', {
      channel,
      type,
      to,
      cursor,
      after,
      limit: PAGE,
      include: channel && 'unobserved',
    }),
    { on: () => !cursor && !after && !to, spacing: 1000, keep: true },
  );
  const choose = (name: string) => (value: string) =>
    setQuery({ [name]: value, cursor: null, after: null });
  const turn = (paging: Query) => href(['events'], { channel, type, to, ...paging });
  const names = entries.value.map(({ id, channel }): [string, string] => [id, channel.peek().name]);
  if (channel && !names.some(([id]) => id === channel)) names.push([channel, channel]);
  return (
    <div class="page narrow">
      <div class="tools">
        <h1>Events</h1>
        <Select
          label="Channel"
          value={channel}
          choices={[['', 'All'], ...names]}
          onPick={choose('channel')}
        />
        <Select
          label="Kind"
          value={type}
          choices={kindChoices(types, type)}
          onPick={choose('type')}
        />
        <TimeInput label="Before" value={to} onPick={choose('to')} />
      </div>
      <div class="card" id="events">
        <Loaded from={page}>
          {({ events, unobserved, next }) => (
            <>
              <EventList events={events} unobserved={unobserved} />
              <p class="row">
                {(cursor || after) && <a href={turn({})}>Newest</a>}
                {(cursor || after || to) && events[0]?.id && events[0].id !== Number(after) && (
                  <a href={turn({ after: events[0].id, to: null })}>Newer</a>
                )}
                {next && <a href={turn({ cursor: next })}>Older</a>}
              </p>
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}
