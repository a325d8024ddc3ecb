// Alarms, incidents, silences and arming, as an operator meets them.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { after, test } from 'node:test';
import {
  NO_OVERRUN_ALARM,
  assertAccessible,
  goTo,
  hides,
  launchBrowser,
  openPage,
  press,
  saved,
  shows,
  signIn,
  tile,
} from '../support/browser.mjs';
import { assertLike } from '../support/like.mjs';
import { tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

/** cam1 and cam2 are locked, and an operator is signed in. */
async function studio(t, more = '', raiseAfter = '100ms') {
  const quick = `[alarm signal_lost]\nraise_after = ${raiseAfter}\nclear_after = 100ms\n`;
  const { site, board } = x.xilinxSite(t, {
    more: `group = Studio\n${tokenSection('ops', 'operate', 'secret')}${quick}${NO_OVERRUN_ALARM}${more}`,
  });
  board.write(x.CAM2, x.LOCKED_1080I50);
  const daemon = Object.assign(await site.start(), { token: 'secret' });
  const page = await openPage(t, browser, daemon.url);
  await press(page, 'Sign in');
  await signIn(page, 'secret');
  await shows(page, '#top button', 'Sign out');
  return { daemon, board, page };
}

test('a pulled cable leaves a mark until it is acknowledged', async (t) => {
  const { daemon, board, page } = await studio(t);
  board.write(x.STATUS, 0);
  await shows(page, `${tile('cam1')}[data-tone=bad]`, 'No signal');
  await shows(page, '#top .count', '1');
  board.write(x.STATUS, x.LOCKED_1080I50);
  await shows(page, `${tile('cam1')}[data-marked]`, 'Locked');
  await page.reload();
  await shows(page, `${tile('cam1')}[data-marked]`, 'Cleared: Signal lost');
  assert.equal(await page.locator('[data-marked]').count(), 1);

  await goTo(page, 'alarms');
  await shows(page, '.incident', /Signal lost.*Cleared after.*cam1/);
  await page.getByLabel('Note on the alarm').fill('Cleaner’s trolley');
  await press(page, 'Acknowledge');
  await shows(page, '#present', 'No alarms');
  await goTo(page, 'wall');
  await shows(page, `${tile('cam1')}:not([data-marked])`);
  await shows(page, '#events li', /acknowledged by ops.*Cleaner’s trolley/);
  assertLike(await daemon.get('/api/v1/incidents'), {
    incidents: [{ alarms: [{ acknowledged: { by: 'ops', note: 'Cleaner’s trolley' } }] }],
  });
});

test('channels that fail together are one incident, which can be exported', async (t) => {
  const { board, page } = await studio(t, '', '1s');
  await goTo(page, 'alarms');
  board.load();
  await shows(page, '.incident', /Common cause: device=rack1.*cam\d.*cam\d/);
  await assertAccessible(page);
  await press(page, 'Acknowledge');
  await shows(page, '.incident', 'Acknowledged by ops');
  await page.locator('#incidents tr', { hasText: '2 channels' }).getByRole('link').click();
  await shows(page, '#incident #events li', 'Lock lost');
  await assertAccessible(page);
  assertLike(JSON.parse(await saved(page, 'Export')), {
    cause: 'device=rack1',
    acknowledged: true,
  });
});

test('silencing and disarming', async (t) => {
  const { daemon, board, page } = await studio(t);
  await goTo(page, 'alarms');
  await page.getByLabel('What to silence').selectOption('Group Studio');
  await page.getByLabel('For how long').selectOption('2 hours');
  await page.getByLabel('Why it is silenced').fill('Rigging');
  await press(page, 'Silence');
  await shows(page, '#silences tr', /Group Studio.*ops: Rigging/);
  const [{ from, until }] = (await daemon.get('/api/v1/silences')).silences;
  assert.equal(Math.round((Date.parse(until) - Date.parse(from)) / 600_000), 12);
  board.write(x.STATUS, 0);
  await shows(page, '.incident', 'Silenced');
  await press(page, 'End');
  await hides(page, '.incident', 'Silenced');

  await page.getByLabel('Watch of Studio').selectOption('Disarmed');
  await page.waitForResponse(/channels$/);
  await daemon.channel('cam1', { watch: 'required' });
  await press(page, 'Apply');
  await shows(page, '#arming p', 'Disarmed:cam1');
  await goTo(page, 'channel/cam1');
  await shows(page, '#verdict', 'Disabled');
  await page.getByLabel('Watch of this channel').selectOption('Armed');
  await press(page, 'Apply');
  await shows(page, '#verdict', 'No signal');
});

test('a notifier is tested, and shows why it fails and when it works again', async (t) => {
  let status = 503;
  const receiver = http.createServer((request, response) => response.writeHead(status).end());
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  t.after(() => receiver.close().closeAllConnections());
  const url = `http://127.0.0.1:${receiver.address().port}/`;
  const { page } = await studio(t, `[notifier pager]\ntype = webhook\nurl = ${url}`);
  await goTo(page, 'alarms');
  await shows(page, '#notifiers li', /Nothing sent yet.*pager/);
  await press(page, 'Send a test');
  await shows(page, '#notifiers li', /Failing.*503.*1 queued/);
  await assertAccessible(page);
  status = 200;
  await press(page, 'Send a test');
  await shows(page, '#notifiers li', /Working.*[2-9] delivered · 0 queued/);
});

test('the alarm sound plays for a critical alarm, once it is switched on', async (t) => {
  const { board, page } = await studio(t);
  await page.evaluate(() => {
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function (when) {
      document.body.dataset.played = document.querySelector('#summary').textContent;
      start.call(this, when);
    };
  });
  await press(page, 'Settings');
  await page.getByLabel('Alarm sound').selectOption('On');
  await press(page, 'Close');
  board.write(x.STATUS, 0);
  await shows(page, 'body[data-played^="1 fault"]');
});

test('an alarm names its source, and one that is disarmed is not called cleared', async (t) => {
  const { daemon, board, page } = await studio(t);
  const patch = (body) => daemon.request('PATCH', '/api/v1/channels/cam1', { body });
  await patch({ source: 'CAM <3>' });
  await daemon.polls('rack1', 2);
  board.write(x.STATUS, 0);
  await shows(page, '#top .count', '1');
  await patch({ watch: 'off' });
  await shows(page, `${tile('cam1')}[data-marked]`, 'Disarmed: Signal lost');
  await page.goto(`${daemon.url}/#/alarms`);
  await shows(page, '.incident', 'Disarmed after');
  await shows(page, '.incident', '(CAM <3>)');
});

test('a loopback is not green, now or when looking back', async (t) => {
  const { site, board } = x.xilinxSite(t, { map: 'loopback = 0x0C[1]\n' });
  board.write(x.CONTROL, 0x2);
  const daemon = await site.start();
  const page = await openPage(t, browser, daemon.url);
  await shows(page, `${tile('cam1')}[data-tone=warn]`, 'Loopback');
  const at = new Date().toISOString();
  await daemon.polls('rack1', 2);
  board.write(x.CONTROL, 0);
  await daemon.channel('cam1', { faults: [] });
  await page.goto(`${daemon.url}/#/past?at=${at}`);
  await shows(page, '.past h1', 'The wall at');
  await shows(page, `${tile('cam1')}[data-tone=warn]`, 'Loopback');
});
