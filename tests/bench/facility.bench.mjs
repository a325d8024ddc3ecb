// One wall of 32 daemons with 64 channels each, on one 1080p screen: how soon it is whole, how long
// a fault takes from a register to a frame, and whether the page's memory stays flat.
// BENCH_SECONDS=3600 gives the hour of faults, and BENCH_WAYS=direct or nginx only one way.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser } from '../support/browser.mjs';
import { rackIds, startFacility } from '../support/facility.mjs';
import * as x from '../support/xilinx.mjs';
import { median, verdict } from './measure.mjs';
import { listen, memoryOf, percentiles, play, watchTiles } from './wall.mjs';

const [DAEMONS, CHANNELS] = [32, 64];
const TILES = DAEMONS * CHANNELS;
const SECONDS = Number(process.env.BENCH_SECONDS ?? 120);
const EVENTS_PER_S = Number(process.env.BENCH_EVENTS_PER_S ?? 200);
const WAYS = process.env.BENCH_WAYS?.split(',') ?? ['direct', 'nginx'];
const [LOADS, PARTS] = [5, 6];
// By then each channel that is played has had an alarm, and the page keeps those.
const WARM_UP_S = 30;

/** Runs in the page, from its start. */
function awaitWholeWall(tiles) {
  window.whole = new Promise((resolve) => {
    const look = () => {
      if (document.querySelectorAll('.tile[data-state=locked]').length < tiles)
        return requestAnimationFrame(look);
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(performance.now());
      return port2.postMessage(null);
    };
    look();
  });
}

/** With an empty cache and no connection open. */
async function openWall(browser, url) {
  const viewport = { width: 1920, height: 1080 };
  const page = await browser.newPage({ viewport, ignoreHTTPSErrors: true });
  await page.addInitScript(awaitWholeWall, TILES);
  await page.goto(`${url}#/wall?kiosk=1`);
  const ms = Math.round(await page.evaluate(() => window.whole));
  const { y, height } = await page.locator('.tile').last().boundingBox();
  assert.ok(y + height <= viewport.height, 'some tiles are off the screen');
  return { page, ms };
}

async function timeLoads(browser, url) {
  const times = [];
  for (let i = 0; i < LOADS; i++) {
    const { page, ms } = await openWall(browser, url);
    times.push(ms);
    await page.close();
  }
  const figure = `first drawn whole in ${median(times)} ms, the median of ${times.join(', ')}`;
  verdict(median(times) <= 2000, figure, '2 s');
}

async function timeFaults(browser, racks, atEnd) {
  const { page } = await openWall(browser, racks[0].url);
  const devtools = await page.context().newCDPSession(page);
  await page.evaluate(watchTiles);
  const suffixOf = (rack) => (rack === racks[0] ? '' : `@${rack.id}`);
  // One change after another goes to the next daemon.
  const channels = Array.from({ length: TILES }, (_, i) => {
    const [rack, n] = [racks[i % DAEMONS], Math.floor(i / DAEMONS)];
    return { id: `in${n}${suffixOf(rack)}`, board: rack.board, base: n * x.STRIDE };
  });
  const [pulled, heard, painted, timed, memory, tally] = [[], [], [], [], {}, { events: 0 }];
  for (const rack of racks)
    listen(`${rack.daemon.url}/api/v1/stream`, heard, tally, suffixOf(rack)).catch(() => {});
  const playing = play(channels, EVENTS_PER_S, pulled);
  atEnd(() => clearInterval(playing));
  await sleep(WARM_UP_S * 1000);

  let events = 0;
  for (let part = 1; part <= PARTS; part++) {
    const [firstPull, firstEvent] = [pulled.length, tally.events];
    await sleep((SECONDS / PARTS) * 1000);
    timed.push(...pulled.slice(firstPull));
    events += tally.events - firstEvent;
    // A forced collection stops the page, so no fault is timed near one.
    await sleep(1000);
    painted.push(...(await page.evaluate(() => window.painted.splice(0))));
    memory[`after ${Math.round((part * SECONDS) / PARTS)} s`] = await memoryOf(devtools);
    await sleep(500);
  }
  await page.close();

  const [bare, frame] = [heard, painted].map((seen) => percentiles(timed, seen));
  console.table({ 'register to a bare stream reader': bare, 'register to painted frame': frame });
  const rate = Math.round(events / SECONDS);
  verdict(frame['p99 ms'] <= 100, `p99 of ${frame['p99 ms']} ms at ${rate} events/s`, '100 ms');
  console.table(memory);
  const heaps = Object.values(memory).map((one) => one['heap MB']);
  const [early, late] = [heaps.slice(0, PARTS / 2), heaps.slice(PARTS / 2)].map(median);
  const figure = `a heap of ${early} MB in the first half of ${SECONDS} s, and ${late} MB in the second`;
  verdict(late <= early * 1.05, figure, 'flat, within 5%, over 3600 s');
}

for (const way of WAYS) {
  assert.ok(['direct', 'nginx'].includes(way), `BENCH_WAYS has direct and nginx, not ${way}`);
  const endings = [];
  const after = (step) => endings.unshift(step);
  try {
    const options = { channels: CHANNELS, proxy: way === 'nginx' && 'http2' };
    const racks = Object.values(await startFacility({ after }, rackIds(DAEMONS), options));
    const browser = await launchBrowser();
    after(() => browser.close());
    console.log(`\n${DAEMONS} daemons of ${CHANNELS} channels, ${way}`);
    await timeLoads(browser, racks[0].url);
    await timeFaults(browser, racks, after);
  } finally {
    for (const step of endings) await step();
  }
}
