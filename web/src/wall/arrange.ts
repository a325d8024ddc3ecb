// Which tiles are shown, under which headings and in what order.
import { daemonOf, daemons, hasPeers } from '../api/daemon';
import type { Entry, Seen } from '../state/channels';
import { liveFace, needsAttention, rankOf } from './face';

export type Choices = Partial<Record<'q' | 'group' | 'by' | 'show' | 'sort', string>>;

/** With more sites than this, their headings would take the tiles' room. */
const MAX_SITE_HEADINGS = 8;

export const arrangementOf = ({ by }: Choices) =>
  by ?? (hasPeers.value && daemons.value.length <= MAX_SITE_HEADINGS ? 'site' : 'none');

const siteOf = (id: string) => (hasPeers.value ? daemonOf(id).name.value : '');

const inGroup = ({ groups }: Seen, group: string) =>
  groups.some((name) => name.toLowerCase() === group.toLowerCase());

export const isFound = (text: string, q = '') =>
  q
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.toLowerCase().includes(word));

/** Why nothing is shown. An empty choice must not pass for an all-clear. */
export function emptyWords(entries: Entry[], choices: Choices, isLive = false) {
  const { group, show } = choices;
  if (group && !entries.some(({ channel }) => inGroup(channel.peek(), group)))
    return `There is no such group as “${group}”.`;
  const watched = entries.some(({ channel }) => matches(channel.peek(), choices));
  return show === 'attention' && watched && isLive
    ? 'Nothing needs attention.'
    : 'No channel to show.';
}

function textOf({ name, id, device, format, groups, tags, source }: Seen) {
  const tagged = Object.entries(tags).map((tag) => tag.join('='));
  return [name, id, device, source, format?.name, ...groups, ...tagged, siteOf(id)].join(' · ');
}

const matches = (channel: Seen, { q, group }: Choices) =>
  (!group || inGroup(channel, group)) && (!q || isFound(textOf(channel), q));

/** Those that have the search as a whole phrase come first. */
export function choose(entries: Entry[], choices: Choices) {
  const chosen = entries.filter((entry) => matches(entry.channel.peek(), choices));
  const phrase = choices.q?.trim().toLowerCase().replace(/\s+/g, ' ');
  if (!phrase) return chosen;
  const rankOfText = (text: string) =>
    text.includes(` ${phrase} `) ? 0 : text.includes(phrase) ? 1 : 2;
  return chosen
    .map((entry) => ({
      entry,
      rank: rankOfText(` ${textOf(entry.channel.peek()).toLowerCase()} `),
    }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}

function headingsOf(channel: Seen, by: string | undefined) {
  if (by === 'site') return [siteOf(channel.id)];
  if (by === 'device') return [channel.device];
  if (by === 'group') return channel.groups.length ? channel.groups : ['No group'];
  return by?.startsWith('tag:') ? [channel.tags[by.slice(4)] ?? 'No tag'] : [''];
}

/** It reads the faces only if their order or choice depends on them. */
export function arrange(entries: Entry[], choices: Choices) {
  let shown = choose(entries, choices);
  if (choices.show === 'attention')
    shown = shown.filter((entry) => needsAttention(liveFace(entry).value));
  if (choices.sort === 'worst')
    shown = shown
      .map((entry) => ({ entry, rank: rankOf(liveFace(entry).value) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ entry }) => entry);

  const sections = new Map<string, Entry[]>();
  for (const entry of shown)
    for (const heading of headingsOf(entry.channel.peek(), arrangementOf(choices))) {
      if (!sections.has(heading)) sections.set(heading, []);
      sections.get(heading)?.push(entry);
    }
  return [...sections];
}

/** The distinct values that `pick` finds among the channels, in order. */
export const distinct = (entries: Entry[], pick: (channel: Seen) => string[]) =>
  [...new Set(entries.flatMap((entry) => pick(entry.channel.peek())))].sort();

/** The daemons that have channels in a group. */
export const ownersOfGroup = (entries: Entry[], group: string) => [
  ...new Set(
    entries.filter(({ channel }) => inGroup(channel.peek(), group)).map(({ daemon }) => daemon),
  ),
];
