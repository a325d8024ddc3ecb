// Many daemons on one page: directly, and through the shipped recipe in a real nginx.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import {
  assertAccessible,
  goTo,
  hides,
  launchBrowser,
  openPage,
  press,
  shows,
  signIn,
  tile,
} from '../support/browser.mjs';
import { rackIds, startFacility } from '../support/facility.mjs';
import { FaultInjector } from '../support/fault_injector.mjs';
import { assertLike } from '../support/like.mjs';
import { SDIMON } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const PROMPT_ALARMS = '[alarm signal_lost]\nraise_after = 0s';
const TLS = { ignoreHTTPSErrors: true };

const inState = (page, id, state) => shows(page, `${tile(id)}[data-state=${state}]`);
const counts = (page, selector, count) =>
  eventually(async () => assert.equal(await page.locator(selector).count(), count));

/** Returns a function that fails if any request has had a token that is not its daemon's. */
function watchTokens(page, racks) {
  const sent = [];
  page.on('request', (request) => {
    const token = request.headers().authorization;
    const owner = Object.values(racks).find(({ url }) => request.url().startsWith(url));
    if (token) sent.push([owner?.id, token.replace('Bearer key-', '')]);
  });
  return () => {
    assert.ok(sent.length);
    assert.deepEqual(
      sent.filter(([owner, token]) => owner !== token),
      [],
    );
  };
}

async function signInTo(page, id) {
  await goTo(page, 'sites');
  await signIn(page.locator(`#site-${id}`), `key-${id}`);
  await shows(page, `#site-${id}`, `Sign out ops-${id}`);
}

test('three daemons that the browser calls directly', async (t) => {
  const more = () => `group = studio\n${PROMPT_ALARMS}`;
  const racks = await startFacility(t, ['a', 'b', 'c'], { more });
  const { a, b, c } = racks;
  const page = await openPage(t, browser, a.url);
  const checkTokens = watchTokens(page, racks);

  await t.test('share a wall, a search, a group and a timeline', async () => {
    await shows(page, '#summary [data-tone=good]', '6 of 6 locked');
    for (const rack of [a, b]) rack.setLocked(0, false);
    await inState(page, 'in0@b', 'no_signal');
    await inState(page, 'in0@c', 'locked');
    await shows(page, '#events li', /in0 · b.*Lock lost/);
    await assertAccessible(page);
    await goTo(page, 'wall?group=studio');
    await counts(page, '.tile', 3);
    await goTo(page, 'wall?q=in0+rack1@c');
    await counts(page, '.tile', 1);
    await goTo(page, 'timeline?span=60000');
    await counts(page, '.lanes .who', 6);
    await eventually(async () => {
      const { x, y, width, height } = await page.locator('.surface').boundingBox();
      await page.mouse.move(x + width - 2 - Math.random(), y + (height * 2.5) / 6);
      assert.match(await page.locator('#readout').textContent(), /in0 · b: No signal/);
    });
    await goTo(page, 'past');
    await inState(page, 'in0@b', 'no_signal');
  });

  await t.test('each acknowledge their own incident 1, with their own token', async () => {
    await signInTo(page, 'b');
    await assertAccessible(page);
    await goTo(page, 'alarms');
    await counts(page, '#present .incident', 2);
    await counts(page, '#incidents tbody tr', 2);
    await press(page.locator('#present'), 'Acknowledge');
    await shows(page, '#present .incident', /in0 · b.*Acknowledged by ops-b/);
    assertLike((await a.daemon.get('/api/v1/alarms')).alarms, [
      { incident: 1, acknowledged: null },
    ]);
    await goTo(page, 'incident/1@b');
    await shows(page, '#incident', 'Acknowledged by ops-b');
  });

  await t.test('take a change to a channel or a group, and say which did not', async () => {
    await goTo(page, 'channel/in1@b');
    await page.getByLabel('Source', { exact: true }).fill('Truck 4');
    await press(page, 'Set source');
    await b.daemon.channel('in1', { source: 'Truck 4' });
    await a.daemon.channel('in1', { source: null });
    await signInTo(page, 'a');
    await goTo(page, 'alarms');
    await page.getByLabel('What to silence').selectOption('Group studio');
    await press(page, 'Silence');
    await shows(page, '#silences .problem', /Done on 2 of 3 sites\. c: This needs a token/);
    await shows(page, '#silences tr', /Group studio · b.*ops-b/);
    await goTo(page, 'report?site=c');
    await shows(page, '#report a[href$="in1%40c"]');
    checkTokens();
  });

  await t.test('grey their own tiles when they hang, die or refuse', async () => {
    await goTo(page, 'wall');
    c.daemon.program.child.kill('SIGSTOP');
    try {
      b.setLocked(0, true);
      await inState(page, 'in0@b', 'locked');
      await shows(page, '#banner', /^c: No connection.*Not live since/);
      await counts(page, '.tile.stale', 2);
      await shows(page, '#summary', '1 site not live');
    } finally {
      c.daemon.program.child.kill('SIGCONT');
    }
    await hides(page, '#banner');

    await a.daemon.crash();
    await shows(page, '#banner', /^a: No connection/);
    await inState(page, 'in1', 'not_live');
    c.setLocked(1, false);
    await inState(page, 'in1@c', 'no_signal');
    await a.start();

    b.site.edit(/anonymous_read = yes([^]*hash = sha256:)\w{8}/, 'anonymous_read = no$1ffffffff');
    await b.daemon.reload();
    await shows(page, '#banner', /^b: That token is not known here/);
    await inState(page, 'in1@b', 'not_live');
    await inState(page, 'in1', 'locked');
    checkTokens();
  });

  await t.test('show a clock that disagrees, another release, and a missing origin', async () => {
    const injector = new FaultInjector(c.site);
    injector.setClockAhead(7230);
    await c.daemon.stop();
    await c.start(injector.env);
    await shows(page, '#health', 'c: The clock is 2 h 0 min ahead of that of a.');
    await page.route(`${c.url}api/v1/session`, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, json: { ...(await response.json()), version: '9.0.0' } });
    });
    await page.reload();
    await shows(page, '#banner', 'c: It is of another release: 9.0.0');
    await shows(page, `${tile('@c')}.stale`, 'Not live');
    await page.unrouteAll({ behavior: 'wait' });
    await inState(page, 'in0@c', 'locked');
    c.site.edit(/allowed_origins.*/, '');
    await c.daemon.reload();
    await shows(page, '#banner', /c: It answers, but not to this page: its allowed_origins lacks/);
  });
});

