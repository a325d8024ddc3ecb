// How a channel is doing, in one tone and a few words.
import type { Alarm } from '../api/types';
import type { Seen } from '../state/channels';
import { STATES, TEST_MODES, type Tone, sentence } from './terms';

export interface Verdict {
  tone: Tone;
  /** The state, or what is wrong in spite of a lock. */
  label: string;
  note: string;
}

export const isFault = (tone: Tone) => tone === 'bad' || tone === 'lost';

/** Such an alarm says no more than the state does, and outlasts it by its clearing delay. */
export const followsState = ({ type }: Alarm) =>
  type === 'signal_lost' || type === 'device_unreachable';

export const testModeOf = ({ faults }: Seen) =>
  (['loopback', 'test_pattern'] as const).find((mode) => faults.some(({ type }) => type === mode));

export function verdictOf(channel: Seen, alarms: Alarm[], lately: string): Verdict {
  const { state, expect, faults } = channel;
  const usual = state === 'locked' && channel.direction === 'tx' ? 'Sending' : STATES[state].label;
  const say = (tone: Tone, note = '', label = usual) => ({ tone, label, note: sentence(note) });
  const active = alarms.filter((alarm) => !alarm.cleared_at && !followsState(alarm));
  const critical = active.find(({ severity }) => severity === 'critical');
  const warning = active.find(({ severity }) => severity === 'warning');

  if (channel.maintenance && state !== 'unreachable') return say('work', 'A command is at work');
  const testMode = testModeOf(channel);
  if (testMode === 'loopback')
    return say('warn', 'The real signal is not seen', TEST_MODES.loopback);
  if (state === 'no_signal' && channel.watch === 'optional') return say('idle', 'Optional');
  if (state !== 'locked') return say(STATES[state].tone, channel.reason ?? '');
  if (expect?.result === 'mismatch')
    return say('bad', `Expected ${expect.formats.join(' or ')}`, 'Wrong format');
  if (critical) return say('bad', critical.detail, critical.title);
  if (testMode) return say('warn', 'The real signal is not sent', TEST_MODES[testMode]);
  if (faults[0]) return say('warn', faults[0].detail);
  if (lately) return say('warn', lately);
  if (warning) return say('warn', warning.rule ? warning.detail : warning.title);
  if (channel.vpid?.matches_timing === false) return say('warn', 'VPID contradicts the timing');
  return say('good', active[0]?.title);
}
