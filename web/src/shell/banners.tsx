// What is wrong with the page or with its daemons, above every view.
import { CONNECTING, type Daemon, daemons, hasPeers, home } from '../api/daemon';
import { skewOf, timekeeper } from '../state/clock';
import { notLive, stale } from '../state/live';
import { href } from '../state/route';
import { sentence } from '../words/terms';
import { dateAndTime, duration } from '../words/time';

const sinceOf = (all: Daemon[]) => {
  const last = Math.max(...all.map(({ lastLive }) => lastLive.value));
  return last ? ` Not live since ${dateAndTime(last)}.` : '';
};

/** Daemons of which the same is to be said share a line, so that many do not fill the screen. */
function linesOf(all: Daemon[], wordsOf: (daemon: Daemon) => string) {
  const alike = new Map<string, Daemon[]>();
  for (const daemon of all) {
    const words = wordsOf(daemon);
    if (words) alike.set(words, [...(alike.get(words) ?? []), daemon]);
  }
  return [...alike].map(([words, some]) => {
    const names = some.map(({ name }) => name.value).join(', ');
    return { some, text: hasPeers.value ? `${names}: ${words}` : words };
  });
}

function clockWords(daemon: Daemon) {
  const skew = skewOf(daemon);
  const length = duration(Math.round(Math.abs(skew) / 1000) * 1000);
  const side = skew > 0 ? 'ahead of' : 'behind';
  return skew ? `the clock is ${length} ${side} that of ${timekeeper.value?.name.value}` : '';
}

export function troubleOf(daemon: Daemon) {
  const refusal = daemon.session.value?.config_rejected;
  const all = [
    ...daemon.problems.value,
    daemon.tokenRefused.value && 'that token is not known here, so this page can only read',
    clockWords(daemon),
    refusal && `the configuration was refused: ${refusal}`,
  ].filter(Boolean);
  return all.length && !daemon.stale.value ? sentence(all.join('; ')).replace(/\.?$/, '.') : '';
}

export function Banners() {
  const isStarting = !home.connections.value;
  const down = notLive.value.filter((one) => isStarting || one.stale.value !== CONNECTING);
  const outages = linesOf(down, (one) => one.stale.value?.cause ?? '');
  const troubles = linesOf(daemons.value, troubleOf);
  return (
    <>
      {outages.length > 0 && (
        <p id="banner" role="alert" class={isStarting ? 'calm' : stale.value ? '' : 'partial'}>
          {outages.map(({ some, text }) => (
            <span>
              {text + sinceOf(some)}{' '}
              {hasPeers.value && some[0]?.stale.value?.needsToken && (
                <a href={href(['sites'])}>Sign in</a>
              )}
            </span>
          ))}
        </p>
      )}
      {troubles.length > 0 && (
        <p id="health" role="alert">
          {troubles.map(({ text }) => text).join(' ')}
        </p>
      )}
    </>
  );
}
