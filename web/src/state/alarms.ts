// The alarms that are active, or have cleared and wait to be acknowledged.
import { computed, signal } from '@preact/signals';
import { change, get, onEach } from '../api/client';
import { type Daemon, type Owned, daemonInView, daemonOf, daemons, perDaemon } from '../api/daemon';
import type { Alarm, ChannelEvent } from '../api/types';

/** Each daemon's are apart, so that a change among them leaves the tiles of the others alone. */
const stateOf = perDaemon(() => {
  const list = signal<Owned<Alarm>[]>([]);
  const byChannel = computed(() => {
    const found = new Map<string | null, Owned<Alarm>[]>();
    for (const alarm of list.value) {
      if (!found.has(alarm.channel)) found.set(alarm.channel, []);
      found.get(alarm.channel)?.push(alarm);
    }
    return found;
  });
  return { list, byChannel, fetches: 0 };
});

export const alarms = computed(() => daemons.value.flatMap((one) => stateOf(one).list.value));
export const unacknowledged = computed(() => alarms.value.filter((alarm) => !alarm.acknowledged));
export const alarmCount = (daemon: Daemon) => stateOf(daemon).list.value.length;

export const ownerOf = ({ daemon }: Owned<object>) => daemon ?? daemonInView.value;

/** Each daemon numbers its own incidents, so the page knows them by qualified ids. */
export const incidentOf = (alarm: Owned<Alarm>) => ownerOf(alarm).qualify(alarm.incident);

const NONE: Owned<Alarm>[] = [];

/** A channel's own, and its device's if that was unreachable. */
export function alarmsOf({ id, device }: { id: string; device: string }) {
  const byChannel = stateOf(daemonOf(id)).byChannel.value;
  const own = byChannel.get(id) ?? NONE;
  const shared = byChannel
    .get(null)
    ?.filter((alarm) => alarm.device === device && alarm.type === 'device_unreachable');
  return shared?.length ? [...own, ...shared] : own;
}

export const concernsAlarms = ({ type }: ChannelEvent) => /^(alarm|silence|downtime)_/.test(type);

export async function fetchAlarms(daemon = daemonInView.value) {
  const state = stateOf(daemon);
  const mine = ++state.fetches;
  const answer = await get<{ alarms: Alarm[] }>('alarms?include=unacknowledged', daemon);
  if (mine === state.fetches) state.list.value = answer.alarms.map((one) => ({ ...one, daemon }));
}

export function forgetAlarms(daemon: Daemon) {
  stateOf(daemon).list.value = [];
}

/** The ids are qualified. */
export const acknowledge = (kind: 'alarms' | 'incidents', ids: string[], note: string) =>
  onEach([...new Set(ids.map(daemonOf))], async (daemon) => {
    for (const id of ids.filter((one) => daemonOf(one) === daemon)) {
      const path = `${kind}/${encodeURIComponent(id)}/ack`;
      await change('POST', path, note ? { note } : {}, {}, daemon);
    }
    await fetchAlarms(daemon);
  });
