// Memory and CPU time at 1,024 channels and at ten times as many.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { usage } from '../support/usage.mjs';
import { crowdedSite } from '../support/xilinx.mjs';
import { CHANNELS, cpuMs, median, round, verdict } from './measure.mjs';
import { outage } from './outage.mjs';

const [FACTOR, RUNS, IDLE_MS, REQUESTS, MAX_MEGABYTES] = [10, 3, 2000, 10, 32];

async function ask(daemon, path, times) {
  for (let i = 0; i < times; i++) {
    const response = await fetch(daemon.url + path);
    assert.equal(response.status, 200);
    await response.arrayBuffer();
  }
}

async function measure(daemon, board) {
  const { child } = daemon.program;
  await ask(daemon, '/api/v1/events?limit=1', 1); // which waits until the start is on the disk
  const figures = { 'CPU ms to start': cpuMs(child) };
  const cost = async (work) => {
    const before = cpuMs(child);
    await work();
    return cpuMs(child) - before;
  };
  figures['CPU ms a second of polling'] = (await cost(() => sleep(IDLE_MS))) / (IDLE_MS / 1000);
  figures['CPU ms for the first list'] = await cost(() => ask(daemon, '/api/v1/channels', 1));
  figures['CPU ms for /metrics'] = (await cost(() => ask(daemon, '/metrics', REQUESTS))) / REQUESTS;
  figures['MB resident, steady'] = usage(child).megabytes;
  figures['CPU ms for an outage of all'] = await cost(() => outage(daemon, board));
  await sleep(IDLE_MS);
  figures['MB resident, 2 s after it'] = usage(child).megabytes;
  figures['MB resident, at the peak'] = usage(child).peakMegabytes;
  return figures;
}

async function run(channels) {
  const { site, board } = crowdedSite(null, channels);
  try {
    return await measure(await site.start(), board);
  } finally {
    await site.close();
  }
}

const sizes = [CHANNELS, FACTOR * CHANNELS];
const runs = [];
while (runs.length < RUNS) runs.push([await run(sizes[0]), await run(sizes[1])]);

const rows = {};
for (const name of Object.keys(runs[0][0])) {
  const [few, many] = sizes.map((_, i) => median(runs.map((pair) => pair[i][name])));
  rows[name] = {
    [sizes[0]]: round(few, 1),
    [sizes[1]]: round(many, 1),
    times: round(many / few, 1),
  };
}
console.log(`By the number of channels; each is the median of ${RUNS} daemons`);
console.table(rows);
for (const [name, { [CHANNELS]: figure }] of Object.entries(rows))
  if (name.startsWith('MB'))
    verdict(figure <= MAX_MEGABYTES, `${figure} ${name}`, `${MAX_MEGABYTES} at most`);
const [name, { times }] = Object.entries(rows).sort(([, a], [, b]) => b.times - a.times)[0];
verdict(times <= FACTOR, `the steepest, ${name}, grows ${times} times`, `${FACTOR} at most`);
