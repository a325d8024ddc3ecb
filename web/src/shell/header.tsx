// The bar at the top of every view.
import { type Signal, computed } from '@preact/signals';
import { useState } from 'preact/hooks';
import { daemons, hasPeers, home } from '../api/daemon';
import { alarms, incidentOf, ownerOf, unacknowledged } from '../state/alarms';
import { allEntries } from '../state/channels';
import { now } from '../state/clock';
import { may, session, signIn } from '../state/live';
import { sound, theme, zone } from '../state/preferences';
import { href, route } from '../state/route';
import { soundIsBlocked } from '../state/sound';
import { Dialog } from '../ui/dialog';
import { Facts, Select, Status } from '../ui/parts';
import { setKiosk } from '../wall/wall';
import { timeOfDay } from '../words/time';
import { KEYS_HELP } from './keys';
import { SignInForm } from './sign-in';
import { Summary } from './summary';
import { MENU } from './views';

const clock = computed(() => timeOfDay(now.value) + (zone.value === 'utc' ? ' UTC' : ''));
const simulated = computed(() => allEntries.value.some(({ channel }) => channel.peek().simulated));
const waiting = computed(() => new Set(unacknowledged.value.map(incidentOf)).size);

const Preference = <T extends string>(props: {
  label: string;
  of: Signal<T>;
  names: Record<T, string>;
}) => (
  <Select
    label={props.label}
    value={props.of.value}
    choices={Object.entries(props.names)}
    onPick={(value) => (props.of.value = value as T)}
  />
);

const Settings = () => (
  <>
    <div class="row">
      <Preference label="Theme" of={theme} names={{ dark: 'Dark', light: 'Light' }} />
      <Preference label="Times" of={zone} names={{ local: 'Local', utc: 'UTC' }} />
      <Preference label="Alarm sound" of={sound} names={{ off: 'Off', on: 'On' }} />
    </div>
    <h3>Keys</h3>
    <Facts rows={KEYS_HELP} />
    <p>
      <a href="licences.txt">Licences of the libraries in this page</a>
    </p>
  </>
);

function Buttons() {
  const [open, setOpen] = useState<'settings' | 'sign-in'>();
  const close = () => setOpen(undefined);
  const caller = !hasPeers.value && session.value;
  return (
    <div class="row">
      {hasPeers.value && (
        <button type="button" onClick={() => (location.hash = href(['sites']))}>
          Sites
        </button>
      )}
      {caller && home.token() && (
        <button type="button" onClick={() => signIn(home, '')}>
          Sign out {caller.name} ({caller.role})
        </button>
      )}
      {caller && !home.token() && !may('control') && (
        <button type="button" onClick={() => setOpen('sign-in')}>
          Sign in
        </button>
      )}
      <button type="button" onClick={() => setOpen('settings')}>
        Settings
      </button>
      {open && (
        <Dialog title={open === 'settings' ? 'Settings' : 'Sign in'} onClose={close}>
          {open === 'settings' ? <Settings /> : <SignInForm onDone={close} />}
        </Dialog>
      )}
    </div>
  );
}

/** A kiosk has no menu, and an alarm of the daemon's or of a device's has no tile. */
const untiled = computed(() => {
  const active = alarms.value.filter(
    (alarm) =>
      !alarm.channel && !alarm.cleared_at && !(hasPeers.value && ownerOf(alarm).stale.value),
  );
  const named = active.map((alarm) => {
    const where = alarm.device ?? (hasPeers.value && ownerOf(alarm).name.value);
    return where ? `${alarm.title}: ${where}` : alarm.title;
  });
  const critical = active.some(({ severity }) => severity === 'critical');
  return { words: [...new Set(named)].join(' · '), critical };
});

const Untiled = () =>
  untiled.value.words ? (
    <p id="untiled">
      <Status tone={untiled.value.critical ? 'bad' : 'warn'}>{untiled.value.words}</Status>
    </p>
  ) : null;

const Menu = () => (
  <nav aria-label="Views">
    {MENU.map(({ name, label }) => (
      <a href={href([name])} aria-current={name === route.value.view ? 'page' : undefined}>
        {label}
        {name === 'alarms' && waiting.value > 0 && (
          <span class="count" title="Incidents that are not acknowledged">
            {waiting}
          </span>
        )}
      </a>
    ))}
  </nav>
);

export const Header = ({ kiosk }: { kiosk: boolean }) => (
  <header id="top" class={kiosk ? 'kiosk' : ''}>
    <a class="brand" href={href(['wall'])}>
      sdimon <span>{hasPeers.value ? `${daemons.value.length} sites` : session.value?.site}</span>
    </a>
    {kiosk ? <Untiled /> : <Menu />}
    <Summary />
    {simulated.value && (
      <p id="simulated" class="chip">
        Simulated signals
      </p>
    )}
    {sound.value === 'on' && soundIsBlocked.value && (
      <Status tone="warn">Click to allow the sound</Status>
    )}
    <time id="clock">{clock}</time>
    {kiosk ? (
      <button type="button" onClick={() => setKiosk(false)}>
        Leave kiosk
      </button>
    ) : (
      <Buttons />
    )}
  </header>
);
