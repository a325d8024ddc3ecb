// Where the user is. It is all after the #, so that a proxy needs no rewriting.
import { batch, computed, effect, signal } from '@preact/signals';
import { type Query, withQuery } from '../api/client';
import { daemonInView, daemonOf } from '../api/daemon';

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

const VIEWS_OF_ALL_SITES = ['wall', 'timeline', 'past', 'alarms', 'sites'];
/** Their id says which site they are of. */
const VIEWS_OF_ONE_THING = ['channel', 'incident'];

/** Any other view is of the daemon in view alone. */
export const showsAllSites = computed(() => VIEWS_OF_ALL_SITES.includes(route.value.view));

effect(() => {
  const { view, parts, query } = route.value;
  const named = VIEWS_OF_ONE_THING.includes(view) ? parts[0] : query.channel;
  daemonInView.value = daemonOf(named || `@${query.site ?? ''}`);
});

/** A link to a view of one site stays with the daemon in view. */
export function href(parts: (string | number)[], query: Query = {}) {
  const needsSite = ![...VIEWS_OF_ALL_SITES, ...VIEWS_OF_ONE_THING].includes(String(parts[0]));
  const site = needsSite && !query.channel ? daemonInView.value.id : null;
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
