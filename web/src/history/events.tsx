// The stored events, a page at a time.
import { withQuery } from '../api/client';
import type { EventPage } from '../api/types';
import { entries } from '../state/channels';
import { href, route, setQuery } from '../state/route';
import { EventList } from '../ui/events';
import { useGet } from '../ui/hooks';
import { Loaded, Select } from '../ui/parts';
import { TimeInput } from '../ui/time-input';

const KINDS: [string, string][] = [
  ['', 'All'],
  ['lock_lost,lock_acquired,state_changed', 'Lock'],
  ['format_changed,vpid_changed', 'Format'],
  ['crc_errors,edh_errors,trs_errors,anc_errors', 'Errors'],
  ['alarm_raised,alarm_cleared,alarm_acknowledged,silence_changed', 'Alarms'],
  ['command,channel_changed', 'Audit trail'],
  ['note', 'Notes'],
  [
    'device_unreachable,device_recovered,daemon_started,daemon_stopped,gap,config_reloaded,config_rejected',
    'Devices and daemon',
  ],
];

export function Events() {
  const { query } = route.value;
  const { channel, type, to, cursor } = query;
  const page = useGet<EventPage>(
    withQuery('events', {
      channel,
      type,
      to,
      cursor,
      limit: 100,
      include: channel && 'unobserved',
    }),
    { on: () => !cursor && !to, rest: 1000 },
  );
  const choose = (name: string) => (value: string) => setQuery({ [name]: value, cursor: null });
  const names = entries.value.map(({ id, channel }): [string, string] => [id, channel.peek().name]);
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
        <Select label="Kind" value={type} choices={KINDS} onPick={choose('type')} />
        <TimeInput label="Before" value={to} onPick={choose('to')} />
      </div>
      <div class="card" id="events">
        <Loaded from={page}>
          {({ events, unobserved, next }) => (
            <>
              <EventList events={events} unobserved={unobserved} />
              <p class="row">
                {cursor && <a href={href(['events'], { ...query, cursor: null })}>Newest</a>}
                {next && <a href={href(['events'], { ...query, cursor: next })}>Older</a>}
              </p>
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}
