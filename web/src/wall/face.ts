// What a tile shows. A face is replaced only when it differs, so that a wall of a thousand tiles
// draws just those that changed.
import { type ReadonlySignal, computed } from '@preact/signals';
import { type Daemon, daemons, hasPeers, perDaemon } from '../api/daemon';
import type { Alarm } from '../api/types';
import { alarmsOf } from '../state/alarms';
import { type Entry, type Seen, allEntries } from '../state/channels';
import { type Tone, endOf, formatName, linkName, total } from '../words/terms';
import { type Wording, followsState, isFault, liveWords, testModeOf } from '../words/verdict';

export interface Face extends Wording {
  id: string;
  name: string;
  /** Empty where the page has only one. */
  site: string;
  state: string;
  since: string;
  format: string;
  link: string;
  counts: string;
  /** The alarms that have ended and that nobody has acknowledged, and how they ended. */
  mark: string;
  /** On air, silenced and the like. */
  flags: string;
  hasPicture: boolean;
}

export const NOT_LIVE = 'not_live';

/** Nothing of what it last showed is left, since the tiles around it are live. */
export const notLiveFace = (daemon: Daemon, id: string, name: string): Face => ({
  tone: 'idle',
  label: 'Not live',
  note: daemon.stale.value?.cause ?? '',
  id,
  name,
  site: daemon.name.value,
  state: NOT_LIVE,
  since: '',
  format: '',
  link: '',
  counts: '',
  mark: '',
  flags: '',
  hasPicture: false,
});

function faceOf(channel: Seen, alarms: Alarm[], site: string): Face {
  const { id, name, state, since, errors } = channel;
  const active = alarms.filter((alarm) => !alarm.cleared_at);
  const seenLocked = state === 'locked' && testModeOf(channel) !== 'loopback';
  const cleared = alarms.filter(
    (alarm) => !alarm.acknowledged && (alarm.cleared_at || (seenLocked && followsState(alarm))),
  );
  const counted = errors.crc_applicable === false ? 'edh' : 'crc';
  return {
    ...liveWords(channel, alarms),
    id,
    name,
    site,
    state,
    since,
    format: formatName(state, channel.format),
    link: linkName(channel.link),
    counts: [
      errors[counted] !== null && `${counted.toUpperCase()} ${total(errors, counted)}`,
      `Losses ${total(errors, 'lock_losses')}`,
    ]
      .filter(Boolean)
      .join(' · '),
    mark: cleared.length
      ? `${endOf(cleared)}: ${[...new Set(cleared.map(({ title }) => title))].join(', ')}`
      : '',
    flags: [
      channel.protected && 'On air',
      active.length && active.every((alarm) => alarm.acknowledged) && 'Acknowledged',
      active.some((alarm) => alarm.silenced) && 'Silenced',
    ]
      .filter(Boolean)
      .join(' · '),
    hasPicture: channel.has_thumbnail && state === 'locked',
  };
}

/** Keeps its value for as long as each member of that is the same. */
function distinctComputed<T extends object>(make: () => T) {
  let last: T | undefined;
  return computed(() => {
    const next = make();
    const names = Object.keys(next) as (keyof T)[];
    const isSame = (old: T) =>
      Object.keys(old).length === names.length && names.every((name) => next[name] === old[name]);
    return (last = last && isSame(last) ? last : next);
  });
}

const faces = new WeakMap<Entry, ReadonlySignal<Face>>();

export function liveFace(entry: Entry) {
  let face = faces.get(entry);
  if (!face) {
    face = distinctComputed(() => {
      const channel = entry.channel.value;
      const { daemon } = entry;
      return hasPeers.value && daemon.stale.value
        ? notLiveFace(daemon, channel.id, channel.name)
        : faceOf(channel, alarmsOf(channel), hasPeers.value ? daemon.name.value : '');
    });
    faces.set(entry, face);
  }
  return face;
}

const RANKS: Record<Tone, number> = { bad: 0, lost: 0, warn: 1, work: 3, good: 4, idle: 5 };

/** Lower is worse. */
export const rankOf = ({ tone, mark, state }: Face) =>
  Math.min(RANKS[tone], mark || state === NOT_LIVE ? 2 : Infinity);
export const needsAttention = (face: Face) => rankOf(face) <= 2;

export function tally(shown: Pick<Face, 'tone' | 'state'>[]) {
  let [faults, warnings, good, locked] = [0, 0, 0, 0];
  for (const { tone, state } of shown) {
    faults += Number(isFault(tone));
    warnings += Number(tone === 'warn');
    good += Number(tone === 'good');
    locked += Number(state === 'locked');
  }
  return { faults, warnings, good, locked, all: shown.length };
}

/** Apart for each daemon, so that a change is not checked against the tiles of all. */
const facesOf = perDaemon((daemon) => {
  const own = computed(() => allEntries.value.filter((entry) => entry.daemon === daemon));
  return computed(() => own.value.map((entry) => liveFace(entry).value));
});

export const tallyOf = perDaemon((daemon) => distinctComputed(() => tally(facesOf(daemon).value)));

export const failedOf = perDaemon((daemon) =>
  distinctComputed(() => facesOf(daemon).value.filter(({ tone }) => isFault(tone))),
);

export const liveTally = computed(() => {
  const all = daemons.value.map((daemon) => tallyOf(daemon).value);
  const sum = (name: keyof ReturnType<typeof tally>) => all.reduce((n, one) => n + one[name], 0);
  return {
    faults: sum('faults'),
    warnings: sum('warnings'),
    good: sum('good'),
    locked: sum('locked'),
    all: sum('all'),
  };
});
