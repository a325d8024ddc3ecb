// The page: its header, its warnings and the view that the address names.
import { computed, useSignalEffect } from '@preact/signals';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { daemonInView, daemons, hasPeers, home } from '../api/daemon';
import { isListed } from '../state/channels';
import { noneIsLive, session, stale } from '../state/live';
import { isKiosk, route, showsAllSites } from '../state/route';
import { Problem, Quiet } from '../ui/parts';
import { liveTally } from '../wall/face';
import { several } from '../words/terms';
import { Banners } from './banners';
import { Header } from './header';
import { SignInForm } from './sign-in';
import { SiteChoice } from './sites';
import { notLiveWords } from './summary';
import { VIEWS } from './views';

function CurrentView() {
  const { view, parts } = route.value;
  // A view that broke must not go on looking live.
  const [error, retry] = useErrorBoundary((cause) => reportError(cause));
  useEffect(() => {
    const timer = error && setTimeout(retry, 5000);
    return () => clearTimeout(timer);
  }, [error]);
  const View = VIEWS.find(({ name }) => name === view)?.View;
  if (error) return <Problem>This view failed, and will try again: {String(error)}</Problem>;
  return View ? <View key={parts[0]} /> : <Problem>There is no view called “{view}”.</Problem>;
}

const title = computed(() => {
  const { faults } = liveTally.value;
  const news = !noneIsLive.value && faults && several(faults, 'fault');
  const site = !hasPeers.value && session.value?.site;
  return [notLiveWords(), news, site, 'sdimon'].filter(Boolean).join(' · ');
});

/** The browser draws its own window again for each new title. */
const RETITLE_MS = 1000;
let retitledAt = 0;
let retitling: ReturnType<typeof setTimeout> | undefined;

function retitle() {
  [retitling, retitledAt] = [undefined, performance.now()];
  document.title = title.value;
}

function Content() {
  const daemon = showsAllSites.value ? home : daemonInView.value;
  const { site } = route.value.query;
  if (site && home.connections.value && !daemons.value.some(({ name }) => name.value === site))
    return <Problem>There is no site “{site}”.</Problem>;
  // With peers, a view of all sites stays: the Sites view has a form for each.
  if (stale.value?.needsToken && !(hasPeers.value && showsAllSites.value))
    return (
      <div class="card gate">
        <h1>Sign in{hasPeers.value && ` to ${daemon.name.value}`}</h1>
        <SignInForm />
      </div>
    );
  if (!isListed.value) return null;
  if (daemon.connections.value) return <CurrentView key={`${daemons.value.length} ${daemon.id}`} />;
  return daemon === home ? null : <Quiet>Nothing has come from {daemon.name.value} yet.</Quiet>;
}

/** Says whose view it is. One that is about a channel or an incident cannot be of another site. */
function SiteBar() {
  if (!hasPeers.value || showsAllSites.value) return null;
  return (
    <div id="site" class="row">
      {route.value.parts.length ? <b>Site {daemonInView.value.name.value}</b> : <SiteChoice />}
    </div>
  );
}

export function App() {
  useSignalEffect(() => {
    void title.value;
    retitling ??= setTimeout(retitle, retitledAt + RETITLE_MS - performance.now());
  });
  const { view, parts } = route.value;
  return (
    <>
      <Header kiosk={isKiosk.value} />
      <Banners />
      <SiteBar />
      <main tabIndex={-1} key={[view, parts[0]].join()}>
        <Content />
      </main>
    </>
  );
}
