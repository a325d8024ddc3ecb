// The latest events, and a way for views to hear of those that concern them.
import { signal } from '@preact/signals';
import { get } from '../api/client';
import type { ChannelEvent } from '../api/types';

const MAX_KEPT = 40;
// Nobody reads faster, and in a storm the tiles come first.
const SHOWN_EVERY_MS = 500;

export const latestEvents = signal<ChannelEvent[]>([]);
export const listeners = new Set<(event: ChannelEvent) => void>();
let kept: ChannelEvent[] = [];
let showing = false;

function show() {
  showing = latestEvents.peek() !== kept;
  latestEvents.value = kept;
  if (showing) setTimeout(show, SHOWN_EVERY_MS);
}

export function logEvents(events: ChannelEvent[]) {
  for (const event of events) for (const listener of listeners) listener(event);
  kept = [...events.toReversed(), ...kept].slice(0, MAX_KEPT);
  if (!showing) show();
}

export function forgetLog() {
  latestEvents.value = kept = [];
}

/** Events that the stream has brought meanwhile stay, even if the disk does not have them. */
export async function fetchLog() {
  const before = new Set(kept);
  const { events } = await get<{ events: ChannelEvent[] }>(`events?limit=${MAX_KEPT}`);
  const stored = new Set(events.map(({ id }) => id));
  const newer = kept.filter((event) => !before.has(event) && !stored.has(event.id));
  latestEvents.value = kept = [...newer, ...events].slice(0, MAX_KEPT);
}