test('the views of one site work on a peer, in the demo', async (t) => {
  const args = ['serve', '--demo', '--facility', '--listen', '127.0.0.1:0'];
  const demo = new Site(t).spawn(SDIMON, args);
  const [, url] = await demo.prints(/Watching 4 channels\. Dashboard: (\S+)/);
  const page = await openPage(t, browser, `${url}#/presets`);
  await shows(page, '#presets', 'no [preset]');
  await page.getByLabel('Site', { exact: true }).selectOption('main');
  await press(page.locator('#preset-hlg-night'), 'Review and apply');
  await press(page.locator('dialog'), 'Apply');
  await shows(page, '#preset-hlg-night [role=status]', 'Succeeded');
  await page.getByRole('link', { name: 'Plant' }).click();
  await shows(page, '#pairs a[href$="ob1%40main"]');

  await goTo(page, 'channel/spare@main/control');
  await page.getByRole('link', { name: 'Test the cable on this output' }).click();
  await page.getByLabel('Receiver').selectOption('preview@main');
  await page.getByLabel('Seconds').fill('0.2');
  await press(page, 'Review and start');
  await press(page.locator('dialog'), 'Start');
  await shows(page, '#result', 'Pass');
  await shows(page, '#site', 'Site main');

  // The page's own daemon has a cam1 too.
  await goTo(page, 'channel/cam1@main/control');
  await press(page.getByRole('group', { name: 'Reset the receiver' }), 'Review');
  await press(page.locator('dialog'), 'Send');
  await shows(page, '#command', 'Succeeded');
  await goTo(page, 'channel/cam1/control');
  await shows(page, '#audit', 'Nobody has changed this channel');
  assertLike(await demo.finish('SIGTERM'), { status: 0 });
});

test('32 daemons through one origin, by the nginx recipe', async (t) => {
  const racks = await startFacility(t, rackIds(32), { proxy: 'http2', poll: '100ms' });
  const page = await openPage(t, browser, racks.rack1.url, TLS);
  const checkTokens = watchTokens(page, racks);
  await shows(page, '#summary [data-tone=good]', '64 of 64 locked');

  const hung = Object.values(racks).slice(1, 9);
  for (const { daemon } of hung) daemon.program.child.kill('SIGSTOP');
  try {
    await counts(page, '.tile.stale', 16);
    racks.rack32.setLocked(1, false);
    await inState(page, 'in1@rack32', 'no_signal');
  } finally {
    for (const { daemon } of hung) daemon.program.child.kill('SIGCONT');
  }

  // The pages of all daemons have the same origin, and so the same storage.
  await signInTo(page, 'rack1');
  await goTo(page, `incident/${encodeURIComponent('../../../../rack2/api/v1/session')}`);
  await shows(page, '.problem', 'No id has');
  await page.goto(`${racks.rack2.url}#/sites`);
  await shows(page, '#site-rack1', 'Sign out ops-rack1');
  await shows(page, '#site-rack2', '2 of 2 locked');
  checkTokens();
});

test('a proxy without HTTP/2 is named as the cause, and does not stop the page', async (t) => {
  const racks = await startFacility(t, rackIds(7), { proxy: 'http1', poll: '100ms' });
  const page = await openPage(t, browser, racks.rack1.url, TLS);
  await shows(page, '#banner', /rack5, rack6, rack7: The proxy speaks HTTP\/1\.1/);
  await shows(page, '#summary [data-tone=warn]', '3 sites not live · 8 of 8 locked');
});
