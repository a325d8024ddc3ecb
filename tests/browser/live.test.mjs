// The page is never stale in silence, and gets to the daemon by token and by proxy.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { after, test } from 'node:test';
import {
  goTo,
  hides,
  launchBrowser,
  openPage,
  press,
  shows,
  signIn,
  tile,
} from '../support/browser.mjs';
import { tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const colourOf = (page, id) =>
  page.locator(`${tile(id)} .state`).evaluate((state) => getComputedStyle(state).color);

/** Serves the daemon under /plant/sdi/, and nothing else. */
async function startProxy(t, target) {
  const strays = [];
  const proxy = http.createServer((request, response) => {
    const [, path] = /^\/plant\/sdi(\/.*)/.exec(request.url) ?? [];
    if (!path) return strays.push(request.url) && response.writeHead(404).end();
    const headers = { ...request.headers, 'X-Forwarded-For': '127.0.0.1' };
    const upstream = http.request(target + path, { method: request.method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    upstream.on('error', () => response.destroy());
    response.on('close', () => upstream.destroy());
    return request.pipe(upstream);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  t.after(() => proxy.close().closeAllConnections());
  return { url: `http://127.0.0.1:${proxy.address().port}/plant/sdi/`, strays };
}

test('a daemon that is killed or hangs shows as stale, and the page recovers', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const page = await openPage(t, browser, daemon.url);
  await shows(page, `body:not(.stale) ${tile('cam1')}`, 'Locked');
  const green = await colourOf(page, 'cam1');
  await daemon.crash();
  await shows(page, '.stale #banner', /No connection.*Not live since/);
  await shows(page, '#summary', 'Not live');
  await page.waitForFunction(() => /Not live/.test(document.title));
  assert.notEqual(await colourOf(page, 'cam1'), green);
  assert.equal(await colourOf(page, 'cam1'), await colourOf(page, 'cam2'));

  board.write(x.STATUS, 0);
  const again = await site.start({ listen: new URL(daemon.url).host });
  await shows(page, `body:not(.stale) ${tile('cam1')}`, 'No signal');
  await shows(page, '#events li', 'did not stop in good order');

  again.program.child.kill('SIGSTOP');
  await shows(page, '.stale #banner', 'No connection');
  board.write(x.STATUS, x.LOCKED_720P50);
  again.program.child.kill('SIGCONT');
  await shows(page, `body:not(.stale) ${tile('cam1')}`, '720p50');
  await hides(page, '#banner');
});

/** Runs in the page. Lets window.addToStream() put a message among the daemon's own. */
function tapStream() {
  const { fetch } = window;
  window.fetch = async (url, options) => {
    const response = await fetch(url, options);
    if (!String(url).includes('/stream')) return response;
    const start = (stream) => {
      window.addToStream = (text) => stream.enqueue(new TextEncoder().encode(text));
    };
    return new Response(response.body.pipeThrough(new TransformStream({ start })), response);
  };
}

test('a daemon that answers but has stopped polling is stale too', async (t) => {
  const page = await openPage(t, browser, 'about:blank');
  await page.addInitScript(tapStream);
  await page.goto((await x.xilinxSite(t).site.start()).url);
  await shows(page, `body:not(.stale) ${tile('cam1')}`, 'Locked');
  // Nothing outside the daemon can stop one of its threads, so this one message is played.
  const tell = (health) =>
    page.evaluate(
      (json) => window.addToStream(`event: health\ndata: ${json}\n\n`),
      JSON.stringify(health),
    );
  await tell({ problems: ['polling has stalled'], polling_stalled: true });
  await shows(page, '.stale #banner', /stopped polling.*Not live since/);
  await tell({ problems: [], polling_stalled: false });
  await shows(page, `body:not(.stale) ${tile('cam1')}`, 'Locked');
});

test('a history that cannot be written is named, also on a page that opens later', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const page = await openPage(t, browser, (await site.start()).url);
  await shows(page, tile('cam1'), 'Locked');
  const blocker = await site.blockWrites();
  board.write(x.STATUS, 0);
  await shows(page, 'body:not(.stale) #health', /history/);
  await page.reload();
  await shows(page, 'body:not(.stale) #health', /history/);
  await blocker.finish('SIGKILL');
  await hides(page, '#health');
});

test('a list that is slow to come does not undo a fault that came meanwhile', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  await daemon.channel('cam1', { state: 'locked' });
  const page = await openPage(t, browser, 'about:blank');
  await page.route('**/channels{,/cam1}', () => {});
  const holdTheFirst = async (route) => {
    const response = await route.fetch();
    board.write(x.STATUS, 0);
    await daemon.channel('cam1', { state: 'no_signal' });
    await daemon.polls('rack1', 40);
    await route.fulfill({ response });
  };
  await page.route('**/channels', holdTheFirst, { times: 1 });
  await page.goto(daemon.url);
  await shows(page, `body:not(.stale) ${tile('cam1')}`, 'No signal');
});

test('signing in with a token, after wrong ones, and out again', async (t) => {
  const more = `[server]\nanonymous_read = no\n${tokenSection('wall', 'read', 'secret')}`;
  const daemon = await x.xilinxSite(t, { more }).site.start();
  const page = await openPage(t, browser, daemon.url);
  await shows(page, '#banner', 'Sign in with a token');
  for (const wrong of ['guess', '“secret”']) {
    await signIn(page, wrong);
    await page.reload();
    await shows(page, '#banner', 'That token is not known');
    assert.equal(await page.locator('.tile').count(), 0);
  }
  await page.getByLabel('Stay signed in').check();
  await signIn(page, ' secret ');
  await shows(page, `body:not(.stale) ${tile('cam1')}`, 'Locked');
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
  await shows(page, tile('cam1'));
  await press(page, 'Sign out wall (read)');
  await shows(page, '#banner', 'Sign in with a token');
  assert.equal(await page.locator('.tile').count(), 0);
});

test('it works under a proxy’s sub-path, and asks for nothing elsewhere', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: tokenSection('wall', 'read', 'secret') });
  const proxy = await startProxy(t, (await site.start()).url);
  const page = await openPage(t, browser, proxy.url);
  await signIn(page, 'secret');
  await shows(page, tile('cam1'), 'Locked');
  board.write(x.STATUS, 0);
  await shows(page, '#events li', 'Lock lost');
  await goTo(page, 'api?route=listLinks');
  await press(page, 'Try it');
  await shows(page, 'pre', /200\s+{\s+"links"/);
  assert.deepEqual(proxy.strays, []);
});

