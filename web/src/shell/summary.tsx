// The whole wall in one line. It is green only while every site is live, some signal is good, and
// none has a warning.
import { noneIsLive, notLive } from '../state/live';
import { Status } from '../ui/parts';
import { liveTally, type tally } from '../wall/face';
import { figure, several } from '../words/terms';

export const summaryOf = ({ faults, locked, all }: ReturnType<typeof tally>) =>
  `${faults ? `${several(faults, 'fault')} · ` : ''}${figure(locked)} of ${figure(all)} locked`;

function toneOf({ faults, warnings, good }: ReturnType<typeof tally>, missing: boolean) {
  if (faults) return 'bad';
  if (warnings || missing) return 'warn';
  return good ? 'good' : 'idle';
}

export function notLiveWords() {
  if (noneIsLive.value) return 'Not live';
  const count = notLive.value.length;
  return count ? `${several(count, 'site')} not live` : '';
}

export function Summary() {
  const [counts, missing] = [liveTally.value, notLiveWords()];
  return (
    <p id="summary">
      {noneIsLive.value ? (
        <Status tone="idle">{missing}</Status>
      ) : (
        <Status tone={toneOf(counts, !!missing)}>
          {[missing, summaryOf(counts)].filter(Boolean).join(' · ')}
        </Status>
      )}
    </p>
  );
}
