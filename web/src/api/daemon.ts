// The daemons that the page talks to: the one that served it, and that one's peers.
import { computed, signal } from '@preact/signals';
import type { Session } from './types';

const TOKEN_KEY = 'sdimon-token';

export interface Outage {
  cause: string;
  needsToken?: boolean;
}

export const CONNECTING: Outage = { cause: 'Connecting…' };

export class Daemon {
  /** What the page calls it: a peer's id, or the site of the daemon that served the page. */
  readonly name = signal('');
  readonly session = signal<Session | null>(null);
  /** Why there is no stream; null while there is one, and the page has caught up. */
  readonly outage = signal<Outage | null>(CONNECTING);
  /** What it says is wrong with itself. */
  readonly problems = signal<string[]>([]);
  readonly stalled = signal(false);
  /** It did not take the token, and the page goes on without one. */
  readonly tokenRefused = signal(false);
  /** Counts the times that the page has caught up; whatever was fetched before may be old. */
  readonly connections = signal(0);
  /** When it was last known to be live; 0 if it has not been. */
  readonly lastLive = signal(0);
  readonly stale = computed<Outage | null>(
    () =>
      this.outage.value ??
      (this.stalled.value ? { cause: 'The daemon has stopped polling.' } : null),
  );
  /** A token is kept under its daemon's address, as several daemons may share an origin. */
  private readonly tokenKey: string;

  /** `id` is empty for the daemon that served the page. `base` ends in a slash. */
  constructor(
    readonly id: string,
    readonly base: URL,
  ) {
    this.name.value = id;
    this.tokenKey = `${TOKEN_KEY} ${base.href}`;
    // Earlier releases kept one token, for the daemon that served the page.
    for (const storage of id ? [] : [sessionStorage, localStorage]) {
      const earlier = storage.getItem(TOKEN_KEY);
      if (earlier) storage.setItem(this.tokenKey, earlier);
      storage.removeItem(TOKEN_KEY);
    }
  }

  token() {
    return sessionStorage.getItem(this.tokenKey) ?? localStorage.getItem(this.tokenKey);
  }

  /** A token that is not `kept` goes with the tab. */
  setToken(secret: string, kept = false) {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(this.tokenKey);
    if (secret) (kept ? localStorage : sessionStorage).setItem(this.tokenKey, secret);
  }

  /** The page's name for something of this daemon's: a peer's cam1 is cam1@studio-b. */
  qualify(id: string | number) {
    return this.id ? `${id}@${this.id}` : String(id);
  }
}

/** With the daemon that it came from, where the page has those of several. */
export type Owned<T> = T & { daemon?: Daemon };

export const home = new Daemon('', new URL('.', location.href));
export const daemons = signal([home]);
export const hasPeers = computed(() => daemons.value.length > 1);

/** Gets the calls that name no channel. It follows the page's address. */
export const daemonInView = signal(home);

/** The owner of a qualified id. No id has an @ of its own, so `home` refuses one of no known peer. */
export function daemonOf(id: string) {
  const peer = id.split('@')[1];
  return (peer && daemons.value.find((one) => one.id === peer)) || home;
}

/** Makes a module's state for each daemon, when it is first needed. */
export function perDaemon<T>(create: (daemon: Daemon) => T) {
  const states = new WeakMap<Daemon, T>();
  return (daemon: Daemon) => {
    if (!states.has(daemon)) states.set(daemon, create(daemon));
    return states.get(daemon) as T;
  };
}
