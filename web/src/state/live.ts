// Keeps the page live, and says so at once when it is not.
import { batch, computed, signal } from '@preact/signals';
import { ApiError, causeOf, get, request, setToken, token } from '../api/client';
import { type News, follow } from '../api/stream';
import type { Health, Session } from '../api/types';
import { alarms, fetchAlarms } from './alarms';
import {
  applyEvent,
  applyVerdict,
  entries,
  fetchBehind,
  fetchChannels,
  forgetChannels,
} from './channels';
import { daemonTime, pause, setClock } from './clock';
import { fetchLog, forgetLog, logEvents } from './log';

const RECONNECT_MS = 1000;
const START_OVER = Symbol('the stream ends only so that everything is fetched again');
const ROLES = ['read', 'operate', 'control'] as const;

/** Why there is no stream; null while there is one, and the page has caught up. */
const outage = signal<{ cause: string; needsToken?: boolean } | null>({ cause: 'Connecting…' });
/** What the daemon says is wrong with itself. */
export const problems = signal<string[]>([]);
const stalled = signal(false);
export const session = signal<Session | null>(null);
/** The daemon did not take the token, and the page goes on without one. */
export const tokenRefused = signal(false);
/** Counts the times that the page has caught up; whatever was fetched before may be old. */
export const connections = signal(0);
/** When the page was last known to be live; 0 if it has not been. */
export const lastLive = signal(0);

export const stale = computed<typeof outage.value>(
  () => outage.value ?? (stalled.value ? { cause: 'The daemon has stopped polling.' } : null),
);

export const may = (role: Session['role']) =>
  !!session.value && ROLES.indexOf(session.value.role) >= ROLES.indexOf(role);

let connection = new AbortController();
let alarmsAreBehind = false;
let version: string | undefined;

async function fetchHealth() {
  const health = (await (await request('/healthz')).json()) as Health;
  if (health.problems.join() !== problems.value.join()) problems.value = health.problems;
  stalled.value = health.polling_stalled;
}

async function fetchSession() {
  const caller = await get<Session>('session');
  setClock(Date.parse(caller.time));
  return caller;
}

async function fetchAlarmsIfBehind() {
  if (!alarmsAreBehind) return;
  alarmsAreBehind = false;
  await fetchAlarms();
}

/** The list is about 1.5 kB a channel, and the stream tells of all that matters. */
const listPeriod = () => Math.min(Math.max(entries.value.length * 10, 1000), 10_000);

async function keepUp({ signal: ended }: AbortController) {
  const repeat = async (work: () => Promise<unknown>, period: () => number) => {
    for (await pause(period()); !ended.aborted; await pause(period())) await work();
  };
  // The wall must work even while the history does not.
  const [caller] = await Promise.all([
    fetchSession(),
    fetchChannels(),
    fetchAlarms(),
    fetchLog().catch(() => {}),
  ]);
  if (ended.aborted) return;
  // A wall hangs for months, and an upgraded daemon brings its own dashboard.
  if ((version ??= caller.version) !== caller.version) location.reload();
  batch(() => {
    session.value = caller;
    outage.value = null;
    if (!stale.value) lastLive.value = daemonTime();
    connections.value++;
  });
  await Promise.all([
    repeat(fetchBehind, () => 40),
    repeat(fetchChannels, listPeriod),
    repeat(fetchSession, () => 10_000),
    repeat(fetchAlarmsIfBehind, () => 250 + alarms.value.length),
    // A proxy may well keep /healthz to itself.
    repeat(
      () => fetchHealth().catch(() => {}),
      () => 2000,
    ),
  ]);
}

function takeNews({ events, verdicts, alarmsChanged }: News) {
  if (!stale.value) lastLive.value = daemonTime();
  alarmsAreBehind ||= alarmsChanged;
  batch(() => {
    verdicts.forEach(applyVerdict);
    events.forEach(applyEvent);
    if (events.length) logEvents(events);
    const refusal = events.findLast(({ type }) => type === 'config_rejected');
    if (refusal && session.value)
      session.value = { ...session.value, config_rejected: refusal.detail ?? '' };
  });
  if (events.some(({ type }) => type === 'gap')) connection.abort();
  else if (events.some(({ type }) => type === 'config_reloaded')) connection.abort(START_OVER);
}

/** A token is dropped only where the wall needs none. Elsewhere it may be let in again. */
async function goOnWithoutToken(error: unknown) {
  if (!(error instanceof ApiError && error.status === 401 && token())) return false;
  const open = await request('session', {}, null).then(
    ({ ok }) => ok,
    () => false,
  );
  if (open) setToken('');
  return (tokenRefused.value = open);
}

function showOutage(error: unknown) {
  const needsToken = error instanceof ApiError && error.status === 401;
  const plea = token()
    ? 'That token is not known here.'
    : 'Sign in with a token to see the channels.';
  batch(() => {
    outage.value = { cause: needsToken ? plea : causeOf(error), needsToken };
    if (!needsToken) return;
    session.value = null;
    if (!token()) lastLive.value = 0; // a wall that is shut out must go on sounding
    alarms.value = [];
    forgetChannels();
    forgetLog();
  });
}

export async function stayLive() {
  for (;;) {
    const control = (connection = new AbortController());
    const opened = () => keepUp(control).catch((error) => control.abort(error));
    const error = await follow(control, opened, takeNews).catch((cause: unknown) => cause);
    if (error === START_OVER || (await goOnWithoutToken(error))) continue;
    showOutage(error);
    await pause(RECONNECT_MS);
  }
}

/** An empty token signs out. */
export function signIn(secret: string, kept = false) {
  setToken(secret.trim(), kept);
  session.value = null;
  tokenRefused.value = false;
  connection.abort(START_OVER);
}
