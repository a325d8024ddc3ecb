// The keys that work in every view.
import { href, isKiosk, route } from '../state/route';
import { setKiosk } from '../wall/wall';
import { MENU } from './views';

export const KEYS_HELP: [string, string][] = [
  [`1 to ${MENU.length}`, 'Go to a view'],
  ['/', 'Search'],
  ['Arrows', 'Move among the tiles, or along the timeline'],
  ['+ and −', 'Zoom the timeline'],
  ['K', 'Kiosk mode, on the wall; Escape leaves it'],
];

function actionFor(key: string) {
  const { view } = route.value;
  const chosen = MENU[Number(key) - 1];
  if (chosen) return () => (location.hash = href([chosen.name]));
  if (key === '/') return () => document.getElementById('search')?.focus();
  if (view === 'wall' && key === 'k') return () => setKiosk(!isKiosk.value);
  return isKiosk.value && key === 'escape' ? () => setKiosk(false) : undefined;
}

export function listenForKeys() {
  addEventListener('keydown', (event) => {
    const typing = (event.target as Element).closest('input, select, textarea, dialog');
    if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = actionFor(event.key.toLowerCase());
    if (action) event.preventDefault();
    action?.();
  });
}
