// How events are put into words.
import type { ChannelEvent } from '../api/types';
import {
  SEVERITIES,
  STATES,
  type Tone,
  commandName,
  figure,
  hasRecovered,
  linkName,
  several,
  spelled,
} from './terms';
import { exactTime, withZonedTimes } from './time';

type Wording = (event: ChannelEvent) => [Tone, string];

const times = ({ count }: ChannelEvent) => (count > 1 ? ` ×${figure(count)}` : '');
const formatOf = (event: ChannelEvent) =>
  event.format ?? `${linkName(event.link)} (format not known)`;
const detailed = (words: string, { type, detail, by }: ChannelEvent) =>
  words +
  (by ? ` by ${by}` : '') +
  (detail ? `: ${type === 'note' ? detail : withZonedTimes(detail)}` : '');
const ofAlarm = (verb: string, event: ChannelEvent) =>
  detailed(`${spelled(event.alarm ?? '')} alarm ${verb}`, event);
export const notWatched = (from: string, to: string) =>
  `Not watched from ${exactTime(from)} to ${exactTime(to)}`;
const errors =
  (kind: string): Wording =>
  (event) => ['warn', several(event.count, `${kind} error`)];

const EVENTS: Partial<Record<ChannelEvent['type'], Wording>> = {
  lock_lost: (e) => ['bad', `Lock lost${e.between_polls ? ' briefly' : ''}${times(e)}`],
  lock_acquired: (e) => ['good', `Locked${times(e)}`],
  state_changed: (e) => [
    e.state === 'locked' ? 'good' : 'idle',
    detailed(e.state ? STATES[e.state].label : 'State changed', e),
  ],
  format_changed: (e) => ['warn', `${e.previous_format ?? 'Format'} → ${formatOf(e)}${times(e)}`],
  vpid_changed: (e) => ['idle', `VPID ${e.vpid ?? 'gone'}${times(e)}`],
  crc_errors: errors('CRC'),
  edh_errors: errors('EDH'),
  trs_errors: errors('TRS'),
  anc_errors: errors('ancillary checksum'),
  packets_lost: (e) => ['warn', `${several(e.count, 'packet')} lost`],
  board_errors: (e) => ['warn', detailed(several(e.count, 'board error'), e)],
  audio_dropout: (e) => ['warn', detailed(several(e.count, 'audio dropout'), e)],
  audio_errors: (e) => ['warn', detailed(several(e.count, 'audio error'), e)],
  audio_clipping: (e) => ['warn', detailed(several(e.count, 'clip'), e)],
  timecode_jump: (e) => ['warn', detailed(`Timecode jumped${times(e)}`, e)],
  timecode_stall: (e) => ['warn', detailed(`Timecode stalled${times(e)}`, e)],
  data_errors: (e) => ['warn', detailed(several(e.count, 'damaged packet'), e)],
  afd_changed: (e) => ['idle', detailed(`AFD changed${times(e)}`, e)],
  scte104: (e) => ['idle', detailed(`SCTE 104${times(e)}`, e)],
  tx_lock_lost: (e) => ['bad', `Transmitter lost lock${times(e)}`],
  fault_started: (e) => ['warn', detailed(`${spelled(e.fault ?? '')} fault`, e)],
  fault_ended: (e) => ['good', `${spelled(e.fault ?? '')} fault ended`],
  device_unreachable: (e) => ['lost', detailed('Unreachable', e)],
  polls_resumed: (e) => ['lost', detailed(notWatched(e.first_time, e.time), e)],
  device_recovered: () => ['good', 'Device is back'],
  alarm_raised: (e) => [SEVERITIES[e.severity ?? 'critical'], ofAlarm('raised', e)],
  alarm_cleared: (e) =>
    hasRecovered(e)
      ? ['good', ofAlarm('cleared', { ...e, detail: '' })]
      : ['idle', ofAlarm('ended', e)],
  alarm_acknowledged: (e) => ['idle', ofAlarm('acknowledged', e)],
  disturbed: (e) => ['work', detailed(`Disturbed: ${e.command && commandName(e.command)}`, e)],
  command: (e) => [
    e.status === 'succeeded' ? 'work' : 'bad',
    detailed(`${e.command && commandName(e.command)} ${e.status?.replace('_', ' ')}`, e),
  ],
};

/** A type that this page does not know is still shown. */
export function describe(event: ChannelEvent): [Tone, string] {
  const [tone, words] = EVENTS[event.type]?.(event) ?? [
    'idle',
    detailed(spelled(event.type), event),
  ];
  return event.maintenance && event.type !== 'command'
    ? ['work', `${words} (maintenance)`]
    : [tone, words];
}
