// The live wall, the past wall, the timeline and the strip tell one story.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import {
  NO_OVERRUN_ALARM,
  goTo,
  hides,
  launchBrowser,
  openPage,
  shows,
  tile,
} from '../support/browser.mjs';
import { tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const iso = (time) => new Date(time).toISOString();

/** The themed colours that the last lane has along its middle. */
const coloursInLane = (page) =>
  page.locator('.lanes canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, canvas.height * 0.75, canvas.width, 1);
    const hexAt = (i) =>
      `#${[...data.slice(4 * i, 4 * i + 3)].map((n) => n.toString(16).padStart(2, '0')).join('')}`;
    const all = Array.from({ length: canvas.width }, (_, i) => hexAt(i));
    const style = getComputedStyle(canvas);
    const placeOf = (name) => all.lastIndexOf(style.getPropertyValue(`--${name}`)) / canvas.width;
    return { bad: placeOf('bad'), good: placeOf('good-fill'), unobserved: placeOf('unobserved') };
  });

test('a wrong format stays red in the past, and a click at Day zoom finds it', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: `expect = 1080i50\n${NO_OVERRUN_ALARM}` });
  const daemon = await site.start();
  const page = await openPage(t, browser, daemon.url);
  await shows(page, `${tile('cam1')}[data-tone=good]`);
  board.write(x.STATUS, x.LOCKED_720P50);
  await shows(page, `${tile('cam1')}[data-tone=bad]`, 'Wrong format');
  site.edit('expect = 1080i50', 'expect = 720p50');
  await daemon.reload();
  await shows(page, `${tile('cam1')}[data-tone=good]`);

  await goTo(page, 'channel/cam1');
  await shows(page, '#strip [data-tone=bad]');
  await goTo(page, 'timeline?span=86400000');
  const { bad } = await eventually(async () => {
    const colours = await coloursInLane(page);
    assert.ok(colours.bad > 0.99);
    return colours;
  });
  const { x: left, y, width, height } = await page.getByRole('application').boundingBox();
  await page.mouse.click(left + width * bad - 3, y + height * 0.75);
  await page.getByRole('link', { name: 'The wall at that moment' }).click();
  await shows(page, `${tile('cam1')}[data-tone=bad]`, 'Wrong format');
});

test('time that nobody watched shows in the lanes, the strip and the events', async (t) => {
  const { site } = x.xilinxSite(t, { more: NO_OVERRUN_ALARM });
  await (await site.start()).stop();
  const daemon = await site.start();
  const page = await openPage(t, browser, `${daemon.url}/#/events?channel=cam1`);
  await shows(page, '#events .gap', /Not watched from .* to /);
  const { unobserved } = await daemon.get('/api/v1/events?channel=cam1&include=unobserved');
  const [from, to] = [Date.parse(unobserved[0].from), Date.parse(unobserved[0].to)];
  await goTo(page, `timeline?from=${iso(from - 5)}&to=${iso(to + 5)}`);
  await eventually(async () => assert.ok((await coloursInLane(page)).unobserved > 0.5));
  await goTo(page, 'channel/cam1');
  await shows(page, '#strip [data-gap]');
});

test('a removed channel is still in the past wall, the timeline and the report', async (t) => {
  const { site } = x.xilinxSite(t, { more: 'name = Camera 1' });
  const daemon = await site.start();
  await daemon.polls('rack1', 2);
  const at = iso(Date.now());
  site.edit(/\[channel cam1\].*/s, '');
  await daemon.reload();
  const page = await openPage(t, browser, `${daemon.url}/#/past?at=${at}`);
  await shows(page, `${tile('cam1')}[data-tone=good]`, 'Removed');
  await goTo(page, 'timeline');
  await shows(page, '.lanes a', 'Camera 1 (removed)');
  await goTo(page, 'report');
  await shows(page, '#report', 'Camera 1 (removed)');
});

