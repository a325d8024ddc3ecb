// Calls to the daemon's public API. Paths are relative, so the page works under a proxy's sub-path.

const TOKEN_KEY = 'sdimon-token';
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

export const token = () => sessionStorage.getItem(TOKEN_KEY) ?? localStorage.getItem(TOKEN_KEY);

/** A token that is not `kept` goes with the tab. */
export function setToken(secret: string, kept = false) {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(TOKEN_KEY);
  if (secret) (kept ? localStorage : sessionStorage).setItem(TOKEN_KEY, secret);
}

export type Query = Record<string, string | number | null | undefined>;

/** Leaves out the parameters that are empty. */
export function withQuery(path: string, query: Query) {
  const given = Object.entries(query).filter(([, value]) => (value ?? '') !== '');
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

export const channelPath = (id: string, rest = '') => `channels/${encodeURIComponent(id)}${rest}`;

/** `path` is below /api/v1, or below the page if it starts with a slash. */
export async function request(path: string, options: RequestInit = {}, secret = token()) {
  const headers = new Headers(options.headers);
  // A header cannot hold every character that can be pasted.
  if (secret && /[^ -~]/.test(secret)) throw new ApiError(401, 'That is not a token.');
  if (secret) headers.set('Authorization', `Bearer ${secret}`);
  const url = path.startsWith('/') ? `.${path}` : `api/v1/${path}`;
  return fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), ...options, headers });
}

/** The same, but a refusal is thrown. */
export async function send(path: string, options?: RequestInit) {
  const response = await request(path, options);
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The server answered ${response.status}.`);
}

export const get = async <T>(path: string): Promise<T> => (await send(path)).json();

export async function change<T>(
  method: 'POST' | 'PATCH' | 'DELETE',
  path: string,
  body?: object,
  headers?: Record<string, string>,
): Promise<T> {
  const response = await send(path, {
    method,
    headers: { 'Content-Type': 'application/json', ...headers },
    body: body && JSON.stringify(body),
  });
  return JSON.parse((await response.text()) || 'null');
}

/** A plain link could not send the token. */
export async function download(path: string, name: string) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await send(path)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), TIMEOUT_MS);
}
