// Fetching, acting and measuring, for views.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { causeOf, daemonFor, get, isRefusal } from '../api/client';
import type { Daemon, Owned } from '../api/daemon';
import type { ChannelEvent } from '../api/types';
import { pause } from '../state/clock';
import { listeners } from '../state/log';

export interface Fetched<T> {
  data?: T;
  error?: string;
  reload: () => void;
}

const RETRY_MS = 2000;

export interface Freshness {
  /** Whom to ask, if not the daemon that the path or the view is about. */
  daemon?: Daemon;
  every?: number;
  /** Picks the events that put the answer out of date. */
  on?: (event: ChannelEvent) => boolean;
  /** Show the last path's answer until this one's comes. */
  keep?: boolean;
  /** The least time between two fetches. */
  spacing?: number;
}

/** Fetches `path`, and again after each reconnection. One request is under way at a time. */
export function useGet<T>(path: string | null, freshness: Freshness = {}): Fetched<T> {
  const [answer, setAnswer] = useState<{
    path?: string;
    data?: T;
    error?: string;
    refused?: boolean;
  }>({});
  const daemon = freshness.daemon ?? daemonFor(path ?? '');
  const wanted = useRef({ path, daemon, freshness, due: false, busy: false }).current;
  Object.assign(wanted, { path, daemon, freshness });

  async function reload() {
    wanted.due = true;
    if (wanted.busy) return;
    wanted.busy = true;
    while (wanted.due && wanted.path) {
      const asked = wanted.path;
      wanted.due = false;
      await get<T>(asked, wanted.daemon).then(
        (data) => setAnswer({ path: asked, data }),
        (error) => setAnswer({ path: asked, error: causeOf(error), refused: isRefusal(error) }),
      );
      if (wanted.path === asked) await pause(wanted.freshness.spacing ?? 200);
    }
    wanted.busy = false;
  }

  useEffect(() => void reload(), [path, daemon, daemon.connections.value]);
  // To ask again for what was refused would only be refused again.
  const failed = answer.path === path && !!answer.error;
  const every = failed ? (answer.refused ? undefined : RETRY_MS) : freshness.every;
  useEffect(() => {
    const timer = every && setInterval(reload, every);
    return () => clearInterval(timer);
  }, [every]);
  useEffect(() => {
    const listener = (event: Owned<ChannelEvent>) =>
      void (event.daemon === wanted.daemon && wanted.freshness.on?.(event) && reload());
    listeners.add(listener);
    return () => {
      listeners.delete(listener);
      wanted.path = null;
    };
  }, []);

  return { ...((answer.path === path || freshness.keep) && answer), reload };
}

/** Runs what a button does, and keeps why it failed. */
export function useAction() {
  const [state, setState] = useState({ busy: false, error: '' });
  async function run(work: () => Promise<unknown>) {
    setState({ busy: true, error: '' });
    const error = await work().then(() => '', causeOf);
    setState({ busy: false, error });
  }
  return { ...state, run };
}

export function useSize<T extends HTMLElement>() {
  const ref = useRef<T>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const box = ref.current;
    if (!box) return undefined;
    const measure = () => setSize({ width: box.clientWidth, height: box.clientHeight });
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(box);
    measure();
    return () => observer.disconnect();
  }, []);
  return { ref, ...size };
}

/** The pixels in one rem, which grows with the screen. */
export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** A ref for a field that follows `value`, but never under the user's fingers. */
export function useFieldValue<T extends HTMLInputElement | HTMLSelectElement>(value: string) {
  const field = useRef<T>(null);
  useLayoutEffect(() => {
    if (field.current && field.current !== document.activeElement) field.current.value = value;
  }, [value]);
  return field;
}