test('the page follows a silence that begins and ends by itself', async (t) => {
  const { site } = x.xilinxSite(t, {
    more: NO_OVERRUN_ALARM + tokenSection('ops', 'operate', 'key'),
  });
  const daemon = await site.start();
  daemon.token = 'key';
  const page = await openPage(t, browser, daemon.url);
  await shows(page, '#events', 'Signal lost alarm raised');
  const period = { from: iso(Date.now() + 1500), until: iso(Date.now() + 5000) };
  assert.equal((await daemon.post('/api/v1/silences', { channel: 'cam2', ...period })).status, 201);
  await shows(page, tile('cam2'), 'Silenced');
  await hides(page, tile('cam2'), 'Silenced');
});

test('groups match in any case and follow a reload, and a refused one is told', async (t) => {
  const { site } = x.xilinxSite(t, { more: 'group = studio' });
  const daemon = await site.start();
  const page = await openPage(t, browser, `${daemon.url}/#/wall?group=Studio`);
  await shows(page, tile('cam1'));
  await goTo(page, 'wall?group=truck&show=attention');
  await shows(page, '#wall', 'There is no such group as “truck”.');
  await goTo(page, 'wall?by=group');
  await shows(page, '#wall h2', 'studio');
  site.edit('group = studio', 'group = truck');
  await daemon.reload();
  await shows(page, '#wall h2', 'truck');
  await hides(page, '#wall h2', 'studio');

  site.edit('group = truck', 'gruop = truck');
  await daemon.reload();
  const reason = /refused: .*sdimon\.conf:\d+: .*Did you mean 'group'/;
  await shows(page, '#health', reason);
  await page.reload();
  await shows(page, '#health', reason);
  site.edit('gruop', 'group');
  await daemon.reload();
  await hides(page, '#health');
});

async function holdRequests(page, path) {
  let [count, release] = [0];
  const released = new Promise((resolve) => (release = resolve));
  await page.route(`**/api/v1/${path}`, async (route) => {
    count++;
    await released;
    await route.continue();
  });
  return { release, asked: () => eventually(() => assert.ok(count)) };
}

test('the wall follows a reload that one channel tells of before the list does', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: `group = studio\n${NO_OVERRUN_ALARM}` });
  const daemon = await site.start();
  const page = await openPage(t, browser, `${daemon.url}/#/wall?by=group`);
  await shows(page, '#wall h2', 'studio');
  const lists = await holdRequests(page, 'channels');
  await lists.asked();
  const one = await holdRequests(page, 'channels/cam1');
  board.write(x.STATUS, 0);
  await one.asked();
  site.edit('group = studio', 'group = truck\nprotected = yes');
  await daemon.reload();
  await daemon.channel('cam1', { protected: true });
  one.release();
  await shows(page, tile('cam1'), 'On air');
  lists.release();
  await shows(page, '#wall h2', 'truck');
});

test('a kiosk names an unreachable device, as critical', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const page = await openPage(t, browser, `${daemon.url}/#/wall?kiosk=1`);
  board.load(Buffer.alloc(board.size, 0xff));
  await shows(page, '#untiled [data-tone=bad]', 'Device unreachable: rack1');
});

test('the hint is the same on a page that was open and on a fresh one', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: NO_OVERRUN_ALARM });
  const daemon = await site.start();
  const page = await openPage(t, browser, `${daemon.url}/#/channel/cam1`);
  await shows(page, '#verdict', 'Locked');
  const hints = async (words) => {
    await shows(page, '.hint', words);
    await page.reload();
    await shows(page, '.hint', words);
  };
  board.write(x.STATUS, 0);
  await daemon.channel('cam1', { state: 'no_signal' });
  board.write(x.STATUS, x.LOCKED_720P50);
  await hints('Source. The source has changed its format');
  board.write(x.COUNTERS, x.counters({ crc: 5 }));
  await hints('Cable. The signal locks, but is not clean');
});