test('the policy allows no inline or evaluated script', async (t) => {
  const daemon = await x.xilinxSite(t).site.start();
  const { headers } = await daemon.request('GET', '/');
  assert.match(headers['content-security-policy'], /^default-src 'self';/);
  assert.doesNotMatch(headers['content-security-policy'], /unsafe|script-src|\*/);
});

test('times follow the daemon’s clock, in the zone and the theme that were chosen', async (t) => {
  const daemon = await x.xilinxSite(t).site.start();
  const [{ time }] = await eventually(async () => {
    const events = await daemon.events('channel=cam1');
    assert.ok(events.length);
    return events;
  });
  const page = await openPage(t, browser, 'about:blank', { timezoneId: 'Asia/Kolkata' });
  await page.addInitScript(() => (Date.now = () => 0));
  await page.goto(daemon.url);
  const inIndia = new Date(Date.parse(time) + 5.5 * 3_600_000).toISOString();
  await shows(page, '#events .when', inIndia.slice(11, 19));
  await shows(page, `${tile('cam1')} .age`, /^[1-9]\d* s$/);
  await press(page, 'Settings');
  await page.getByLabel('Times').selectOption('UTC');
  await page.getByLabel('Theme').selectOption('Light');
  await page.reload();
  await shows(page, '[data-theme=light] #events .when', time.slice(11, 19));
});

test('the wall follows a reload of the configuration', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const page = await openPage(t, browser, daemon.url);
  await shows(page, tile('cam2'), 'No signal');
  site.edit('[channel cam2]', '[channel cam3]');
  await daemon.reload();
  await shows(page, tile('cam3'), 'No signal');
  await hides(page, tile('cam2'));
  board.write(x.CAM2 + x.STATUS, x.LOCKED_720P50);
  await shows(page, `body:not(.stale) ${tile('cam3')}`, '720p50');
});
