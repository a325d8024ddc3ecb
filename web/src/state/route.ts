// Where the user is. It is all after the #, so that a proxy needs no rewriting.
import { batch, computed, signal } from '@preact/signals';
import { type Query, withQuery } from '../api/client';

function decoded(part: string) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

const hash = signal(location.hash);
/** Names the step of the browser's history that is shown. The first is 0. */
export const step = signal(0);
history.replaceState({ step: 0 }, '');

function arrive() {
  const known = history.state as { step: number } | null;
  const here = known?.step ?? Date.now() + Math.random();
  if (!known) history.replaceState({ step: here }, '');
  batch(() => {
    hash.value = location.hash;
    step.value = here;
  });
}
addEventListener('hashchange', arrive);

export const route = computed(() => {
  const [, path = '', query = ''] = /^#?\/?([^?]*)\??(.*)$/s.exec(hash.value) ?? [];
  const [view, ...parts] = path.split('/').map(decoded);
  return {
    view: view || 'wall',
    parts,
    query: Object.fromEntries(new URLSearchParams(query)) as Partial<Record<string, string>>,
  };
});

/** A link within a view keeps the site that was chosen there. */
export function href(parts: (string | number)[], query: Query = {}) {
  const { view, query: here } = route.peek();
  const site = parts[0] === view ? here.site : undefined;
  return withQuery(`#/${parts.map(encodeURIComponent).join('/')}`, { site, ...query });
}

export const isKiosk = computed(() => {
  const { view, query } = route.value;
  return view === 'wall' && !/^(0|false|no|off|)$/i.test(query.kiosk ?? '');
});

let last = { gesture: '', step: 0 };

/**
 * Changes the view's parameters, as a step that Back undoes. Changes in a row that name the same
 * `gesture`, such as the letters of a search, are one step.
 */
export function setQuery(changes: Query, gesture = '') {
  const { view, parts, query } = route.value;
  const address = href([view, ...parts], { ...query, ...changes });
  if (address === location.hash) return;
  if (gesture && gesture === last.gesture && step.value === last.step)
    history.replaceState(history.state, '', address);
  else history.pushState(null, '', address);
  arrive();
  last = { gesture, step: step.value };
}
