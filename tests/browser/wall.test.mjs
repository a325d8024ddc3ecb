// The wall in Chromium, against the real daemon.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { goTo, hides, launchBrowser, openPage, press, shows, tile } from '../support/browser.mjs';
import { channelOn, freePort } from '../support/feeds.mjs';
import { SDIMON } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const showsTiles = (page, ids) =>
  eventually(async () => {
    const found = page.locator('.tile').evaluateAll((all) => all.map((one) => one.dataset.channel));
    assert.deepEqual(await found, ids);
  });

test('tiles and the log follow the board', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: 'name = Camera 1\nexpect = 1080i50' });
  const page = await openPage(t, browser, (await site.start()).url);
  await shows(page, `${tile('cam1')}[data-tone=good]`, /Camera 1.*Locked.*\d+ s.*1080i50/);
  await shows(page, `${tile('cam2')}[data-tone=bad]`, 'No signal');
  await shows(page, '#summary', '1 fault · 1 of 2 locked');
  assert.ok(await page.locator('#simulated').isHidden());
  const shape = (state) => getComputedStyle(state, '::before').content;
  assert.notEqual(
    await page.locator(`${tile('cam1')} .state`).evaluate(shape),
    await page.locator(`${tile('cam2')} .state`).evaluate(shape),
  );

  board.write(x.COUNTERS, x.counters({ crc: 12 }));
  await shows(page, `${tile('cam1')}[data-tone=warn]`, /Taking CRC errors.*CRC 12/);
  await shows(page, '#events li', '12 CRC errors');
  await shows(page, `${tile('cam1')} .sparkline .errors[d^=M]`);
  board.write(x.STATUS, x.LOCKED_720P50);
  await shows(page, `${tile('cam1')}[data-tone=bad]`, /Wrong format.*720p50.*Expected 1080i50/);
});

test('a dead board is not shown as a lost signal', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const page = await openPage(t, browser, (await site.start()).url);
  await shows(page, tile('cam1'), 'Locked');
  board.load(Buffer.alloc(board.size, 0xff));
  await shows(page, `${tile('cam1')}[data-tone=lost]`, /Unreachable.*all ones/);
  await page.keyboard.press('k');
  await shows(page, '#untiled', 'unreachable');
  await page.locator(tile('cam1')).click();
  await shows(page, '.hint', /^Board\. .*nothing is known of the signal/);
});

test('search, filter, order and headings are kept in the address', async (t) => {
  const spare = '[channel spare]\ndevice = rack1\nbase = 0x200\nwatch = optional\ngroup = STUDIO';
  const { site, board } = x.xilinxSite(t, { more: `group = Studio\ntags = router=A\n${spare}` });
  const page = await openPage(t, browser, (await site.start()).url);
  await showsTiles(page, ['cam2', 'cam1', 'spare']);
  await page.getByLabel('Order').selectOption('Worst first');
  await page.getByLabel('Group', { exact: true }).selectOption('Studio');
  await showsTiles(page, ['cam1', 'spare']);
  board.write(0x200, x.LOCKED_720P50);
  await shows(page, tile('spare'), '720p50');
  board.write(0x200 + x.COUNTERS, x.counters({ crc: 1 }));
  await showsTiles(page, ['spare', 'cam1']);

  await page.getByLabel('Search channels').fill('ROUTER=a 1080i');
  await showsTiles(page, ['cam1']);
  await page.getByLabel('Arrange by').selectOption('Tag router');
  await page.reload();
  await shows(page, '#wall h2', /^A$/);
  await showsTiles(page, ['cam1']);
  await page.getByLabel('Show', { exact: true }).selectOption('Needs attention');
  await showsTiles(page, []);
});

