// Turns a peer's ids into the page's, such as cam1@studio-b, and back. Views see only the page's.
// A call goes to the daemon of the channel that it names, or else to the daemon in view, which
// `entries`, `session`, `may()` and `stale` also speak of. A view that shows all sites is listed in
// state/route.ts, and fetches with useGetEach(). A new member that holds an id goes into IDS.
import { type Daemon, daemonOf } from './daemon';

/** Members that hold the id of a channel or a device, or a list of them or of their objects. */
const IDS = new Set(['channel', 'channels', 'device', 'partner', 'transmitter', 'receiver']);
/** Members whose own members are named by users. */
const FREE_FORM = new Set(['tags', 'signals', 'measurements', 'flags', 'counters']);

type Json = Record<string, unknown>;
const isObject = (value: unknown): value is Json => typeof value === 'object' && value !== null;

function qualifyIn(daemon: Daemon, value: unknown, isId: boolean): unknown {
  if (typeof value === 'string') return isId && value ? daemon.qualify(value) : value;
  if (Array.isArray(value)) return value.map((item) => qualifyIn(daemon, item, isId));
  if (!isObject(value)) return value;
  for (const name in value)
    if (!FREE_FORM.has(name))
      value[name] = qualifyIn(daemon, value[name], IDS.has(name) || (isId && name === 'id'));
  return value;
}

/** Changes `answer`, which is that to `path`, in place. */
export const qualified = <T>(daemon: Daemon, answer: T, path = '') =>
  daemon.id ? (qualifyIn(daemon, answer, /^channels\/[^/]+$/.test(path)) as T) : answer;

/** A segment after "channels", one that names a peer, and the parameter "channel". */
const IDS_IN_PATH = /(?<=\bchannels\/|[?&]channel=)[^/?&]+|(?<=^[^?]*\/)[^/?]+%40[^/?]+/g;

const idsIn = (body: object = {}) =>
  Object.entries(body).flatMap(([name, value]) => (IDS.has(name) ? (value ?? []) : []));

/** The daemons whose channels a call names. */
export function ownersIn(path: string, body?: object) {
  const inPath = path.match(IDS_IN_PATH)?.map((id) => id.replace('%40', '@')) ?? [];
  return [...new Set([...inPath, ...idsIn(body)].map((id) => daemonOf(String(id))))];
}

const without = (text: string, suffix: string) =>
  text.endsWith(suffix) ? text.slice(0, -suffix.length) : text;

export const localPath = ({ id: peer }: Daemon, path: string) =>
  peer ? path.replace(IDS_IN_PATH, (id) => without(id, `%40${peer}`)) : path;

export function localBody({ id: peer }: Daemon, body: object) {
  const local = (id: unknown): unknown =>
    Array.isArray(id) ? id.map(local) : typeof id === 'string' ? without(id, `@${peer}`) : id;
  return JSON.stringify(body, (name, value) => (peer && IDS.has(name) ? local(value) : value));
}
