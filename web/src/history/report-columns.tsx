// The columns of the report's tables.
import type { ComponentChildren } from 'preact';
import { daemonOf } from '../api/daemon';
import type { Availability, DayReport, GroupReport, OutageReport, PairReport } from '../api/types';
import { href } from '../state/route';
import { ChannelLink, Status } from '../ui/parts';
import { STATES, figure } from '../words/terms';
import { dateAndTime, exactDuration, exactTime } from '../words/time';

/** With a third member, a column shows only if that holds for some row. */
export type Columns<Row> = [
  heading: string,
  cell: (row: Row) => ComponentChildren,
  isWanted?: (row: Row) => unknown,
][];

type Channel = Availability['channels'][number];
type Group = GroupReport['groups'][number];
type Pair = PairReport['pairs'][number];
type Day = DayReport['days'][number];
type Outage = OutageReport['outages'][number];

/** Rounded down, so that only a perfect period reads 100. */
const percent = (value: number | null, digits = 4) =>
  value === null
    ? null
    : `${(Math.floor(value * 10 ** digits + 1e-7) / 10 ** digits).toFixed(digits)}%`;
const length = (ms: number | null) => (ms ? exactDuration(ms) : null);
const count = (value: number | null) => (value === null ? null : figure(value));
/** Tells none from not known. */
const knownLength = (ms: number | null) => (ms === 0 ? '0' : length(ms));

const channelOf = (row: Channel) =>
  row.removed ? `${row.name} (removed)` : <ChannelLink id={row.id} />;

const plannedOf = (row: { planned_down_ms: number; after_the_fact_ms: number }) =>
  row.after_the_fact_ms ? (
    <>
      {length(row.planned_down_ms)}
      <div>
        <Status tone="warn">{length(row.after_the_fact_ms)} after the fact</Status>
      </div>
    </>
  ) : (
    length(row.planned_down_ms)
  );

function resultOf({ target_met, target_in_doubt }: Channel | Group | Pair) {
  if (target_met === null) return null;
  if (target_in_doubt) return <Status tone="warn">Met as far as seen</Status>;
  return <Status tone={target_met ? 'good' : 'bad'}>{target_met ? 'Met' : 'Missed'}</Status>;
}

const hasTarget = (row: Channel | Group | Pair) => row.target_percent !== null;
const hasPlanned = (row: { planned_down_ms: number }) => row.planned_down_ms > 0;
const seesPicture = (row: Channel | Group | Day) => row.black_ms !== null || row.frozen_ms !== null;

export const hasService = (row: Channel) =>
  hasTarget(row) || hasPlanned(row) || !!row.wrong_format_ms || seesPicture(row);

const UPTIME: Columns<Channel | Group | Pair | Day> = [
  [
    '#Availability',
    (row) =>
      row.down_ms ? (
        <Status tone="warn">{percent(row.availability_percent)}</Status>
      ) : (
        percent(row.availability_percent)
      ),
  ],
  ['#Coverage', (row) => percent(row.coverage_percent, 1)],
  ['#Outages', (row) => count(row.outages)],
];

const DOWN: Columns<Channel | Group | Pair> = [
  ['#Longest', (row) => length(row.longest_outage_ms)],
  ['#Down', (row) => length(row.down_ms)],
];

const SLA: Columns<Channel | Group | Pair | Day> = [
  ['#Planned', plannedOf, hasPlanned],
  ['#SLA', (row) => percent(row.sla_percent)],
];

const TARGET: Columns<Channel | Group | Pair> = [
  [
    '#Target',
    (row) => row.target_percent && `${Number(row.target_percent.toFixed(6))}%`,
    hasTarget,
  ],
  ['Result', resultOf, hasTarget],
  [
    '#Budget left',
    ({ budget_left_ms: ms }) => (ms !== null && ms < 0 ? `${length(-ms)} over` : knownLength(ms)),
    hasTarget,
  ],
];

const PICTURE: Columns<Channel | Group | Day> = [
  ['#Wrong format', (row) => knownLength(row.wrong_format_ms)],
  ['#Black', (row) => knownLength(row.black_ms), seesPicture],
  ['#Frozen', (row) => knownLength(row.frozen_ms), seesPicture],
];

