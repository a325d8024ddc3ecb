// The page: its header, its warnings and the view that the address names.
import { useSignalEffect } from '@preact/signals';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { connections, lastLive, problems, session, stale, tokenRefused } from '../state/live';
import { isKiosk, route } from '../state/route';
import { Problem } from '../ui/parts';
import { liveTally } from '../wall/face';
import { sentence, several } from '../words/terms';
import { dateAndTime } from '../words/time';
import { Header } from './header';
import { SignInForm } from './sign-in';
import { VIEWS } from './views';

function Banner() {
  if (stale.value) {
    const since = lastLive.value ? ` Not live since ${dateAndTime(lastLive.value)}.` : '';
    return (
      <p id="banner" role="alert" class={connections.value ? '' : 'calm'}>
        {stale.value.cause + since}
      </p>
    );
  }
  const refusal = session.value?.config_rejected;
  const all = [
    ...problems.value,
    ...(tokenRefused.value ? ['that token is not known here, so this page can only read'] : []),
    ...(refusal ? [`the configuration was refused: ${refusal}`] : []),
  ];
  return all.length ? (
    <p id="health" role="alert">
      {sentence(all.join('; ')).replace(/\.?$/, '.')}
    </p>
  ) : null;
}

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

function title() {
  const { faults } = liveTally.value;
  const news = stale.value ? 'Not live' : faults && several(faults, 'fault');
  return [news, session.value?.site, 'sdimon'].filter(Boolean).join(' · ');
}

export function App() {
  useSignalEffect(() => {
    const wanted = title();
    if (document.title !== wanted) document.title = wanted;
  });
  const { view, parts } = route.value;
  return (
    <>
      <Header kiosk={isKiosk.value} />
      <Banner />
      <main tabIndex={-1} key={[view, parts[0]].join()}>
        {stale.value?.needsToken ? (
          <div class="card gate">
            <h1>Sign in</h1>
            <SignInForm />
          </div>
        ) : (
          connections.value > 0 && <CurrentView />
        )}
      </main>
    </>
  );
}
