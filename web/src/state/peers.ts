// Which peers the page has, and whether it can use each.
import { ApiError, send } from '../api/client';
import { Daemon, daemons, home } from '../api/daemon';
import { SILENCE_MS } from '../api/stream';
import type { Peer, Session } from '../api/types';
import { setClock } from './clock';

/** Each stream holds one of the six connections that a browser opens to an origin over HTTP/1.1. */
const MAX_HTTP1_STREAMS = 4;
const PROBE_MS = 500;

let listed: string | undefined;

/** Returns those that are new. The page's policy names the peers, so others need a new page. */
export function takePeers(peers: Peer[]) {
  const isFirst = listed === undefined;
  if ((listed ??= JSON.stringify(peers)) !== JSON.stringify(peers)) location.reload();
  if (!isFirst) return [];
  const all = peers.map(
    ({ id, url }) => new Daemon(id, new URL(url.replace(/\/?$/, '/'), home.base)),
  );
  const others = all.filter(({ base }) => base.href !== home.base.href);
  home.name.value = all.find((one) => !others.includes(one))?.id ?? home.name.value;
  daemons.value = [home, ...others];
  return others;
}

function checkConnections(peer: Daemon) {
  const [page] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const sharing = daemons.value.filter(({ base }) => base.origin === location.origin);
  if (page?.nextHopProtocol.startsWith('http/1') && sharing.indexOf(peer) >= MAX_HTTP1_STREAMS)
    throw new ApiError(
      505,
      `The proxy speaks HTTP/1.1, over which a browser can follow only ${MAX_HTTP1_STREAMS} daemons. Turn HTTP/2 on.`,
    );
  if (location.protocol === 'https:' && peer.base.protocol === 'http:' && !isLocal(peer.base))
    throw new ApiError(505, 'A page that came by HTTPS may not call a daemon by plain HTTP.');
}

const isLocal = ({ hostname }: URL) => /^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname);

/** A browser does not say why a call failed. A file that it need not read shows if anything answers. */
async function explain(peer: Daemon, error: unknown): Promise<never> {
  if (!(error instanceof TypeError) || peer.base.origin === location.origin) throw error;
  const probe = { mode: 'no-cors', signal: AbortSignal.timeout(PROBE_MS) } as const;
  await fetch(new URL('icon.svg', peer.base), probe);
  throw new ApiError(
    403,
    `It answers, but not to this page: its allowed_origins lacks ${location.origin}, or it is of an older release.`,
  );
}

/**
 * Throws unless the peer is of the release of the page's `own` daemon, since this page could misread any other.
 * Returns its session; or null, and drops it, if it is the page's own daemon by another address.
 */
export async function checkPeer(peer: Daemon, own: Pick<Session, 'version' | 'run_id'>) {
  const { version } = own;
  checkConnections(peer);
  const call = { daemon: peer, signal: AbortSignal.timeout(SILENCE_MS) };
  const asked = performance.now();
  const response = await send('session', call).catch((error: unknown) => explain(peer, error));
  const told = (await response.json().catch(() => null)) as Session | null;
  if (!told?.version) throw new ApiError(502, 'What answers there is not sdimon.');
  if (told.version !== version || !told.run_id) {
    const which = told.version === version ? 'an older build' : told.version;
    throw new ApiError(502, `It is of another release: ${which}, and this page is of ${version}.`);
  }
  setClock(peer, Date.parse(told.time), asked);
  if (told.run_id !== own.run_id) return told;
  home.name.value = peer.id;
  daemons.value = daemons.value.filter((one) => one !== peer);
  return null;
}
