// Every channel as it is now. An event changes it at once, and its JSON follows to fill in the rest.
import { type Signal, batch, computed, signal } from '@preact/signals';
import { ApiError, channelPath, get } from '../api/client';
import {
  CONNECTING,
  type Daemon,
  daemonInView,
  daemonOf,
  daemons,
  hasPeers,
  perDaemon,
} from '../api/daemon';
import type { Channel, ChannelEvent, Verdict } from '../api/types';
import { showsAllSites } from './route';

// How far an answer of the daemon's may be behind its events.
const ANSWER_LAG_MS = 300;
const FETCHED_AT_ONCE = 3;
// How long a list waits for that of one more daemon, so that the wall is not laid out for each.
const GATHER_MS = 400;

/** What an event can tell of a channel, without its JSON. */
export type Seen = Omit<Channel, 'format'> & {
  format: (Pick<NonNullable<Channel['format']>, 'name'> & Partial<Channel['format']>) | null;
};

export interface Entry {
  id: string;
  daemon: Daemon;
  channel: Signal<Seen>;
  /** When its JSON was asked for. */
  asked: number;
}

export const allEntries = signal<Entry[]>([]);
/** Those that the view is about: of all sites, or of the daemon in view. */
export const entries = computed(() =>
  showsAllSites.value || !hasPeers.value
    ? allEntries.value
    : allEntries.value.filter(({ daemon }) => daemon === daemonInView.value),
);
/** The daemons of whose channels nothing is known. */
export const unlisted = signal<Daemon[]>([]);
/** Whether `allEntries` has been filled. */
export const isListed = signal(false);
/** Counts the fetches of the list, for what need not follow each event. */
export const listings = signal(0);
/** The last event that told a channel's state, and when it came: perhaps before the first list. */
const told = new Map<string, { event: ChannelEvent; at: number }>();
/** The same for the last verdict. */
const judged = new Map<string, { verdict: Verdict; at: number }>();

const stateOf = perDaemon(() => ({
  /** Null until its list has come. */
  byId: signal<Map<string, Entry> | null>(null),
  /** As of the last list. One channel's JSON can bring a change first, and lays out no view. */
  layout: '',
  /** Channels whose JSON is behind. An event does not say all that is `urgent` to know. */
  behind: { urgent: new Set<string>(), other: new Set<string>() },
}));

export const entryOf = (id: string) => stateOf(daemonOf(id)).byId.value?.get(id);

/** With its site, in a view of several. */
export function nameOf(id: string) {
  const entry = entryOf(id);
  const site =
    entry && hasPeers.value && showsAllSites.value ? ` · ${entry.daemon.name.value}` : '';
  return (entry?.channel.peek().name ?? id) + site;
}

const TELLS_STATE = new Set([
  'lock_lost',
  'lock_acquired',
  'state_changed',
  'format_changed',
  'device_unreachable',
  'device_recovered',
]);
const NOT_IN_JSON = /^(alarm_|silence_|note$)/;
const ONLY_COUNTS = /_errors$|^packets_lost$|^(audio|timecode)_|^scte104$/;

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
  const entry = entryOf(id);
  if (TELLS_STATE.has(type)) {
    told.set(id, { event, at: performance.now() });
    if (entry) entry.channel.value = after(entry.channel.value, event);
  }
  const { behind } = stateOf(daemonOf(id));
  behind[ONLY_COUNTS.test(type) || TELLS_STATE.has(type) ? 'other' : 'urgent'].add(id);
}

export function applyVerdict({ channel: id, verdict }: { channel: string; verdict: Verdict }) {
  const entry = entryOf(id);
  judged.set(id, { verdict, at: performance.now() });
  if (entry) entry.channel.value = { ...entry.channel.value, verdict };
  stateOf(daemonOf(id)).behind.other.add(id);
}

/** The daemon takes a group's name in any letter case, so its first spelling stands for all. */
let spellings = new Map<string, string>();
function groupName(name: string) {
  if (!spellings.has(name.toLowerCase())) spellings.set(name.toLowerCase(), name);
  return spellings.get(name.toLowerCase()) ?? name;
}

/** Takes JSON that was asked for at `asked`, and keeps whatever has been learnt since. */
export function takeChannel(json: Channel, asked = performance.now()) {
  const entry = entryOf(json.id);
  if (!entry || asked < entry.asked) return;
  const newest = judged.get(json.id);
  const verdict = newest && newest.at > asked ? newest.verdict : json.verdict;
  const channel = { ...json, verdict, groups: json.groups.map(groupName) };
  const last = told.get(json.id);
  entry.asked = asked;
  entry.channel.value =
    last && last.at > asked - ANSWER_LAG_MS ? after(channel, last.event) : channel;
}

export async function fetchChannel(id: string) {
  const asked = performance.now();
  takeChannel(await get<Channel>(channelPath(id)), asked);
}

/** What views arrange channels by. A reload can change it. */
const layoutOf = (all: Entry[]) =>
  JSON.stringify(
    all.map(({ channel }) => {
      const { id, name, device, groups, tags } = channel.peek();
      return [id, name, device, groups, tags];
    }),
  );

let gathering: ReturnType<typeof setTimeout> | undefined;

function showLists() {
  clearTimeout(gathering);
  const missing = daemons.value.filter((one) => !stateOf(one).byId.value);
  batch(() => {
    allEntries.value = daemons.value.flatMap((one) => [
      ...(stateOf(one).byId.value?.values() ?? []),
    ]);
    isListed.value = true;
    unlisted.value = hasPeers.value ? missing : [];
  });
}

/** For when a daemon's list has changed, or its first attempt to connect has ended. */
export function reviewLists() {
  clearTimeout(gathering);
  if (daemons.value.every((one) => one.outage.value !== CONNECTING)) showLists();
  else gathering = setTimeout(showLists, GATHER_MS);
}

export async function fetchChannels(daemon = daemonInView.value) {
  const state = stateOf(daemon);
  const { byId, behind } = state;
  const asked = performance.now();
  behind.other.clear();
  behind.urgent.clear();
  const { channels } = await get<{ channels: Channel[] }>('channels', daemon);
  const before = byId.value;
  const listed = channels.map(
    (json) => before?.get(json.id) ?? { id: json.id, daemon, channel: signal(json), asked },
  );
  const layoutBefore = before && state.layout;
  batch(() => {
    if (!before || [...before.keys()].join() !== listed.map(({ id }) => id).join())
      byId.value = new Map(listed.map((entry) => [entry.id, entry]));
    if (!hasPeers.value) spellings = new Map();
    for (const channel of channels) takeChannel(channel, asked);
    state.layout = layoutOf(listed);
    if (state.layout !== layoutBefore) reviewLists();
    listings.value++;
  });
}

/** Fetches a few of the channels that are behind. In a storm, the rest wait for the list. */
export async function fetchBehind(daemon: Daemon) {
  const { behind } = stateOf(daemon);
  const live = daemons.value.filter((one) => !one.outage.value);
  const waiting = live.reduce((sum, one) => sum + stateOf(one).behind.other.size, 0);
  const few = waiting <= 4 * FETCHED_AT_ONCE;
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

export function forgetChannels(daemon: Daemon) {
  if (!stateOf(daemon).byId.value) return;
  stateOf(daemon).byId.value = null;
  showLists();
}
