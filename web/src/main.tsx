import { effect } from '@preact/signals';
import { render } from 'preact';
import { App } from './shell/app';
import { listenForKeys } from './shell/keys';
import { keepPlaces } from './shell/place';
import { stale, stayLive } from './state/live';
import { watchForAlarms } from './state/sound';

effect(() => void document.body.classList.toggle('stale', !!stale.value));
render(<App />, document.body);
listenForKeys();
keepPlaces();
watchForAlarms();
void stayLive();
