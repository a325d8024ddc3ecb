// The event stream, read with fetch because EventSource cannot send a token.
import { send } from './client';
import type { Daemon } from './daemon';
import { qualified } from './qualify';
import type { ChannelEvent, Health, Verdict } from './types';

// The daemon sends a comment every two seconds.
export const SILENCE_MS = 4500;

/** What came at once. A sign of life has nothing in it. */
export interface News {
  events: ChannelEvent[];
  verdicts: { channel: string; verdict: Verdict }[];
  alarmsChanged: boolean;
  health?: Pick<Health, 'problems' | 'polling_stalled'>;
}

function newsIn(messages: string[]) {
  const news: News = { events: [], verdicts: [], alarmsChanged: false };
  for (const message of messages) {
    const [, name, data] = /^(?:event: (\w+)\n|id: \d+\n)data: (.*)/s.exec(message) ?? [];
    if (name === 'alarms') news.alarmsChanged = true;
    else if (data && name === 'health') news.health = JSON.parse(data);
    else if (data && name === 'verdict') news.verdicts.push(JSON.parse(data));
    else if (data && !name) news.events.push(JSON.parse(data));
  }
  return news;
}

/** Reads until the stream ends, falls silent or is aborted, and leaves `control` aborted. */
export async function follow(
  daemon: Daemon,
  control: AbortController,
  onOpen: () => void,
  onNews: (news: News) => void,
) {
  const watchForSilence = () => setTimeout(() => control.abort(), SILENCE_MS);
  let silence = watchForSilence();
  try {
    const { body } = await send('stream?include=all', { daemon, signal: control.signal });
    if (!body) return;
    onOpen();
    const reader = body.getReader();
    const decoder = new TextDecoder();
    let unread = '';
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(silence);
      silence = watchForSilence();
      const messages = (unread + decoder.decode(chunk.value, { stream: true })).split('\n\n');
      unread = messages.pop() ?? '';
      onNews(qualified(daemon, newsIn(messages)));
    }
  } finally {
    clearTimeout(silence);
    control.abort();
  }
}
