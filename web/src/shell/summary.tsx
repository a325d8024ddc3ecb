// The whole wall in one line. It is green only while every site is live.
import { noneIsLive, notLive } from '../state/live';
import { Status } from '../ui/parts';
import { liveTally, type tally } from '../wall/face';
import { figure, several } from '../words/terms';

export const summaryOf = ({ faults, locked, all }: ReturnType<typeof tally>) =>
  `${faults ? `${several(faults, 'fault')} · ` : ''}${figure(locked)} of ${figure(all)} locked`;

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
        <Status tone={counts.faults ? 'bad' : missing ? 'warn' : 'good'}>
          {[missing, summaryOf(counts)].filter(Boolean).join(' · ')}
        </Status>
      )}
    </p>
  );
}