export const CHANNELS: Columns<Channel> = [
  ['Channel', channelOf],
  ...UPTIME,
  ...DOWN,
  ['#ES', (row) => count(row.errored_seconds)],
  ['#SES', (row) => count(row.severely_errored_seconds)],
  ['#UAS', (row) => count(row.unavailable_seconds)],
  [
    '#CRC errors',
    (row) =>
      row.crc === null ? null : (row.lower_bound.includes('crc') ? '≥ ' : '') + figure(row.crc),
  ],
  ['#Packets lost', (row) => count(row.packets_lost)],
  ['#Board errors', (row) => count(row.board_errors)],
  ['#Not known', (row) => length(row.unobserved_ms + row.unreachable_ms)],
  ['#Maintenance', (row) => length(row.maintenance_ms)],
  ['#Disarmed or idle', (row) => length(row.disarmed_ms + row.idle_ms)],
  ['Formats', (row) => Object.keys(row.format_ms).join(', ') || null],
];

export const SERVICE: Columns<Channel> = [['Channel', channelOf], ...SLA, ...TARGET, ...PICTURE];

const groupOf = (row: Group) => row.group ?? <b>All channels</b>;

export const GROUPS: Columns<Group> = [
  ['Group', groupOf],
  ['#Channels', (row) => count(row.channels)],
  ...UPTIME,
  ...DOWN,
  ['#Not known', (row) => length(row.unknown_ms)],
  ...PICTURE,
];

export const hasGroupService = (row: Group) =>
  hasTarget(row) || hasPlanned(row) || row.channels_missed > 0;

export const GROUP_SERVICE: Columns<Group> = [
  ['Group', groupOf],
  ...SLA,
  ...TARGET,
  ['#Channels that missed', (row) => count(row.channels_missed)],
];

export const PAIRS: Columns<Pair> = [
  ['Pair', (row) => row.name],
  ...UPTIME,
  ...DOWN,
  ['#Degraded', (row) => length(row.degraded_ms)],
  ['#Cannot tell', (row) => length(row.cannot_tell_ms)],
  ...SLA,
  ...TARGET,
];

export const DAYS: Columns<Day> = [
  ['Day', (row) => row.date],
  ...UPTIME,
  ['#Down', (row) => length(row.down_ms)],
  ...SLA,
  ...PICTURE,
];

export const DOWNTIMES: Columns<Availability['downtimes'][number]> = [
  ['From', (row) => dateAndTime(row.from)],
  ['Until', (row) => dateAndTime(row.until)],
  ['For', (row) => row.channel ?? `Group ${row.group}`],
  ['Entered', (row) => `${dateAndTime(row.entered_at)} by ${row.by}`],
  ['Booked', (row) => (row.after_the_fact ? <Status tone="warn">After the fact</Status> : 'Ahead')],
  ['Note', (row) => row.note],
];

/** An outage that ends in anything but a good signal may have gone on unseen. */
function lengthOf({ duration_ms, began_before, ended_by }: Outage) {
  const remarks = [
    began_before && 'began earlier',
    !ended_by && 'not over',
    ended_by && ended_by !== 'locked' && `then ${STATES[ended_by].label.toLowerCase()}`,
  ].filter(Boolean);
  return exactDuration(duration_ms) + (remarks.length ? ` (${remarks.join(', ')})` : '');
}

function causeOf({ channel, cause, incident, incident_cause }: Outage) {
  const words = STATES[cause].label + (incident_cause ? ` (${incident_cause})` : '');
  return incident ? (
    <a href={href(['incident', daemonOf(channel).qualify(incident)])}>{words}</a>
  ) : (
    words
  );
}

export const OUTAGES: Columns<Outage> = [
  ['Start', (row) => exactTime(row.from)],
  ['Channel', (row) => row.name],
  ['#Length', lengthOf],
  ['Cause', causeOf],
  ['Source', (row) => row.source],
  ['#Planned', plannedOf, hasPlanned],
  [
    'Notes',
    ({ notes }) =>
      notes.length
        ? notes.map(({ by, text }) => (
            <div>
              {by}: {text}
            </div>
          ))
        : null,
  ],
];
