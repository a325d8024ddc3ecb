// Keeps the page live with each daemon by itself, and says so at once when it is not.
import { batch, computed } from '@preact/signals';
import { ApiError, causeOf, get, request } from '../api/client';
import {
  CONNECTING,
  type Daemon,
  daemonInView,
  daemons,
  hasPeers,
  home,
  perDaemon,
} from '../api/daemon';
import { type News, follow } from '../api/stream';
import type { Peer, Session } from '../api/types';
import { alarmCount, fetchAlarms, forgetAlarms } from './alarms';
import { allEntries, fetchBehind, fetchChannels, forgetChannels, reviewLists } from './channels';
import { daemonTime, pause, setClock } from './clock';
import { fetchLog, forgetLog } from './log';
import { showNews } from './news';
import { checkPeer, takePeers } from './peers';
import { showsAllSites } from './route';

const RECONNECT_MS = 1000;
const LOG_DELAY_MS = 1500;
const TURN_MS = 125;
const START_OVER = Symbol('the stream ends only so that everything is fetched again');
const ROLES = ['read', 'operate', 'control'] as const;

export const notLive = computed(() => daemons.value.filter((one) => one.stale.value));
export const noneIsLive = computed(() => notLive.value.length === daemons.value.length);

/** Why the view is not live. One of all sites is live while any of them is. */
export const stale = computed(() =>
  !showsAllSites.value
    ? daemonInView.value.stale.value
    : noneIsLive.value
      ? home.stale.value
      : null,
);

export const session = computed(() => daemonInView.value.session.value);

export function may(role: Session['role'], daemon = daemonInView.value) {
  const caller = daemon.session.value;
  return !!caller && ROLES.indexOf(caller.role) >= ROLES.indexOf(role);
}

const linkOf = perDaemon(() => ({ connection: new AbortController(), alarmsAreBehind: false }));
/** Of the daemon that served the page. */
const own = { version: '', run_id: '' };

async function fetchSession(daemon: Daemon) {
  const asked = performance.now();
  const caller = await get<Session>('session', daemon);
  setClock(daemon, Date.parse(caller.time), asked);
  return caller;
}

/** When the latest fetch of alarms was, or will be, due. */
let alarmsTurn = -Infinity;

/** Each daemon may be asked at once. In a storm on many of them that goes on, they take turns. */
async function fetchAlarmsIfBehind(daemon: Daemon) {
  if (!linkOf(daemon).alarmsAreBehind) return;
  const now = performance.now();
  alarmsTurn = Math.max(alarmsTurn, now - daemons.value.length * TURN_MS) + TURN_MS;
  if (alarmsTurn > now) await pause(alarmsTurn - now);
  linkOf(daemon).alarmsAreBehind = false;
  await fetchAlarms(daemon);
}

/** The list is about 1.5 kB a channel, and the stream tells of all that matters. */
const listPeriod = () =>
  Math.min(Math.max(allEntries.value.length * 10, daemons.value.length * 250, 1000), 10_000);

async function fetchHome() {
  const [caller, { peers }] = await Promise.all([
    fetchSession(home),
    get<{ peers: Peer[] }>('peers', home),
  ]);
  // A wall hangs for months, and an upgraded daemon brings its own dashboard.
  if ((own.version ||= caller.version) !== caller.version) location.reload();
  own.run_id = caller.run_id;
  home.name.value ||= caller.site;
  for (const peer of takePeers(peers)) void stayLive(peer);
  return caller;
}

