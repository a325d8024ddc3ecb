// Every channel as it is now. An event changes it at once, and its JSON follows to fill in the rest.
import { type Signal, batch, signal } from '@preact/signals';
import { ApiError, channelPath, get, send } from '../api/client';
import type { Channel, ChannelEvent } from '../api/types';
import { daemonTime, setClock } from './clock';

// A brief fault stays on its tile this long, so that somebody can see it.
const LINGER_MS = 10_000;
// How far an answer of the daemon's may be behind its events.
const ANSWER_LAG_MS = 300;
const FETCHED_AT_ONCE = 3;

/** What an event can tell of a channel, without its JSON. */
export type Seen = Omit<Channel, 'format'> & {
  format: (Pick<NonNullable<Channel['format']>, 'name'> & Partial<Channel['format']>) | null;
};

export interface Entry {
  id: string;
  channel: Signal<Seen>;
  /** What went wrong in the last few seconds. */
  lately: Signal<string>;
  latelyUntil: number;
  /** When its JSON was asked for. */
  asked: number;
}

export const entries = signal<Entry[]>([]);
/** Counts the fetches of the list, for what need not follow each event. */
export const listings = signal(0);
let byId = new Map<string, Entry>();
/** The last event that told a channel's state, and when it came: perhaps before the first list. */
const told = new Map<string, { event: ChannelEvent; at: number }>();
/** Channels whose JSON is behind. An event does not say all that is `urgent` to know. */
const behind = { urgent: new Set<string>(), other: new Set<string>() };

export const entryOf = (id: string) => (entries.value.length ? byId.get(id) : undefined);
export const nameOf = (id: string) => entryOf(id)?.channel.peek().name ?? id;

const TELLS_STATE = new Set([
  'lock_lost',
  'lock_acquired',
  'state_changed',
  'format_changed',
  'device_unreachable',
  'device_recovered',
]);
const NOT_IN_JSON = /^(alarm_|silence_|note$)/;
const LINGERS: Partial<Record<string, string>> = {
  lock_lost: 'Lost lock just now',
  crc_errors: 'Taking CRC errors',
  edh_errors: 'Taking EDH errors',
  trs_errors: 'Taking TRS errors',
  anc_errors: 'Taking ancillary errors',
  packets_lost: 'Losing packets',
  board_errors: 'Taking board errors',
};

function after(channel: Seen, event: ChannelEvent): Seen {
  const { state, link = null, format, maintenance = false } = event;
  // A merged event can come later than JSON that is newer.
  if (!state || event.time < (channel.sampled_at ?? '')) return channel;
  const sameFormat = (format ?? undefined) === channel.format?.name;
  const unchanged = state === channel.state && event.type !== 'lock_lost';
  return {
    ...channel,
    state,
    link,
    maintenance,
    since: unchanged ? channel.since : event.time,
    reason: state === channel.state ? channel.reason : (event.detail ?? null),
    format: sameFormat ? channel.format : format ? { name: format } : null,
    expect:
      sameFormat || !channel.expect ? channel.expect : { ...channel.expect, result: 'cannot_tell' },
  };
}

export function applyEvent(event: ChannelEvent) {
  const { channel: id, type } = event;
  if (!id || NOT_IN_JSON.test(type)) return;
  const entry = byId.get(id);
  const note = LINGERS[type];
  if (TELLS_STATE.has(type)) {
    told.set(id, { event, at: performance.now() });
    if (entry) entry.channel.value = after(entry.channel.value, event);
  }
  if (entry && note && !event.maintenance) {
    entry.lately.value = note;
    entry.latelyUntil = performance.now() + LINGER_MS;
  }
  // Only the daemon can say whether a new lock is what was expected.
  const needsVerdict = event.state === 'locked' && entry?.channel.value.expect !== null;
  const toldAll = note || (TELLS_STATE.has(type) && !needsVerdict);
  behind[toldAll ? 'other' : 'urgent'].add(id);
}

setInterval(() => {
  batch(() => {
    for (const entry of byId.values())
      if (entry.latelyUntil < performance.now()) entry.lately.value = '';
  });
}, 1000);

/** The daemon takes a group's name in any letter case, so its first spelling stands for all. */
const spellings = new Map<string, string>();
function groupName(name: string) {
  if (!spellings.has(name.toLowerCase())) spellings.set(name.toLowerCase(), name);
  return spellings.get(name.toLowerCase()) ?? name;
}

/** Takes JSON that was asked for at `asked`, and keeps whatever has been learnt since. */
export function takeChannel(json: Channel, asked = performance.now()) {
  const entry = byId.get(json.id);
  if (!entry || asked < entry.asked) return;
  const channel = { ...json, groups: json.groups.map(groupName) };
  const last = told.get(json.id);
  entry.asked = asked;
  entry.channel.value =
    last && last.at > asked - ANSWER_LAG_MS ? after(channel, last.event) : channel;
}

export async function fetchChannel(id: string) {
  const asked = performance.now();
  takeChannel(await get<Channel>(channelPath(id)), asked);
}

export async function fetchChannels() {
  const asked = performance.now();
  behind.other.clear();
  behind.urgent.clear();
  const response = await send('channels');
  const { channels }: { channels: Channel[] } = await response.json();
  const sampled = channels.reduce((last, { sampled_at: at }) => (at && at > last ? at : last), '');
  // A proxy may write the Date header by its own clock.
  setClock(Date.parse(sampled) || Date.parse(response.headers.get('Date') ?? '') || daemonTime());

  const listed = channels.map((channel) => {
    const { id } = channel;
    return (
      byId.get(id) ?? { id, channel: signal(channel), lately: signal(''), latelyUntil: 0, asked }
    );
  });
  batch(() => {
    byId = new Map(listed.map((entry) => [entry.id, entry]));
    for (const channel of channels) takeChannel(channel, asked);
    const before = entries.value;
    if (listed.length !== before.length || listed.some((entry, i) => entry !== before[i]))
      entries.value = listed;
    listings.value++;
  });
}

/** Fetches a few of the channels that are behind. In a storm, the rest wait for the list. */
export async function fetchBehind() {
  const few = behind.other.size <= 4 * FETCHED_AT_ONCE;
  const ids = [...new Set([...behind.urgent, ...(few ? behind.other : [])])];
  await Promise.all(
    ids.slice(0, FETCHED_AT_ONCE).map((id) => {
      behind.urgent.delete(id);
      behind.other.delete(id);
      return fetchChannel(id).catch((error: unknown) => {
        const removed = error instanceof ApiError && error.status === 404;
        if (!removed) throw error;
      });
    }),
  );
}

export function forgetChannels() {
  byId = new Map();
  entries.value = [];
}
