// Fetching from every daemon, for the views that show all sites.
import { useMemo } from 'preact/hooks';
import { type Daemon, daemons, hasPeers } from '../api/daemon';
import { type Fetched, type Freshness, useGet } from './hooks';

export type Answers<T> = [Daemon, T][];

/**
 * Each daemon is asked by itself, so that one which hangs holds up no other. `data` has the answers
 * that have come, and `missing` says whose have failed. The page makes its view anew when the
 * daemons change, so the number of hooks stays the same.
 */
export function useGetEach<T>(
  path: string | ((daemon: Daemon) => string),
  freshness: Freshness = {},
): Fetched<Answers<T>> & { missing: string } {
  const all = daemons.value.map((daemon) => {
    const outage = hasPeers.value && daemon.outage.value;
    const own = typeof path === 'string' ? path : path(daemon);
    const { data, error, reload } = useGet<T>(outage ? null : own, { ...freshness, daemon });
    return { daemon, reload, data: outage ? undefined : data, error: outage ? 'Not live.' : error };
  });
  const data = useMemo(
    () => all.flatMap(({ daemon, data: one }): Answers<T> => (one ? [[daemon, one]] : [])),
    all.map((one) => one.data),
  );
  const failed = all.filter(({ error }) => error);
  const namesWith = (cause?: string) =>
    failed.flatMap(({ daemon, error }) => (error === cause ? daemon.name.value : [])).join(', ');
  const words = [...new Set(failed.map(({ error }) => error))]
    .map((cause) => (hasPeers.value ? `Without ${namesWith(cause)}: ${cause}` : cause))
    .join(' ');
  const none = failed.length === all.length;
  return {
    data: data.length ? data : undefined,
    error: none ? words : undefined,
    missing: none ? '' : words,
    reload: () => all.forEach(({ reload }) => void reload()),
  };
}
