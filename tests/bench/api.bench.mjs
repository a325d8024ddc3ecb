// Request rates at 1,024 channels, and the polls that were missed meanwhile. A second daemon with
// the same board and no clients shows how many the machine's own load would have cost. Then four
// ratios. For that of /metrics, SDIMON_BASELINE names the binary of release 0.1.0.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { tokenSection } from '../support/site.mjs';
import { usage } from '../support/usage.mjs';
import { eventually } from '../support/wait.mjs';
import { COUNTERS, LOCKED_1080I50, STATUS, crowdedSite } from '../support/xilinx.mjs';
import {
  CHANNELS,
  CONNECTIONS,
  built,
  median,
  missedPolls,
  outputOf,
  round,
  verdict,
  wrk,
} from './measure.mjs';

const [SECONDS, ROUNDS, HEAVY_QUERIES] = [3, 5, 140];
const PATHS = [
  '/api/v1/channels/in512',
  '/api/v1/channels',
  '/metrics',
  '/api/v1/events?limit=100',
  '/api/v1/channels/in512/history',
];

async function load(url) {
  const { rate, p99 } = await wrk(url, SECONDS);
  return { 'requests/s': Math.round(rate), p99 };
}

async function measure(loaded, control, work) {
  const read = () =>
    Promise.all([
      loaded.metric('sdimon_device_polls_total{device="rack1"}'),
      loaded.metric('sdimon_device_poll_overruns_total{device="rack1"}'),
      control.metric('sdimon_device_poll_overruns_total{device="rack1"}'),
    ]);
  const before = await read();
  const result = await work();
  const [polls, missed, missedByControl] = (await read()).map((value, i) => value - before[i]);
  return { ...result, polls, missed, 'missed without clients': missedByControl };
}

/** Gives `work` a daemon and a board for each of the plants, and ends them afterwards. */
async function withDaemons(plants, work) {
  const made = plants.map((plant) => ({
    ...crowdedSite(null, plant.channels ?? CHANNELS, plant.poll),
    ...plant,
  }));
  try {
    const started = [];
    for (const { site, board, prepare, binary } of made) {
      await prepare?.(site);
      const daemon = await site.start({ binary });
      await daemon.get('/api/v1/events?limit=1'); // which waits until the start is on the disk
      started.push({ daemon, board });
    }
    await work(...started);
  } finally {
    await Promise.all(made.map(({ site }) => site.close()));
  }
}

async function timed(url, options) {
  const start = performance.now();
  const response = await fetch(url, options);
  await response.arrayBuffer();
  return { status: response.status, ms: performance.now() - start };
}

const rates = () =>
  withDaemons([{}, {}], async ({ daemon: loaded }, { daemon: control }) => {
    const rows = { idle: await measure(loaded, control, () => sleep(SECONDS * 1000)) };
    for (const path of PATHS)
      rows[path] = await measure(loaded, control, () => load(loaded.url + path));
    console.log(
      `The API at ${CHANNELS} channels: wrk, ${CONNECTIONS} connections, ${SECONDS} s each`,
    );
    console.table(rows, ['requests/s', 'p99', 'polls', 'missed', 'missed without clients']);
    console.log(`Peak resident memory: ${round(usage(loaded.program.child).peakMegabytes, 1)} MB`);
  });

/** The channels' text is kept until one changes, so this is also measured with CRC errors. */
async function metrics() {
  const binary = process.env.SDIMON_BASELINE;
  if (!binary) return console.log('Not measured: /metrics against 0.1.0. Set SDIMON_BASELINE.');
  await withDaemons([{}, { binary }], async (now, before) => {
    const rate = async ({ daemon }) => (await wrk(`${daemon.url}/metrics`, 1)).rate;
    const compare = async (when) => {
      const ratios = [];
      while (ratios.length < ROUNDS) ratios.push((await rate(now)) / (await rate(before)));
      const ratio = round(median(ratios));
      verdict(ratio >= 3, `/metrics at ${ratio} times the baseline's rate, ${when}`, '3 or more');
    };
    await compare('while no channel changes');
    let errors = 0;
    const timer = setInterval(() => {
      for (const { board } of [now, before]) board.write(COUNTERS, ++errors & 0xffff);
    }, 5);
    await compare('while one changes at every poll').finally(() => clearInterval(timer));
  });
}

