// The wall with 1,024 channels on one 1080p screen, under 200 events a second: how long a fault
// takes from a register to a frame, and whether the page's memory stays flat.
import assert from 'node:assert/strict';
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { launchBrowser } from '../support/browser.mjs';
import * as x from '../support/xilinx.mjs';
import { listen, memoryOf, now, percentiles, play, watchTiles } from './wall.mjs';

const [CHANNELS, EVENTS_PER_S] = [1024, 200];
const SECONDS = Number(process.env.BENCH_SECONDS ?? 120);
const WARM_UP_S = 15;

async function bundleSize(url) {
  let size = 0;
  for (const file of ['', 'main.js', 'style.css', 'icon.svg'])
    size += gzipSync(await (await fetch(`${url}/${file}`)).arrayBuffer()).length;
  return size;
}

const { site, board } = x.crowdedSite(null, CHANNELS);
const browser = await launchBrowser();
let playing;
try {
  const daemon = await site.start();
  const { url } = daemon;
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  const devtools = await page.context().newCDPSession(page);
  await page.goto(`${url}/#/wall?kiosk=1`);
  await page
    .locator('.tile[data-state=locked]')
    .nth(CHANNELS - 1)
    .waitFor();
  const { y, height } = await page.locator('.tile').last().boundingBox();
  assert.ok(y + height <= 1080, 'some tiles are off the screen');
  await page.evaluate(watchTiles);

  const [pulled, heard, painted, tally, memory] = [[], [], [], { events: 0 }, {}];
  listen(`${url}/api/v1/stream`, heard, tally).catch(() => {});
  const channels = Array.from({ length: CHANNELS }, (_, n) => ({
    id: `in${n}`,
    board,
    base: n * x.STRIDE,
  }));
  playing = play(channels, EVENTS_PER_S, pulled);
  await sleep(WARM_UP_S * 1000);
  const [timed, loads, quarter] = [[], [], SECONDS / 4];
  let events = 0;
  for (let i = 1; i <= 4; i++) {
    const [firstPull, firstEvent] = [pulled.length, tally.events];
    await sleep(quarter * 1000);
    timed.push(...pulled.slice(firstPull));
    events += tally.events - firstEvent;
    loads.push(loadavg()[0].toFixed(1));
    // A forced collection stops the page, so no fault is timed near one.
    await sleep(1000);
    painted.push(...(await page.evaluate(() => window.painted.splice(0))));
    memory[`after ${i * quarter} s`] = await memoryOf(devtools);
    await sleep(500);
  }

  const rate = Math.round(events / SECONDS);
  console.log(`The wall: ${CHANNELS} channels, ${rate} events/s, load average ${loads.join(' ')}`);
  console.table({
    'register to a bare stream reader': percentiles(timed, heard),
    'register to painted frame': percentiles(timed, painted),
  });
  console.table(memory);
  console.log(`The bundle, gzipped: ${((await bundleSize(url)) / 1000).toFixed(1)} kB`);

  daemon.program.child.kill('SIGSTOP');
  const stoppedAt = now();
  const shown = page.waitForFunction(() => document.body.classList.contains('stale'));
  await shown.finally(() => daemon.program.child.kill('SIGCONT'));
  console.log(`A daemon that hangs shows after ${Math.round(now() - stoppedAt)} ms`);
} finally {
  clearInterval(playing);
  await browser.close();
  await site.close();
}
