// The stages of lock, in the order in which a signal climbs them.
import { alarmsOf } from '../state/alarms';
import type { Seen } from '../state/channels';
import { Card, Status } from '../ui/parts';
import type { Tone } from '../words/terms';
import { hintsFor } from './hints';

const STAGES = [
  ['carrier', 'Carrier', 'A signal is on the cable'],
  ['pll', 'Clock', 'The receiver’s PLL is locked'],
  ['alignment', 'Words', 'Word boundaries are found'],
  ['trs', 'Lines', 'Timing references (TRS) repeat'],
  ['frame', 'Frames', 'Whole frames have a steady size'],
] as const;

type Lock = Partial<Record<(typeof STAGES)[number][0], boolean | null>>;

function Ladder({ lock, label }: { lock: Lock; label: string }) {
  // A stage below one that holds is not what stops the signal: some PLL flags flicker. But a PLL
  // can lock to its reference alone, so it vouches for nothing.
  const highest = STAGES.findLastIndex(([stage]) => stage !== 'pll' && lock[stage]);
  const failsAt = STAGES.findIndex(([stage], i) => i > highest && lock[stage] === false);
  const verdict = (reached: boolean | null | undefined, i: number): [Tone, string] => {
    if (reached) return ['good', 'Yes'];
    if (reached !== false) return ['idle', 'Not reported'];
    return i === failsAt ? ['bad', 'Fails here'] : ['idle', 'No'];
  };
  return (
    <ol class="ladder" aria-label={label}>
      {STAGES.map(([stage, name, meaning], i) => {
        const [tone, words] = verdict(lock[stage], i);
        return (
          <li key={stage} data-tone={tone} data-stage={stage}>
            <b>{name}</b>
            <span class="quiet">{meaning}</span>
            <Status tone={tone}>{words}</Status>
          </li>
        );
      })}
    </ol>
  );
}

export const LockCard = ({ channel }: { channel: Seen }) => (
  <Card title="Lock" id="lock">
    {channel.lock ? (
      <Ladder lock={channel.lock} label="Stages of lock" />
    ) : (
      <p class="quiet">{channel.direction === 'tx' ? 'It has no receiver.' : 'Not known.'}</p>
    )}
    {channel.link_b && (
      <>
        <h3>Link B</h3>
        <Ladder lock={channel.link_b} label="Stages of lock of link B" />
      </>
    )}
    {hintsFor(channel, alarmsOf(channel)).map(({ where, text }) => (
      <p class="hint">
        <b>{where}.</b> {text}
      </p>
    ))}
  </Card>
);
