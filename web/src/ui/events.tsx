// A list of events, newest first.
import { useMemo } from 'preact/hooks';
import { type Owned, hasPeers } from '../api/daemon';
import type { ChannelEvent, EventPage } from '../api/types';
import { ownerOf } from '../state/alarms';
import { zone } from '../state/preferences';
import { href } from '../state/route';
import { describe, notWatched } from '../words/events';
import { MINUTE, exactTime, iso, timeOfDay } from '../words/time';
import { ChannelLink, Quiet, Status } from './parts';

/** The timeline, around a moment. */
export const momentHref = (time: string) =>
  href(['timeline'], {
    from: iso(Date.parse(time) - MINUTE),
    to: iso(Date.parse(time) + MINUTE),
    at: time,
  });

/** For what is about no channel and no device. */
export const daemonName = (about: Owned<object>) =>
  hasPeers.value ? ownerOf(about).name.value : 'sdimon';

interface Style {
  /** Only the time of day. */
  brief?: boolean;
  /** They are all of one channel. */
  nameless?: boolean;
}

function Row({ event, brief, nameless }: { event: ChannelEvent } & Style) {
  return useMemo(() => {
    const [tone, words] = describe(event);
    return (
      <li>
        <a class="when" href={momentHref(event.time)} title="Show on the timeline">
          {(brief ? timeOfDay : exactTime)(event.time)}
        </a>
        {!nameless &&
          (event.channel ? (
            <ChannelLink id={event.channel} />
          ) : (
            <b>{event.device ?? daemonName(event)}</b>
          ))}
        <Status tone={tone}>{words}</Status>
      </li>
    );
  }, [event, zone.value]);
}

const Gap = ({ from, to }: { from: string; to: string }) => (
  <li class="gap">
    <Status tone="lost">{notWatched(from, to)}</Status>
  </li>
);

export function EventList({ events, unobserved = [], ...style }: Omit<EventPage, 'next'> & Style) {
  if (!events.length) return <Quiet>No events.</Quiet>;
  const rows = events.map((event) => (
    <Row key={ownerOf(event).qualify(event.id ?? event.time)} event={event} {...style} />
  ));
  for (const gap of unobserved.toReversed())
    rows.splice(
      events.filter(({ time }) => time >= gap.to).length,
      0,
      <Gap key={gap.from} {...gap} />,
    );
  return <ol class="events">{rows}</ol>;
}
