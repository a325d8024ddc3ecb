// Which daemons the view in the page's address is about.
import { computed, effect } from '@preact/signals';
import { daemonInView, daemonOf } from '../api/daemon';
import { route } from './route';

const VIEWS_OF_ALL_SITES = ['wall', 'timeline', 'past', 'alarms', 'sites'];

/** Any other view is of the daemon in view alone. */
export const showsAllSites = computed(() => VIEWS_OF_ALL_SITES.includes(route.value.view));

effect(() => {
  const { parts, query } = route.value;
  const named = query.channel || parts.find((part) => part.includes('@'));
  daemonInView.value = daemonOf(named ?? `@${query.site ?? ''}`);
});
