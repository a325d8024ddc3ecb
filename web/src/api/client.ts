// Calls to the daemons' public API. A call goes to the daemon that owns the channel which it names,
// or else to the one in view, and carries that daemon's token alone.
import { type Daemon, daemonInView } from './daemon';
import { localBody, localPath, ownersIn, qualified } from './qualify';

const TIMEOUT_MS = 15_000;

export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export const causeOf = (error: unknown) =>
  error instanceof ApiError ? error.message : 'No connection to the daemon.';

/** The daemon has said no. After any other failure it is not known what it did. */
export const isRefusal = (error: unknown): error is ApiError =>
  error instanceof ApiError && error.status < 500 && error.status !== 429;

export type Query = Record<string, string | number | null | undefined>;

/** Leaves out the parameters that are empty. */
export function withQuery(path: string, query: Query) {
  const given = Object.entries(query).filter(([, value]) => (value ?? '') !== '');
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

export const channelPath = (id: string, rest = '') => `channels/${encodeURIComponent(id)}${rest}`;

export const daemonFor = (path: string, body?: object) =>
  ownersIn(path, body)[0] ?? daemonInView.value;

export interface Call extends RequestInit {
  daemon?: Daemon;
  anonymous?: boolean;
}

/** A proxy decodes a path and then follows its "..", which could lead to another daemon. */
const LEAVES_ITS_FOLDER = /^[^?]*(\/|%2F)(\.|%2E){2}(\/|%2F|\?|$)/i;

/** `path` is below /api/v1, or below the daemon's dashboard if it starts with a slash. */
export async function request(path: string, call: Call = {}) {
  const { daemon = daemonFor(path), anonymous, ...options } = call;
  const headers = new Headers(options.headers);
  const secret = !anonymous && daemon.token();
  // A header cannot hold every character that can be pasted.
  if (secret && /[^ -~]/.test(secret)) throw new ApiError(401, 'That is not a token.');
  if (secret) headers.set('Authorization', `Bearer ${secret}`);
  const local = localPath(daemon, path);
  if (LEAVES_ITS_FOLDER.test(local)) throw new ApiError(404, 'No id has “..” in it.');
  return fetch(new URL(local.startsWith('/') ? `.${local}` : `api/v1/${local}`, daemon.base), {
    signal: AbortSignal.timeout(TIMEOUT_MS),
    redirect: 'error', // or the token would go along
    ...options,
    headers,
  });
}

/** The same, but a refusal is thrown. */
export async function send(path: string, call?: Call) {
  const response = await request(path, call);
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The server answered ${response.status}.`);
}

export const get = async <T>(path: string, daemon = daemonFor(path)): Promise<T> =>
  qualified(daemon, await (await send(path, { daemon })).json(), path);

export async function change<T>(
  method: 'POST' | 'PUT' | 'PATCH' | 'DELETE',
  path: string,
  body?: object,
  headers?: Record<string, string>,
  daemon = daemonFor(path, body),
): Promise<T> {
  if (ownersIn(path, body).some((owner) => owner !== daemon))
    throw new ApiError(400, 'These channels are on different sites. Choose those of one.');
  const response = await send(path, {
    daemon,
    method,
    headers: { 'Content-Type': 'application/json', ...headers },
    body: body && localBody(daemon, body),
  });
  return qualified(daemon, JSON.parse((await response.text()) || 'null'), path);
}

/** Does `work` on all of these at once. A failure names the daemons on which it was not done. */
export async function onEach(all: Daemon[], work: (daemon: Daemon) => Promise<unknown>) {
  const [only] = all;
  if (only && all.length === 1) return void (await work(only));
  const outcomes = await Promise.all(
    all.map(async (daemon) => {
      const cause = daemon.outage.value?.cause ?? (await work(daemon).then(() => '', causeOf));
      return cause && `${daemon.name.value}: ${cause}`;
    }),
  );
  const failures = outcomes.filter(Boolean);
  const done = `Done on ${all.length - failures.length} of ${all.length} sites.`;
  if (failures.length) throw new ApiError(502, [done, ...failures].join(' '));
}

/** A plain link could not send the token. */
export async function download(path: string, name: string) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await send(path)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), TIMEOUT_MS);
}
