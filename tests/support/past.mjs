// A site whose history is written by hand: the weekend on which Europe's clocks went forward in 2024.
import assert from 'node:assert/strict';
import { eventually } from './wait.mjs';

export const START = Date.parse('2024-03-30T00:00:00Z');
export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
export const END = 3 * DAY;
export const iso = (ms) => new Date(START + ms).toISOString();

const key = (id) => `(SELECT key FROM channels WHERE id = '${id}')`;
const insert = (table, row) =>
  `INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.values(row).map((value) =>
    typeof value === 'string' && !value.startsWith('(') ? `'${value}'` : String(value),
  )});\n`;

const KINDS = {
  idle: { state: 'no_signal', optional: 1 },
  maintenance: { state: 'no_signal', maintenance: 1 },
  wrong: { state: 'locked', concern: 'unexpected_format' },
};

/** `changes` is [time, kind], in order. A kind is a state, or one of KINDS, and lasts to the next. */
export const spans = (id, changes) =>
  changes
    .map(([from, kind], i) =>
      kind === 'unobserved'
        ? ''
        : insert('spans', {
            channel: key(id),
            start_ms: START + from,
            end_ms: START + (changes[i + 1]?.[0] ?? END),
            merged: 0,
            ...(KINDS[kind] ?? { state: kind }),
          }),
    )
    .join('');

/** Locked, but for each [from, length, kind]. */
const lockedBut = (id, ...faults) =>
  spans(id, [
    [0, 'locked'],
    ...faults.flatMap(([from, length, kind = 'no_signal']) => [
      [from, kind],
      ...(faults.some(([next]) => next === from + length) ? [] : [[from + length, 'locked']]),
    ]),
  ]);

export const downtime = (subject, from, until, entered, more) =>
  insert('silences', {
    ...subject,
    from_ms: START + from,
    until_ms: START + until,
    entered_ms: START + entered,
    planned: 1,
    actor: 'ops',
    ...more,
  });

const alarm = (channel, type, from, until, more) =>
  insert('alarms', {
    incident: 7,
    type,
    severity: 'warning',
    channel,
    began_ms: START + from,
    raised_ms: START + from + 1500,
    ended_ms: START + until,
    cleared_ms: START + until + 2000,
    acknowledged_ms: START + until,
    ...more,
  });

const note = (id, at, detail) =>
  insert('events', {
    time_ms: START + at,
    first_ms: START + at,
    channel: key(id),
    type: 'note',
    count: 1,
    between_polls: 0,
    actor: 'ops',
    detail,
  });

const PLANT = `[device rack1]\nbus = sim\nmap = amd-uhd-sdi
[device feed]\nbus = generator:625i50
[defaults]\nwatch = off
[defaults group studio]\ntarget = 99.9%
[channel main]\ndevice = rack1\ngroup = studio
[channel backup]\ndevice = rack1\nbase = 0x1000\ngroup = Studio, spare
[channel feed]\ndevice = feed\ntarget = 99,99 %
[pair programme]\nmain = main\nbackup = backup\ntarget = 99.999\n`;

const HISTORY = [
  lockedBut(
    'main',
    [2 * HOUR, 10 * MINUTE], // planned ahead for its first eight minutes
    [10 * HOUR, 100 * SECOND],
    [10 * HOUR + 100 * SECOND, 200, 'acquiring'],
    [20 * HOUR, HOUR, 'wrong'],
    [47 * HOUR - 30 * SECOND, MINUTE], // over midnight in London's summer time
    [60 * HOUR, 20 * SECOND, 'unknown_format'],
  ),
  lockedBut(
    'backup',
    [2 * HOUR + 7 * MINUTE, 2 * MINUTE],
    [10 * HOUR + 10 * SECOND, 5 * SECOND],
    [10 * HOUR + 15 * SECOND, HOUR, 'unreachable'],
  ),
  lockedBut('feed', [5 * HOUR, 10 * SECOND, 'unobserved'], [71 * HOUR, 25_919]),
  downtime({ channel_group: 'studio' }, HOUR, 2 * HOUR + 8 * MINUTE, 0, {
    note: 'Router firmware',
  }),
  downtime({ channel: 'main' }, 2 * HOUR, 2 * HOUR + 9 * MINUTE, DAY, { note: 'It overran' }),
  downtime({ channel: 'main' }, 10 * HOUR, 9 * HOUR, 0, { note: 'Cancelled' }),
  downtime({ channel: 'main' }, 10 * HOUR, 11 * HOUR, 0, { planned: 0, note: 'Only a silence' }),
  alarm('main', 'no_redundancy', 10 * HOUR, 10 * HOUR + 100_200, {
    cause: 'router=A',
    acknowledged_by: 'ops',
    note: 'On my way',
  }),
  alarm('feed', 'black', 5 * HOUR - 20 * SECOND, 5 * HOUR + 30 * SECOND),
  alarm('feed', 'freeze', DAY - 5 * SECOND, DAY + 15 * SECOND),
  note('main', 10 * HOUR + 20 * MINUTE, '=BNC, reseated'),
  note('main', 12 * HOUR, 'Too late to be about it'),
  insert('sources', { channel: key('main'), since_ms: START + 9 * HOUR, source: 'CAM 3' }),
].join('');

/** Starts the daemon on that history, and waits until it is rolled up. */
export async function startWithPast(site, morePlant = '', moreHistory = '') {
  site.configure(PLANT + morePlant);
  await (await site.start()).stop();
  await site.sql(`BEGIN; ${HISTORY}${moreHistory} UPDATE channels SET rolled_ms = 0; COMMIT;`);
  const daemon = await site.start();
  const behind = `SELECT count(*) FROM channels WHERE rolled_ms < ${START + END + DAY}`;
  await eventually(async () => assert.equal(await site.sql(behind), '0'));
  return daemon;
}
