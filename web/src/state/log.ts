// The latest events, and a way for views to hear of those that concern them.
import { signal } from '@preact/signals';
import { get } from '../api/client';
import type { Daemon, Owned } from '../api/daemon';
import type { ChannelEvent } from '../api/types';

const MAX_KEPT = 40;
// Nobody reads faster, and in a storm the tiles come first.
const SHOWN_EVERY_MS = 500;

export const latestEvents = signal<Owned<ChannelEvent>[]>([]);
export const listeners = new Set<(event: Owned<ChannelEvent>) => void>();
let kept: Owned<ChannelEvent>[] = [];
let showing = false;

function show() {
  showing = latestEvents.peek() !== kept;
  latestEvents.value = kept;
  if (showing) setTimeout(show, SHOWN_EVERY_MS);
}

const stamped = (daemon: Daemon, events: ChannelEvent[]) =>
  events.map((event) => Object.assign(event, { daemon }));

export function logEvents(daemon: Daemon, news: ChannelEvent[]) {
  const events = stamped(daemon, news);
  for (const event of events) for (const listener of listeners) listener(event);
  kept = [...events.toReversed(), ...kept].slice(0, MAX_KEPT);
  if (!showing) show();
}

export function forgetLog(daemon: Daemon) {
  latestEvents.value = kept = kept.filter((event) => event.daemon !== daemon);
}

/** Events that the stream has brought meanwhile stay, even if the disk does not have them. */
export async function fetchLog(daemon: Daemon) {
  const before = new Set(kept);
  const { events } = await get<{ events: ChannelEvent[] }>(`events?limit=${MAX_KEPT}`, daemon);
  const stored = new Set(events.map(({ id }) => id));
  const others = kept.filter((event) => event.daemon !== daemon);
  const newer = kept.filter(
    (event) => event.daemon === daemon && !before.has(event) && !stored.has(event.id),
  );
  const all = [...newer, ...stamped(daemon, events), ...others];
  if (others.length) all.sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  kept = all.slice(0, MAX_KEPT);
  if (!showing) show();
}
