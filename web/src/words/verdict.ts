// The daemon's verdict on a channel, in one tone and a few words. Nothing here judges.
import type { Alarm, Level, Verdict } from '../api/types';
import type { Seen } from '../state/channels';
import { STATES, TEST_MODES, type Tone, sentence, spelled } from './terms';

export interface Wording {
  tone: Tone;
  /** The state, or what is wrong in spite of it. */
  label: string;
  note: string;
}

export const LEVELS: Record<Level, { tone: Tone; label: string }> = {
  idle: { tone: 'idle', label: 'Disarmed or idle' },
  ok: { tone: 'good', label: 'Good' },
  maintenance: { tone: 'work', label: 'Maintenance' },
  unobserved: { tone: 'idle', label: 'Not watched' },
  warning: { tone: 'warn', label: 'Warning' },
  unreachable: { tone: 'lost', label: 'Unreachable' },
  critical: { tone: 'bad', label: 'Fault' },
};

export const isFault = (tone: Tone) => tone === 'bad' || tone === 'lost';

/** Such an alarm says no more than the state does, and outlasts it by its clearing delay. */
export const followsState = ({ type }: Alarm) =>
  type === 'signal_lost' || type === 'device_unreachable';

export const testModeOf = ({ faults }: Seen) =>
  (['loopback', 'test_pattern'] as const).find((mode) => faults.some(({ type }) => type === mode));

const CAUSES: Partial<Record<string, { label?: string; note?: string }>> = {
  locked: {},
  maintenance: { note: 'A command is at work' },
  planned_downtime: { note: 'Planned downtime' },
  no_redundancy: { note: 'No redundancy' },
  optional: { note: 'Optional' },
  loopback: { label: TEST_MODES.loopback, note: 'The real signal is not seen' },
  test_pattern: { label: TEST_MODES.test_pattern, note: 'The real signal is not sent' },
  unexpected_format: { label: 'Wrong format' },
  fault: { note: 'A fault' },
  vpid_mismatch: { note: 'VPID contradicts the timing' },
  lock_lost: { note: 'Lost lock just now' },
  format_changed: { note: 'Changed format just now' },
  errors: { note: 'Taking errors' },
  crc_errors: { note: 'Taking CRC errors' },
  edh_errors: { note: 'Taking EDH errors' },
  trs_errors: { note: 'Taking TRS errors' },
  anc_errors: { note: 'Taking ancillary errors' },
  board_errors: { note: 'Taking board errors' },
  packets_lost: { note: 'Losing packets' },
};

/** `alarm` is the one that the verdict names, as far as it is known. */
export function wordsOf(
  { level, cause }: Verdict,
  stateLabel: string,
  alarm?: { title: string; detail?: string; rule?: string | null },
): Wording {
  const { tone } = LEVELS[level];
  if (cause === 'alarm') {
    const { title = 'Alarm', detail = '', rule } = alarm ?? {};
    if (level === 'critical') return { tone, label: title, note: sentence(detail) };
    return { tone, label: stateLabel, note: sentence(rule ? detail : title) };
  }
  const state = cause in STATES && !CAUSES[cause] && STATES[cause as keyof typeof STATES];
  if (state) return { tone, label: state.label, note: '' };
  return { tone, label: stateLabel, note: '', ...(CAUSES[cause] ?? { note: spelled(cause) }) };
}

/** With the details that only the present has. */
export function liveWords(channel: Seen, alarms: Alarm[]): Wording {
  const { verdict, state, expect, faults, reason } = channel;
  const sending = state === 'locked' && channel.direction === 'tx';
  const alarm = alarms.find(({ id }) => id === verdict.alarm_id);
  const words = wordsOf(verdict, sending ? 'Sending' : STATES[state].label, alarm);
  const details: Partial<Record<string, string | null>> = {
    [state]: reason,
    optional: channel.schedule?.watch_when_open === 'required' ? 'Outside its schedule' : null,
    locked: alarms.find((one) => one.severity === 'info' && !one.cleared_at)?.title,
    unexpected_format: expect && `Expected ${expect.text.replaceAll(', ', ' or ')}`,
    fault: faults.find(({ type }) => !(type in TEST_MODES))?.detail,
  };
  return { ...words, note: sentence(details[verdict.cause] ?? words.note) };
}
