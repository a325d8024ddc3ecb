// Where to look first, in plain words. A hint follows from what the hardware reports, and says so
// where that is not enough to tell.
import type { Alarm } from '../api/types';
import type { Seen } from '../state/channels';
import { sentence } from '../words/terms';

export interface Hint {
  where:
    | 'Cable'
    | 'Source'
    | 'Reference'
    | 'Board'
    | 'Settings'
    | 'Monitor'
    | 'Network'
    | 'Cable or source';
  text: string;
}

type Fault = Seen['faults'][number]['type'];

const FAULTS: Partial<Record<Fault, Hint['where']>> = {
  receiver_overrun: 'Monitor',
  link_b_unlocked: 'Cable',
  links_not_aligned: 'Cable',
  leg_swapped: 'Cable',
  tx_cable: 'Cable',
  leg_mismatched: 'Source',
  vpid_checksum: 'Source',
  vpid_parity: 'Source',
  vpid_line: 'Source',
  rx_transceiver: 'Reference',
  reset_needed: 'Reference',
  tx_pll: 'Reference',
  tx_transceiver: 'Reference',
  tx_sd_clock: 'Reference',
  rx_buffer_error: 'Reference',
  tx_buffer_error: 'Reference',
  tx_not_ready: 'Board',
  tx_slew: 'Board',
  tx_timing: 'Board',
  settings_drifted: 'Settings',
};

const OF_CONTENT = /^(audio|timecode|captions|teletext|afd|scte104)_|^(loudness|true_peak)$/;

const unlocked = (c: Seen) => c.state === 'no_signal' && !c.maintenance;
const isAlarmed = (alarms: Alarm[], types: RegExp) =>
  alarms.some(({ type, cleared_at }) => !cleared_at && types.test(type));
const searchesLess = ({ settings }: Seen) =>
  (settings.forced_rate ?? 'none') !== 'none' || (settings.rates?.length ?? 3) < 3;

/** The first that applies is given. */
const RULES: [(channel: Seen, alarms: Alarm[]) => unknown, Hint['where'], string][] = [
  [
    (c) => c.state === 'unreachable' && c.reason?.includes('reference clock'),
    'Reference',
    'The board has lost its reference clock, so nothing is known of the signal. The cable is not to blame.',
  ],
  [
    (c) => c.state === 'unreachable',
    'Board',
    'The board gives no believable answer, so nothing is known of the signal. Check its power, its FPGA image and its connection.',
  ],
  [
    (c) => c.faults.some(({ type }) => type.endsWith('_powered_down')),
    'Board',
    'The board’s design holds the transceiver powered down. The cable is not to blame.',
  ],
  [
    (c) => unlocked(c) && c.faults.some(({ type }) => FAULTS[type] === 'Reference'),
    'Reference',
    'The board’s own clock is, or was, not steady. Check the reference before the cable, then reset the transceiver.',
  ],
  [
    (c) => unlocked(c) && c.direction === 'tx',
    'Board',
    'The transmitter sends nothing. Check what feeds it, and its clock.',
  ],
  [
    (c) => c.settings.loopback,
    'Settings',
    'Loopback is on: the receiver takes this board’s transmitter, not its cable.',
  ],
  [
    (c) => unlocked(c) && c.lock?.carrier === false,
    'Cable',
    'No carrier reaches the input. Check the cable and the patch, and that the source is switched on.',
  ],
  [
    (c) => unlocked(c) && searchesLess(c),
    'Settings',
    'The receiver is not searching every rate. Check that it may lock to the source’s, then check the cable.',
  ],
  [
    (c) => unlocked(c) && c.lock?.carrier,
    'Cable or source',
    'A carrier arrives, but no rate locks. The cable may be too long for the rate, or the source may send a rate that this receiver does not take.',
  ],
  [
    unlocked,
    'Cable or source',
    'No rate locks, and this board does not say whether a carrier arrives. Check the cable first, then the source.',
  ],
  [
    (c) => c.state === 'unknown_format',
    'Source',
    'The bits arrive, but their timing is no format that this receiver knows. Check the source’s output standard.',
  ],
  [
    (c) => c.state === 'locked' && c.expect?.result === 'mismatch',
    'Source',
    'The signal locks, but in another format than expected. Check the source, and what the router feeds this input.',
  ],
  [
    (c, alarms) =>
      c.state === 'locked' && (/errors$/.test(c.verdict.cause) || isAlarmed(alarms, /^errors?_/)),
    'Cable',
    'The signal locks, but is not clean. A long or damaged cable or connector is the usual cause; one brief burst may be a router switch.',
  ],
  [
    (c) => c.verdict.cause === 'format_changed',
    'Source',
    'The source has changed its format, so the receiver had to lock again. The cable is not to blame.',
  ],
  [
    (c) => c.verdict.cause === 'packets_lost',
    'Network',
    'Packets are lost on their way here. Check the switches, and this machine’s own interface.',
  ],
  [
    (c, alarms) =>
      c.state === 'locked' && (c.verdict.cause === 'lock_lost' || isAlarmed(alarms, /^flapping$/)),
    'Cable or source',
    'The signal went and came back. A loose connector, a router switch or a source that restarts can each do that.',
  ],
  [
    (c) => c.vpid?.matches_timing === false,
    'Source',
    'The VPID describes another signal than the one measured. The source, or a converter on the way, labels it wrongly.',
  ],
];

export function hintsFor(channel: Seen, alarms: Alarm[]): Hint[] {
  const [, where, text] = RULES.find(([applies]) => applies(channel, alarms)) ?? [];
  const faults = channel.faults.map(({ type, detail }) => ({
    where: FAULTS[type] ?? (OF_CONTENT.test(type) ? 'Source' : 'Board'),
    text: `${sentence(detail)}.`,
  }));
  return where && text ? [{ where, text }, ...faults] : faults;
}