async function keepUp(daemon: Daemon, { signal: ended }: AbortController, checked?: Session) {
  // The first pause is random, or all daemons' answers would come at the same moment for ever.
  const repeat = async (work: (daemon: Daemon) => Promise<unknown>, period: () => number) => {
    const first = period() * (1 + (daemon === home ? 0 : Math.random()));
    for (await pause(first); !ended.aborted; await pause(period())) await work(daemon);
  };
  const [caller] = await Promise.all([
    checked ?? fetchHome(),
    fetchChannels(daemon),
    fetchAlarms(daemon),
  ]);
  if (ended.aborted) return;
  batch(() => {
    daemon.session.value = caller;
    daemon.outage.value = null;
    if (!daemon.stale.value) daemon.lastLive.value = daemonTime();
    if (!daemon.connections.value++) reviewLists();
  });
  await Promise.all([
    // The tiles come first, and must work even while the history does not.
    pause(daemon === home ? 0 : LOG_DELAY_MS).then(() => fetchLog(daemon).catch(() => {})),
    repeat(fetchBehind, () => 40 * Math.min(daemons.value.length, 6)),
    repeat(fetchChannels, listPeriod),
    repeat(fetchSession, () => 10_000),
    repeat(fetchAlarmsIfBehind, () => 250 + alarmCount(daemon)),
  ]);
}

function takeNews(daemon: Daemon, news: News) {
  const { events, alarmsChanged, health } = news;
  const link = linkOf(daemon);
  if (health) {
    daemon.problems.value = health.problems;
    daemon.stalled.value = health.polling_stalled;
  }
  if (!daemon.stale.value) daemon.lastLive.value = daemonTime();
  link.alarmsAreBehind ||= alarmsChanged;
  showNews(daemon, news);
  const refusal = events.findLast(({ type }) => type === 'config_rejected');
  if (refusal && daemon.session.value)
    daemon.session.value = { ...daemon.session.value, config_rejected: refusal.detail ?? '' };
  if (events.some(({ type }) => type === 'gap')) link.connection.abort();
  else if (events.some(({ type }) => type === 'config_reloaded')) link.connection.abort(START_OVER);
}

/** A token is dropped only where the wall needs none. Elsewhere it may be let in again. */
async function goOnWithoutToken(daemon: Daemon, error: unknown) {
  if (!(error instanceof ApiError && error.status === 401 && daemon.token())) return false;
  const open = await request('session', { daemon, anonymous: true }).then(
    ({ ok }) => ok,
    () => false,
  );
  if (open) daemon.setToken('');
  return (daemon.tokenRefused.value = open);
}

function showOutage(daemon: Daemon, error: unknown) {
  const needsToken = error instanceof ApiError && error.status === 401;
  const plea = daemon.token()
    ? 'That token is not known here.'
    : 'Sign in with a token to see the channels.';
  const cause = needsToken ? plea : causeOf(error);
  const before = daemon.outage.value;
  batch(() => {
    if (cause !== before?.cause) daemon.outage.value = { cause, needsToken };
    if (before === CONNECTING && hasPeers.value) reviewLists();
    if (!needsToken) return;
    daemon.session.value = null;
    if (!daemon.token())
      daemon.lastLive.value = 0; // a wall that is shut out must go on sounding
    else if (hasPeers.value) return; // its tiles stay, in grey, so that the others do not move
    forgetAlarms(daemon);
    forgetChannels(daemon);
    forgetLog(daemon);
  });
}

/** Returns false for a peer that has been dropped. */
async function connect(daemon: Daemon) {
  const checked = daemon === home ? undefined : await checkPeer(daemon, own);
  if (checked === null) return false;
  const control = (linkOf(daemon).connection = new AbortController());
  const opened = () => keepUp(daemon, control, checked).catch((error) => control.abort(error));
  await follow(daemon, control, opened, (news) => takeNews(daemon, news));
  return true;
}

export async function stayLive(daemon = home) {
  for (;;) {
    const end = await connect(daemon).catch((cause: unknown) => cause);
    if (end === false) return reviewLists();
    if (end === START_OVER || (await goOnWithoutToken(daemon, end))) continue;
    showOutage(daemon, end);
    await pause(RECONNECT_MS);
  }
}

/** An empty token signs out. */
export function signIn(daemon: Daemon, secret: string, kept = false) {
  daemon.setToken(secret.trim(), kept);
  daemon.session.value = null;
  daemon.tokenRefused.value = false;
  linkOf(daemon).connection.abort(START_OVER);
}
