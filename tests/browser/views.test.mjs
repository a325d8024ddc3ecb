// What every view owes: text that stays text, a fit on a phone, and accessibility.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import {
  NO_OVERRUN_ALARM,
  PHONE,
  assertAccessible,
  goTo,
  launchBrowser,
  openPage,
  press,
  shows,
  signIn,
  tile,
} from '../support/browser.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

/** Each view's address, and what holds a channel's name once it has loaded. */
const viewsOf = (id) => [
  ['wall', '.tile .name', '#events .who'],
  [`channel/${id}`, '#detail-title', '.incident .who'],
  [`channel/${id}/control`, '#detail:has(#commands details) h1'],
  [`channel/${id}/raw`, '#detail:has(#signals) h1'],
  ['timeline', '.lanes .who'],
  ['past', '.past ~ #wall .name'],
  ['alarms', '.incident .who', '#incidents .who'],
  ['incident/1', '#incident td:first-child'],
  ['events', '#events .who'],
  ['report', '#report .who'],
];

test('a channel’s name stays text in every view, and a long one fits a phone', async (t) => {
  const name = `<img src=x onerror=alert(1)>${'W'.repeat(100)}`;
  const { site, board } = x.xilinxSite(t, {
    more: `name = ${name}\n${NO_OVERRUN_ALARM}[alarm signal_lost]\nraise_after = 100ms`,
  });
  board.write(x.STATUS, 0);
  board.write(x.CAM2, x.LOCKED_1080I50);
  const page = await openPage(t, browser, (await site.start()).url, { viewport: PHONE });
  const overflow = (box) => box.scrollWidth - box.clientWidth;
  for (const [address, ...selectors] of viewsOf('cam1')) {
    await goTo(page, address);
    for (const selector of selectors) await shows(page, selector, name);
    assert.equal(await page.locator('img').count(), 0, address);
    for (const selector of ['html', 'main'])
      assert.equal(await page.locator(selector).evaluate(overflow), 0, address);
  }
});

test('a fault does not make the header higher, at any usual width', async (t) => {
  const server = '[server]\nsite = Master control room of the northern transmission centre\n';
  const token = tokenSection('transmission-engineer-on-duty', 'control', 'key');
  const { site, board } = x.xilinxSite(t, { more: NO_OVERRUN_ALARM + server + token });
  for (const status of [x.STATUS, x.CAM2]) board.write(status, x.LOCKED_1080I50);
  const page = await openPage(t, browser, (await site.start()).url);
  await press(page, 'Sign in');
  await signIn(page, 'key');
  await shows(page, '#top button', 'Sign out');
  const heights = async () => {
    const found = [];
    for (let width = 1024; width <= 2560; width += 32) {
      await page.setViewportSize({ width, height: 800 });
      found.push((await page.locator('#top').boundingBox()).height);
      const cutOff = (summary) => summary.scrollWidth - summary.clientWidth;
      assert.equal(await page.locator('#summary').evaluate(cutOff), 0, `at ${width}`);
    }
    return found;
  };
  await shows(page, '#summary', '2 of 2 locked');
  const before = await heights();
  board.write(x.STATUS, 0);
  await shows(page, '#top .count');
  assert.deepEqual(await heights(), before);
});

test('axe-core finds nothing serious in any view, in either theme', async (t) => {
  const daemon = await new Site(t).start({ demo: true });
  await daemon.inject('cam1', { type: 'cable_pull' });
  await daemon.inject('gfx-fill', { type: 'board_hang' });
  await daemon.inject('cam2', { type: 'marginal_cable' });
  const page = await openPage(t, browser, daemon.url, { viewport: { width: 1280, height: 720 } });
  await shows(page, `${tile('cam1')}[data-tone=bad]`);
  for (const theme of ['Dark', 'Light']) {
    await press(page, 'Settings');
    await page.getByLabel('Theme').selectOption(theme);
    await assertAccessible(page);
    await press(page, 'Close');
    for (const [address, ...selectors] of [...viewsOf('cam1'), ['api', '#topic']]) {
      await goTo(page, address);
      for (const selector of selectors) await shows(page, selector);
      await assertAccessible(page);
    }
  }
  await goTo(page, 'wall');
  await daemon.stop();
  await shows(page, '.stale #banner');
  await assertAccessible(page);
});

test('the reference lists every route, and follows a schema’s link', async (t) => {
  const daemon = await x.xilinxSite(t).site.start();
  const { paths } = await daemon.get('/api/v1/openapi.json');
  const page = await openPage(t, browser, `${daemon.url}/#/api`);
  for (const [path, methods] of Object.entries(paths))
    for (const [method, { operationId }] of Object.entries(methods)) {
      await page.locator(`.index [href$="route=${operationId}"]`).dispatchEvent('click');
      await shows(page, '#topic h2', `${method} ${path}`);
    }
  await goTo(page, 'api?route=getChannel');
  await page.getByLabel('id', { exact: true }).fill('cam1');
  await press(page, 'Try it');
  await shows(page, 'pre', '"id": "cam1"');
  await page.locator('#topic').getByRole('link', { name: 'Channel', exact: true }).click();
  await shows(page, '#topic li', /^since date-time When the state began/);
});

test('the bundle is at most 150 kB gzipped, and names its libraries’ licences', async (t) => {
  const { url } = await x.xilinxSite(t).site.start();
  const fetchFile = async (name) => {
    const response = await fetch(`${url}/${name}`);
    assert.equal(response.status, 200);
    return response.text();
  };
  const files = await Promise.all(['', 'main.js', 'style.css', 'icon.svg'].map(fetchFile));
  assert.ok(files.reduce((size, file) => size + gzipSync(file).length, 0) <= 150_000);
  const licences = await fetchFile('licences.txt');
  for (const name of ['preact', 'uplot'])
    assert.match(licences, new RegExp(`^${name}\n+.*MIT`, 'm'));
});
