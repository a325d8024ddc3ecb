// What is shown can be read, in the chosen zone, and can be found again.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import {
  NO_OVERRUN_ALARM,
  goTo,
  hides,
  launchBrowser,
  openPage,
  press,
  saved,
  shows,
  tile,
} from '../support/browser.mjs';
import { freeAddress } from '../support/receivers.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const KEY = tokenSection('ops', 'operate', 'key');
const LONDON = { timezoneId: 'Europe/London', locale: 'en-GB' };
const queryOf = (page) => Object.fromEntries(new URLSearchParams(page.url().split('?')[1]));

async function crowded(t, count, nameOf, more = '') {
  const { site, board } = x.crowdedSite(t, count);
  site.edit(/\[channel in(\d+)\]\n/g, (line, i) => `${line}name = ${nameOf(Number(i))}\n`);
  site.edit(/$/, NO_OVERRUN_ALARM + more);
  return { site, board, daemon: await site.start() };
}

test('a kiosk of 200 long names shows what differs, and names a failure in large type', async (t) => {
  const nameOf = (i) =>
    `Studio ${1 + Math.floor(i / 40)} Camera Wall Box ${1 + ((i % 40) >> 1)} ${i % 2 ? 'Spare' : 'Main'}`;
  const { board, daemon } = await crowded(t, 200, nameOf);
  const page = await openPage(t, browser, `${daemon.url}/#/wall?kiosk=1`);
  await shows(page, tile('in199'));
  const before = await page.locator(tile('in142')).boundingBox();
  board.write(142 * x.STRIDE + x.STATUS, 0);
  await shows(page, '#failed li', 'No signal Studio 4 Camera Wall Box 12 Main');
  assert.deepEqual(await page.locator(tile('in142')).boundingBox(), before);
  await shows(page, `${tile('in142')} .name`, 'S4 B12 Main');
  await shows(page, `${tile('in143')} .name`, 'S4 B12 Spare');
  const measure = (selector) =>
    page.locator(selector).evaluateAll((all) => ({
      smallest: Math.min(...all.map((one) => parseFloat(getComputedStyle(one).fontSize))),
      cut: all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.textContent),
      distinct: new Set(all.map((one) => one.textContent)).size,
    }));
  const [names, texts, failed] = await Promise.all(
    ['.tile .name', '.tile span', '#failed li'].map(measure),
  );
  assert.deepEqual([names.cut, names.distinct, failed.cut], [[], 200, []]);
  assert.ok(texts.smallest >= 13 && failed.smallest >= 28, `${texts.smallest} px`);
  await goTo(page, 'wall?kiosk=0');
  await shows(page, '#search');
});

test('a search puts the phrase first, and Back undoes one step with focus and scroll', async (t) => {
  const { daemon } = await crowded(t, 120, (i) => `Studio ${i % 4} Camera ${119 - i}`);
  const page = await openPage(t, browser, `${daemon.url}/#/wall?size=large`);
  await page.getByLabel('Search channels').pressSequentially('camera 3');
  await hides(page, tile('in0'));
  assert.equal(await page.locator('.tile').first().getAttribute('data-channel'), 'in116');
  await page.goBack();
  await shows(page, tile('in0'));
  assert.deepEqual(queryOf(page), { size: 'large' });

  await page.locator(tile('in119')).focus();
  const scrolled = () => page.locator('#wall').evaluate((wall) => wall.scrollTop);
  const top = await scrolled();
  assert.ok(top > 100);
  await page.keyboard.press('Enter');
  await shows(page, 'main:focus #detail');
  await page.goBack();
  await shows(page, `${tile('in119')}:focus`);
  await eventually(async () => assert.equal(await scrolled(), top));

  await goTo(page, 'timeline');
  await press(page, 'Day');
  await press(page, 'Zoom in');
  await page.goBack();
  await shows(page, '[aria-pressed=true]', 'Day');
});

