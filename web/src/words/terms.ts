// How states, names and figures are put into words.
import type { Alarm, Channel, CommandType, Link, PastState, Settings } from '../api/types';

/** Each tone has a colour and a shape of its own. */
export type Tone = 'bad' | 'lost' | 'warn' | 'work' | 'good' | 'idle';

export const STATES: Record<PastState | 'maintenance' | 'idle', { label: string; tone: Tone }> = {
  locked: { label: 'Locked', tone: 'good' },
  acquiring: { label: 'Acquiring', tone: 'warn' },
  unknown_format: { label: 'Unknown format', tone: 'bad' },
  no_signal: { label: 'No signal', tone: 'bad' },
  unreachable: { label: 'Unreachable', tone: 'lost' },
  disabled: { label: 'Disabled', tone: 'idle' },
  unobserved: { label: 'Not watched', tone: 'idle' },
  idle: { label: 'Idle', tone: 'idle' },
  maintenance: { label: 'Maintenance', tone: 'work' },
};

export const SEVERITIES: Record<Alarm['severity'], Tone> = {
  critical: 'bad',
  warning: 'warn',
  info: 'work',
};

type Ended = Partial<Pick<Alarm, 'cleared_because'>>;

const ALARM_ENDS: Record<NonNullable<Alarm['cleared_because']>, string> = {
  recovered: 'Cleared',
  disarmed: 'Disarmed',
  removed: 'Removed',
  optional: 'Optional',
  switched_off: 'Switched off',
  rule_disabled: 'Alarm disabled',
  superseded: 'Superseded',
  unknown: 'Ended',
};

/** An earlier release did not say why an alarm ended, and called them all cleared. */
export const hasRecovered = ({ cleared_because }: Ended) =>
  (cleared_because ?? 'recovered') === 'recovered';

/** How these alarms ended, in a word or two. */
export function endOf(alarms: Ended[]) {
  const [end = 'recovered', ...others] = new Set(
    alarms.map(({ cleared_because }) => cleared_because ?? 'recovered'),
  );
  return ALARM_ENDS[others.length ? 'unknown' : end];
}

export const TEST_MODES = { loopback: 'Loopback', test_pattern: 'Test pattern' };

const numbers = new Intl.NumberFormat();
export const figure = (value: number) => numbers.format(value);
export const several = (count: number, noun: string) =>
  `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

export const sentence = (text: string) => text.replace(/^./, (letter) => letter.toUpperCase());

/** Words for a name of the API's, so that one from a later release still reads well. */
export const spelled = (name: string) =>
  sentence(
    name
      .replaceAll('_', ' ')
      .replace(
        /\b(afd|scte104|crc|edh|trs|anc|vpid|pll|rx|tx|sd|eav|sav|fpga|[abcy]$)\b/g,
        (short) => short.toUpperCase(),
      )
      .replace('equalizer', 'equaliser'),
  );

const COMMANDS: Partial<Record<CommandType, string>> = {
  reset_rx: 'Reset the receiver',
  reset_rx_transceiver: 'Reset the transceiver',
  set_rx_rates: 'Limit the rates searched',
  force_rx_rate: 'Force a rate',
  set_sync_switch: 'Set RP 168 switching',
  reset_tx: 'Reset the transmitter',
};
export const commandName = (type: CommandType) => COMMANDS[type] ?? spelled(type);

export const formatName = (state: PastState, format: { name: string } | null) =>
  format?.name ?? (state === 'locked' ? 'Format not known' : '');

export const linkName = (link: Link | undefined) =>
  link ? link.standard + (link.level ? `-${link.level}` : '') : '';

type Counted =
  | 'crc'
  | 'edh'
  | 'lock_losses'
  | 'trs'
  | 'anc_checksum'
  | 'switching_line'
  | 'board_errors'
  | `packets_${'lost' | 'repaired'}`
  | `${'' | 'tx_'}${'overflows' | 'underflows' | 'buffer_errors'}`;

export function total(errors: Channel['errors'], counted: Counted) {
  const count = errors[counted];
  if (count === null) return 'not counted';
  return (errors.lower_bound.includes(counted) ? '≥ ' : '') + figure(count);
}

export const precise = (value: number) => value.toLocaleString([], { maximumSignificantDigits: 6 });

export const measured = ({ value, unit }: Channel['measurements'][string]) =>
  value === null ? 'not known' : `${precise(value)} ${unit}`.trim();

export function settingText(value: unknown) {
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return Array.isArray(value) ? value.join(', ') : String(value ?? '–');
}

export const settingsText = (settings: Settings = {}) =>
  Object.entries(settings)
    .map(([name, value]) => `${spelled(name)} ${settingText(value)}`)
    .join('; ');
