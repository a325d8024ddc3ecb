// Questions to a generated year of history, over HTTP, while the daemon polls. It needs about ten
// minutes and 3 GB in the temporary folder. CHANNELS and EVENTS in the environment change its size.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { SDIMON } from '../support/program.mjs';
import { seeded } from '../support/random.mjs';
import { crowdedSite } from '../support/xilinx.mjs';

const { CHANNELS = 256, EVENTS = 10_000_000 } = process.env;
const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const ZOOMS = {
  year: 365 * DAY,
  '90 days': 90 * DAY,
  month: 30 * DAY,
  '4 days': 4 * DAY,
  day: DAY,
  hour: HOUR,
  minute: MINUTE,
  second: SECOND,
};
const TRIES = 20;

const random = seeded().fraction;
const time = (ms) => new Date(Math.round(ms)).toISOString();
const anyTime = (room = 0) => Date.now() - room - random() * (365 * DAY - room);
const period = (length, from = anyTime(length)) => `from=${time(from)}&to=${time(from + length)}`;
/** Every other one is noisy. */
const channel = (i) =>
  `in${i % 2 ? 1 + Math.floor(random() * 31) : 32 * (i % Math.ceil(CHANNELS / 32))}`;
const each = (make) => Object.entries(ZOOMS).map(make);

const QUESTIONS = [
  ['events: any page', 50, () => `events?cursor=${1 + Math.floor(random() * EVENTS)}`],
  ['events: up to any time', 50, () => `events?to=${time(anyTime())}`],
  ['events: any minute', 50, () => `events?${period(MINUTE)}`],
  ['events: channel, month', 50, (i) => `events?channel=${channel(i)}&${period(30 * DAY)}`],
  ['events: two types', 50, () => `events?type=crc_errors,lock_lost&to=${time(anyTime())}`],
  [
    'events: channel, types',
    50,
    (i) => `events?channel=${channel(i)}&type=crc_errors,gap,lock_lost`,
  ],
  ['events: none match', 50, (i) => `events?channel=${channel(i)}&type=command&from=-400d`],
  ...each(([name, ms]) => [
    `history: ${name}`,
    50,
    (i) => `channels/${channel(i)}/history?${period(ms)}`,
  ]),
  ['report: year', 1000, () => 'reports/availability?from=-365d'],
  ['report: year, CSV', 1000, () => 'reports/availability?from=-365d&tz=Asia/Kolkata&format=csv'],
  ['report: year by group', 1000, () => 'reports/groups?from=-365d'],
  ['report: year by day', 1000, () => 'reports/days?from=-365d&tz=Asia/Kolkata'],
  ['report: year of pairs', 1000, () => 'reports/pairs?from=-365d'],
  ['report: a page of outages', 1000, () => `reports/outages?from=${time(anyTime(DAY))}`],
  ['report: month', null, () => `reports/availability?${period(30 * DAY)}`],
  ['wall at any time', null, () => `channels?at=${time(anyTime())}`],
  ...each(([name, ms]) => [`timeline: ${name}`, null, () => `timeline?${period(ms)}`]),
];

async function measure(daemon, target, path) {
  const took = [];
  for (let i = 0; i < TRIES; i++) {
    const start = performance.now();
    const response = await fetch(`${daemon.url}/api/v1/${path(i)}`);
    await response.arrayBuffer();
    took.push(performance.now() - start);
    assert.equal(response.status, 200, response.url);
  }
  took.sort((a, b) => a - b);
  const [median, worst] = [took[TRIES / 2], took.at(-1)].map((ms) => Number(ms.toFixed(1)));
  const verdict = target && {
    'target ms': target,
    'worst/target': Number((worst / target).toFixed(2)),
  };
  return { 'median ms': median, 'worst ms': worst, ...verdict };
}

const { site } = crowdedSite(null, Number(CHANNELS));
const pair = (_, i) => `[pair p${i}]\nmain = in${2 * i}\nbackup = in${2 * i + 1}\n`;
site.edit(/$/, `[defaults]\ngroup = all\ntarget = 99.99%\n`);
site.edit(/$/, Array.from({ length: CHANNELS >> 1 }, pair).join(''));
const path = site.path('history.db');
const generate = (events) =>
  JSON.parse(execFileSync(join(dirname(SDIMON), 'tests/generate_year'), [path, CHANNELS, events]));
try {
  const housekeeping = { 'rolling up the year': generate(EVENTS) };
  const events = Number(await site.sql('SELECT max(id) FROM events'));
  const megabytes = Math.round(fs.statSync(path).size / 1e6);
  console.log(`A year of ${CHANNELS} channels: ${events} events in ${megabytes} MB`);

  const daemon = await site.start();
  await daemon.get('/api/v1/events?limit=1');
  const rows = {};
  for (const [name, target, ask] of QUESTIONS) rows[name] = await measure(daemon, target, ask);
  console.table(rows);
  const { channels } = await daemon.get('/api/v1/reports/availability?from=0');
  const raw = 'SELECT sum(crc) FROM errored_seconds';
  assert.equal(
    channels.reduce((sum, { crc }) => sum + crc, 0),
    Number(execFileSync('sqlite3', [path, raw])),
  );
  await daemon.stop();

  housekeeping['deleting a month'] = generate(0);
  console.table(housekeeping);
} finally {
  await site.close();
}