test('more than 50 incidents can all be reached', async (t) => {
  const { site, board } = x.crowdedSite(t, 55);
  site.edit(
    /\[channel in(\d+)\]\ndevice = rack1/g,
    (_, i) =>
      `[device d${i}]\nbus = mmap:rack1.bin\nmap = board.map\n[channel in${i}]\ndevice = d${i}`,
  );
  site.edit(/\[device rack1\][^[]*/, '');
  site.edit(/$/, NO_OVERRUN_ALARM);
  board.load();
  const page = await openPage(t, browser, `${(await site.start()).url}/#/alarms`);
  await shows(page, '#present', 'And 5 more.');
  await press(page, 'Show more');
  await shows(page, '.incident:nth-child(55)');
});

test('an acknowledged alarm and its silence are still so after a restart', async (t) => {
  const { site } = x.xilinxSite(t, { more: NO_OVERRUN_ALARM + KEY });
  const listen = (await freeAddress()).text;
  const daemon = Object.assign(await site.start({ listen }), { token: 'key' });
  const page = await openPage(t, browser, daemon.url, LONDON);
  await shows(page, '#events', 'Signal lost alarm raised');
  await daemon.post('/api/v1/alarms/1/ack');
  await daemon.post('/api/v1/silences', { channel: 'cam2', duration: '1h' });
  await shows(page, tile('cam2'), 'Acknowledged · Silenced');
  await shows(page, '#events', /cam2 is silenced from [\d-]+ [\d:]+ until [\d-]+ [\d:]+/);
  await daemon.stop();
  await shows(page, '#banner');
  await site.start({ listen });
  await hides(page, '#banner');
  await shows(page, `${tile('cam2')}[data-tone=bad]`, 'Acknowledged · Silenced');
});

test('the past wall takes a typed date, keeps to an hour that comes twice, and retries', async (t) => {
  const { site } = x.xilinxSite(t, { poll: '10s' });
  const daemon = await site.start();
  const page = await openPage(
    t,
    browser,
    `${daemon.url}/#/past?at=2025-10-26T01:30:00.000Z`,
    LONDON,
  );
  await shows(page, 'h1', '2025-10-26 01:30:00.000 +00:00');
  const moment = page.getByLabel('Moment');
  await moment.fill('2025-10-26T01:30:01');
  await moment.press('Enter');
  await shows(page, 'h1', '01:30:01.000 +00:00');
  await goTo(page, 'past?at=2025-10-26T00:59:59.000Z');
  await shows(page, 'h1', '01:59:59.000 +01:00');

  await moment.click({ position: { x: 14, y: 14 } });
  await page.keyboard.type('11122024', { delay: 150 });
  await shows(page, 'h1', /2024-(12-11|11-12) 01:59:59.000$/);

  await page.route('**/channels?at=*', (route) => route.abort(), { times: 1 });
  await press(page, '+1 s');
  await shows(page, '.problem', 'No connection');
  await shows(page, 'h1', '02:00:00.000');
  await shows(page, tile('cam1'), 'Not watched');

  // The last poll is some seconds old by now.
  await goTo(page, 'wall');
  await page.reload();
  await shows(page, tile('cam1'));
  const shown = await page.locator('#clock').textContent();
  const inLondon = (ago) =>
    new Date(Date.now() - ago).toLocaleTimeString('en-GB', { timeZone: 'Europe/London' });
  assert.ok([0, 1000, 2000].map(inLondon).includes(shown), shown);
});

test('the CSV says when its zone is not the chosen one, and fails aloud', async (t) => {
  const { site } = x.xilinxSite(t);
  const page = await openPage(t, browser, `${(await site.start()).url}/#/report`);
  // As a browser that is newer than the daemon's tzdata would.
  await page.evaluate(() => {
    Intl.DateTimeFormat.prototype.resolvedOptions = () => ({ timeZone: 'Asia/Newer' });
  });
  await page.route('**/*format=csv*', (route) => route.abort(), { times: 1 });
  await press(page, 'Download CSV');
  await shows(page, '.problem', 'No connection');
  assert.match(await saved(page, 'Download CSV'), /cam1,.*(Z|\+00:00),/);
  await shows(page, '.problem', 'does not know the zone Asia/Newer');
});

test('nothing that is cut short is out of reach, and a link shows its filter', async (t) => {
  const { site } = x.xilinxSite(t, { more: KEY });
  const daemon = Object.assign(await site.start(), { token: 'key' });
  for (let i = 1; i <= 130; i++)
    await daemon.request('PATCH', '/api/v1/channels/cam1', { body: { source: `S${i}.` } });
  const page = await openPage(t, browser, `${daemon.url}/#/channel/cam1/control`);
  const turn = (name) => page.getByRole('link', { name, exact: true }).click();
  await shows(page, '#audit', 'S130.');
  await turn('Older');
  await shows(page, '#events li', 'S105.');
  await turn('Older');
  await shows(page, '#events li', 'S1.');
  await turn('Newer');
  await shows(page, '#events li:first-child', 'S105.');

  await goTo(page, 'events?type=tx_lock_lost');
  const kind = page.getByLabel('Kind');
  await eventually(async () => assert.ok((await kind.locator('option').count()) > 8));
  assert.equal(await kind.locator('option:checked').textContent(), 'TX lock lost');
  await kind.selectOption('Faults');
  assert.equal(queryOf(page).type, 'fault_started,fault_ended');

  await goTo(page, 'api?route=getOpenApi');
  await press(page, 'Try it');
  await press(page, 'Show all of it');
  await eventually(async () =>
    assert.ok((await page.locator('pre').textContent()).length > 50_000),
  );
});

test('on a phone the timeline has its controls on the screen', async (t) => {
  const daemon = await x.xilinxSite(t).site.start();
  const viewport = { width: 390, height: 844 };
  const page = await openPage(t, browser, `${daemon.url}/#/timeline`, { viewport });
  await shows(page, '.lanes canvas');
  const edges = await page
    .locator('.tools :is(button, input)')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().right));
  assert.ok(edges.length > 10 && Math.max(...edges) <= viewport.width, `${edges}`);
});

test("on a phone a link's card shows a swapped leg", async (t) => {
  const site = new Site(t);
  const legs = [1, 3, 2, 4].map(
    (carried, i) =>
      `[channel sdi${i + 1}]\ndevice = card\nmap = aja-ntv2-sdi${i + 1}\nsignal = 2160p50 leg-${carried}\n`,
  );
  site.configure(
    `[device card]\nbus = sim\n${legs.join('')}[link uhd]\nlegs = sdi1, sdi2, sdi3, sdi4\n`,
  );
  const viewport = { width: 390, height: 844 };
  const page = await openPage(t, browser, `${(await site.start()).url}/#/channel/sdi1`, {
    viewport,
  });
  for (const text of ['Carries leg 3', 'Carries leg 2']) {
    const { x: left, width } = await page.getByLabel('Legs').getByText(text).boundingBox();
    assert.ok(left + width <= viewport.width, `${text} ends at ${left + width} px`);
  }
});
