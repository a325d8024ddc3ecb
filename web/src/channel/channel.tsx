// One channel: its signal, its controls and its raw signals.
import { useEffect } from 'preact/hooks';
import { IncidentList } from '../alarms/incidents';
import { withQuery } from '../api/client';
import type { EventPage } from '../api/types';
import { Control } from '../control/control';
import { Downtimes } from '../plant/downtimes';
import { alarmsOf } from '../state/alarms';
import { type Entry, entryOf, fetchChannel } from '../state/channels';
import { href, route } from '../state/route';
import { EventList } from '../ui/events';
import { useGet } from '../ui/hooks';
import { Card, Loaded, Problem, Status } from '../ui/parts';
import { Picture } from '../ui/picture';
import { liveFace } from '../wall/face';
import { Age } from '../wall/tile';
import { AudioCard, DataCard } from './content';
import { ErrorsCard } from './errors';
import { BoardCard, MeasurementsCard } from './extras';
import { CountsCard, FormatCard, LinkCard, TransmitterCard } from './facts';
import { FaultsCard } from './faults';
import { LockCard } from './ladder';
import { RawSignals } from './signals';
import { NotesCard, WatchCard } from './watching';

const TABS = [
  ['', 'Signal'],
  ['control', 'Control'],
  ['raw', 'Raw signals'],
] as const;

function EventsCard({ id }: { id: string }) {
  const found = useGet<EventPage>(
    withQuery('events', { channel: id, limit: 15, include: 'unobserved' }),
    {
      on: (event) => event.channel === id || event.type === 'polls_resumed',
    },
  );
  return (
    <Card title="Events" id="events" tools={<a href={href(['events'], { channel: id })}>All</a>}>
      <Loaded from={found}>{(page) => <EventList {...page} nameless />}</Loaded>
    </Card>
  );
}

function Overview({ entry }: { entry: Entry }) {
  const { id } = entry;
  const channel = entry.channel.value;
  const alarms = alarmsOf(channel);
  return (
    <div class="columns three">
      <div class="stack">
        <LockCard channel={channel} />
        <FormatCard channel={channel} />
        <AudioCard channel={channel} />
        <DataCard channel={channel} />
        {channel.leg && <LinkCard id={channel.leg.link} />}
        <TransmitterCard channel={channel} />
        <NotesCard id={id} />
      </div>
      <div class="stack">
        <ErrorsCard id={id} />
        <Card title="Alarms">
          <IncidentList alarms={alarms} each />
        </Card>
        <Downtimes of={channel} />
        <MeasurementsCard channel={channel} />
        <EventsCard id={id} />
      </div>
      <div class="stack">
        <FaultsCard channel={channel} />
        {liveFace(entry).value.hasPicture && <Picture id={id} />}
        <CountsCard channel={channel} />
        <BoardCard channel={channel} />
        <WatchCard channel={channel} />
      </div>
    </div>
  );
}

function Heading({ entry, tab }: { entry: Entry; tab: string }) {
  const { name, tone, label, format, link, note, flags } = liveFace(entry).value;
  return (
    <div class="heading">
      <h1 id="detail-title">{name}</h1>
      <p id="verdict" class="row">
        <Status tone={tone}>{label}</Status>
        <span class="quiet">
          <Age entry={entry} />
        </span>
        <span>{`${format} ${link}`}</span>
        {entry.channel.value.maintenance ? (
          <a href={href(['channel', entry.id, 'control'])}>{note}</a>
        ) : (
          <span>{note}</span>
        )}
        {flags && <span class="chip">{flags}</span>}
      </p>
      <nav aria-label="Parts of the channel">
        {TABS.map(([part, words]) => (
          <a
            href={href(['channel', entry.id, part].filter(Boolean))}
            aria-current={part === tab ? 'page' : undefined}
          >
            {words}
          </a>
        ))}
      </nav>
    </div>
  );
}

export function ChannelView() {
  const [id = '', tab = ''] = route.value.parts;
  const entry = entryOf(id);
  useEffect(() => {
    if (!entry) return undefined;
    // Stages of lock and settings change without an event. The stream tells of an outage.
    const refresh = () => fetchChannel(id).catch(() => {});
    const timer = setInterval(refresh, 1000);
    void refresh();
    return () => clearInterval(timer);
  }, [entry]);
  if (!entry) return <Problem>There is no channel “{id}”.</Problem>;
  return (
    <div class="page" id="detail">
      <Heading entry={entry} tab={tab} />
      {tab === 'control' && <Control entry={entry} />}
      {tab === 'raw' && <RawSignals id={id} />}
      {tab !== 'control' && tab !== 'raw' && <Overview entry={entry} />}
    </div>
  );
}