test('the keyboard reaches tiles, views, the search and kiosk mode', async (t) => {
  const page = await openPage(t, browser, (await x.xilinxSite(t).site.start()).url);
  await page.locator(tile('cam2')).focus();
  await page.keyboard.press('ArrowRight');
  await shows(page, `${tile('cam1')}:focus`);
  await page.keyboard.press('Enter');
  await shows(page, 'h1', 'cam1');
  await page.keyboard.press('1');
  await shows(page, '#wall');
  await page.keyboard.press('k');
  await hides(page, '#top nav');
  assert.match(page.url(), /kiosk=1/);
  await press(page, 'Leave kiosk');
  await shows(page, '#search');
  await page.keyboard.press('/');
  await page.keyboard.type('cam2');
  await showsTiles(page, ['cam2']);
});

test('1,024 channels fit one screen, and all can fail at once', async (t) => {
  const { site, board } = x.crowdedSite(t, 1024, '50ms');
  const page = await openPage(t, browser, `${(await site.start()).url}/#/wall?kiosk=1`);
  await shows(page, '#summary', '1,024 of 1,024 locked');
  await shows(page, tile('in1023'));
  assert.equal(
    await page.locator('#wall').evaluate((box) => box.scrollHeight - box.clientHeight),
    0,
  );
  board.load();
  await shows(page, '#summary', '1,024 faults · 0 of 1,024 locked');
  await eventually(async () =>
    assert.equal(await page.locator('.tile[data-tone=bad]').count(), 1024),
  );
});

test('a live stream shows its moving picture, until it is lost', async (t) => {
  const site = new Site(t);
  const place = `127.0.0.1:${await freePort()}`;
  site.configure(channelOn('live', `st2022-6:${place}`));
  const page = await openPage(t, browser, (await site.start()).url);
  await shows(page, tile('live'), 'No signal');
  const signal = ['--format', 'PAL', '--pattern', 'bars100', '--moving'];
  const sender = site.spawn(SDIMON, ['generate', ...signal, '--send', place]);
  await shows(page, tile('live'), '625i50');

  const picture = `${tile('live')} canvas.picture`;
  const look = (canvas) => ({
    secondBar: [...canvas.getContext('2d').getImageData(41, 9, 1, 1).data].map((v) => v > 128),
    whole: canvas.toDataURL(),
  });
  const YELLOW = [true, true, false, true];
  const seen = new Set();
  await eventually(async () => {
    const { secondBar, whole } = await page.locator(picture).evaluate(look);
    assert.deepEqual(secondBar, YELLOW);
    assert.ok(seen.add(whole).size > 1, 'it stands still');
  });
  await sender.finish('SIGTERM');
  await shows(page, tile('live'), 'No signal');
  await hides(page, picture);
});

test('a fault injected from the demo page shows on its tile', async (t) => {
  const daemon = await new Site(t).start({ demo: true });
  const page = await openPage(t, browser, daemon.url);
  await shows(page, '#simulated', 'Simulated');
  await shows(page, tile('pgm-uhd'), 'On air');
  assert.ok((await page.locator('.tile').count()) >= 16);
  const isLit = (canvas) => canvas.getContext('2d').getImageData(9, 9, 1, 1).data[1] > 50;
  await eventually(async () =>
    assert.ok(await page.locator(`${tile('bars')} canvas`).evaluate(isLit)),
  );
  const isCut = (name) => name.scrollWidth > name.clientWidth;
  assert.equal(await page.locator(`${tile('pgm-uhd')} .name`).evaluate(isCut), false);
  await page.locator(`${tile('cam1')}[data-state=locked]`).click();
  await shows(page, '#strip span');
  await press(page, 'Change to 720p50');
  await shows(page, '#facts', '1080i50: mismatch');
  await shows(page, '.hint', /^Source\./);
  await page.goBack();
  await shows(page, `${tile('cam1')}[data-tone=bad]`, '720p50');
  await page.goForward();
  await press(page, 'Restore');
  await shows(page, '#facts', '1080i50: match');
  await goTo(page, 'channel/bars');
  await shows(page, '#detail canvas.picture');
  await press(page, 'Pull the cable');
  await shows(page, '#verdict', 'No signal');
  assert.equal(await page.locator('#faults button').count(), 9);
});