/** The answer is kept until a reload, so each round has one before it asks. */
function groups() {
  const prepare = (site) => {
    let i = 0;
    site.edit(/device = rack1\n/g, (line) => `${line}group = g${i++ >> 1}\n`);
  };
  const plants = [1, 10].map((times) => ({ channels: times * CHANNELS, poll: '1s', prepare }));
  return withDaemons(plants, async (few, many) => {
    const took = async ({ daemon }) => {
      await daemon.reload();
      await daemon.get('/api/v1/events?limit=1');
      return (await timed(`${daemon.url}/api/v1/groups`)).ms;
    };
    const ratios = [];
    while (ratios.length < ROUNDS) ratios.push((await took(many)) / (await took(few)));
    const ratio = round(median(ratios), 1);
    verdict(ratio <= 10, `ten times the groups take ${ratio} times as long`, '10 at most');
  });
}

function queries() {
  const channels = 96;
  const prepare = (site) =>
    outputOf(built('generate_year'), [site.path('history.db'), channels, 50_000]);
  return withDaemons([{ channels, prepare }], async ({ daemon }) => {
    const heavy = Array.from({ length: HEAVY_QUERIES }, () =>
      timed(`${daemon.url}/api/v1/timeline?from=-80d&buckets=2000`),
    );
    await Promise.race(heavy);
    const light = await timed(`${daemon.url}/api/v1/events?limit=10`);
    const longest = Math.max(...(await Promise.all(heavy)).map(({ ms }) => ms));
    verdict(
      light.status === 200 && light.ms < 1000,
      `ten events gave ${light.status} in ${round(light.ms, 0)} ms, behind ${HEAVY_QUERIES} ` +
        `queries that took ${round(longest, 0)} ms`,
      '200 in under 1,000 ms',
    );
  });
}

function alarms() {
  const channels = 10_001;
  const prepare = (site) => {
    site.edit(/device = rack1\n/g, '$&group = all\n');
    site.edit(/$/, tokenSection('ops', 'operate', 'key'));
  };
  return withDaemons([{ channels, prepare }, { channels }], async ({ daemon, board }, idle) => {
    const active = (count) =>
      eventually(async () => {
        await daemon.polls('rack1', 100);
        const found = (await daemon.get('/api/v1/alarms')).alarms;
        assert.equal(found.length, count);
        return found;
      });
    const words = Buffer.alloc(board.size);
    words.writeUInt32LE(LOCKED_1080I50, STATUS);
    board.load(words);
    const [{ incident }] = await active(channels - 1);
    const read = () => Promise.all([daemon, idle.daemon].map(missedPolls));
    for (const [name, method, path, body] of [
      ['acknowledging', 'POST', `incidents/${incident}/ack`, '{}'],
      ['disarming', 'PATCH', 'groups/all', '{"watch": "off"}'],
    ]) {
      await sleep(SECONDS * 1000);
      const before = await read();
      const options = { method, body, headers: { Authorization: 'Bearer key' } };
      const { status, ms } = await timed(`${daemon.url}/api/v1/${path}`, options);
      assert.equal(status, 200);
      await sleep(SECONDS * 1000);
      const [missed, byIdle] = (await read()).map((polls, i) => polls - before[i]);
      verdict(
        missed === 0,
        `${name} 10,000 alarms took ${round(ms, 0)} ms and ${missed} polls; ` +
          `an idle daemon missed ${byIdle}`,
        'no poll',
      );
    }
  });
}

const parts = { rates, metrics, groups, queries, alarms };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts))
  await parts[name]();
