// The alarms that are active, or have cleared and wait to be acknowledged.
import { computed, signal } from '@preact/signals';
import { change, get } from '../api/client';
import type { Alarm, ChannelEvent } from '../api/types';

export const alarms = signal<Alarm[]>([]);
export const unacknowledged = computed(() => alarms.value.filter((alarm) => !alarm.acknowledged));

export const alarmsByChannel = computed(() => {
  const found = new Map<string | null, Alarm[]>();
  for (const alarm of alarms.value) {
    if (!found.has(alarm.channel)) found.set(alarm.channel, []);
    found.get(alarm.channel)?.push(alarm);
  }
  return found;
});

const NONE: Alarm[] = [];

/** A channel's own, and its device's if that was unreachable. */
export function alarmsOf({ id, device }: { id: string; device: string }) {
  const own = alarmsByChannel.value.get(id) ?? NONE;
  const shared = alarmsByChannel.value
    .get(null)
    ?.filter((alarm) => alarm.device === device && alarm.type === 'device_unreachable');
  return shared?.length ? [...own, ...shared] : own;
}

export const concernsAlarms = ({ type }: ChannelEvent) => /^(alarm|silence|downtime)_/.test(type);

let fetches = 0;

export async function fetchAlarms() {
  const mine = ++fetches;
  const answer = await get<{ alarms: Alarm[] }>('alarms?include=unacknowledged');
  if (mine === fetches) alarms.value = answer.alarms;
}

export async function acknowledge(kind: 'alarms' | 'incidents', ids: number[], note: string) {
  for (const id of ids) await change('POST', `${kind}/${id}/ack`, note ? { note } : {});
  await fetchAlarms();
}
