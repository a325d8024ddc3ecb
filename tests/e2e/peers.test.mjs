// What a daemon does for a facility: peers, CORS, compression, and the metrics of groups and tags.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { assertLike } from '../support/like.mjs';
import { SDIMON } from '../support/program.mjs';
import { freeAddress } from '../support/receivers.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const WALL = 'https://wall.example';
const SECTIONS = `group = studio, cameras
tags = router=A, room=2
[server]
allowed_origins = HTTPS://Wall.Example:443/, http://[::1]:8352
[peer studio-b]
url = https://mon2.example:8352
[peer truck]
url = /sdi/truck/
[peer six]
url = http://[fd00::2]:8352/
${tokenSection('ops', 'control', 'key')}`;

/** The answer as it was sent, without the checks against openapi.json. */
async function raw({ url }, path, headers = {}, method = 'GET') {
  const [response] = await once(http.request(url + path, { method, headers }).end(), 'response');
  const { statusCode: status } = response;
  return { status, headers: { ...response.headers }, bytes: await buffer(response) };
}

test('one daemon of a facility', async (t) => {
  const { site, board } = x.crowdedSite(t, 64);
  fs.appendFileSync(site.path('sdimon.conf'), SECTIONS);
  const daemon = await site.start();
  const GZIP = { 'Accept-Encoding': 'deflate, GZip;q=0.5' };
  const allowedBy = async (...request) =>
    (await raw(daemon, ...request)).headers['access-control-allow-origin'];

  await t.test('lists its peers, and lets its page call them and nothing else', async () => {
    assert.deepEqual((await daemon.get('/api/v1/peers')).peers, [
      { id: 'studio-b', url: 'https://mon2.example:8352' },
      { id: 'truck', url: '/sdi/truck/' },
      { id: 'six', url: 'http://[fd00::2]:8352/' },
    ]);
    assert.match(
      (await raw(daemon, '/')).headers['content-security-policy'],
      /; connect-src 'self' https:\/\/mon2\.example:8352 http:\/\/\*:8352$/,
    );
  });

  await t.test('answers the pages of its allowed origins, and no others', async () => {
    for (const path of ['/api/v1/channels', '/api/v1/groups', '/healthz', '/nothing']) {
      for (const Origin of [WALL, 'http://[::1]:8352'])
        assert.equal(await allowedBy(path, { Origin }), Origin);
      for (const Origin of ['http://wall.example', `${WALL}:8443`, `${WALL}.org`, 'null'])
        assert.equal(await allowedBy(path, { Origin }), undefined);
    }
    const ask = (Origin) =>
      raw(
        daemon,
        '/api/v1/silences',
        { Origin, 'Access-Control-Request-Method': 'POST' },
        'OPTIONS',
      );
    assertLike(await ask(WALL), {
      status: 204,
      headers: { 'access-control-allow-headers': /Authorization/, vary: /Origin/ },
    });
    assert.match(
      String(assertLike(await ask('https://a.example'), { status: 403 }).bytes),
      /allowed_origins/,
    );
  });

  await t.test('still asks an allowed page for a token and a known Host', async () => {
    const refused = (status) => ({ status, headers: { 'access-control-allow-origin': WALL } });
    assertLike(await raw(daemon, '/api/v1/silences', { Origin: WALL }, 'POST'), refused(401));
    assertLike(
      await raw(daemon, '/api/v1/peers', { Origin: WALL, Host: 'a.example' }),
      refused(403),
    );
  });

  await t.test('compresses large answers, and each shows the latest change', async () => {
    const unpacked = async (path) => {
      const { bytes } = assertLike(await raw(daemon, path, GZIP), {
        headers: { 'content-encoding': 'gzip', vary: /Accept-Encoding/ },
      });
      const text = String(gunzipSync(bytes));
      assert.ok(bytes.length < text.length / 10, `${path}: ${bytes.length} of ${text.length}`);
      return text;
    };
    for (const state of ['locked', 'no_signal']) {
      await daemon.channel('in0', { state });
      assert.equal(JSON.parse(await unpacked('/api/v1/channels')).channels[0].state, state);
      const metrics = await unpacked('/metrics');
      assert.ok(metrics.includes(`sdimon_channel_state{channel="in0",state="${state}"} 1\n`));
      assert.match(metrics, /sdimon_build_info.* 1\n$/);
      board.write(x.STATUS, 0);
    }
    assert.equal(JSON.parse(await unpacked('/api/v1/timeline')).channels.length, 64);
    for (const refusal of ['identity', 'gzip;q=0', '*, gzip; q=0.0', 'br']) {
      const { bytes } = await raw(daemon, '/api/v1/channels', { 'Accept-Encoding': refusal });
      assert.equal(JSON.parse(bytes).channels.length, 64);
    }
  });

  await t.test('sends a file only to a browser that lacks it', async () => {
    const [plain, packed] = [await raw(daemon, '/main.js'), await raw(daemon, '/main.js', GZIP)];
    assert.deepEqual(gunzipSync(packed.bytes), plain.bytes);
    assert.notEqual(packed.headers.etag, plain.headers.etag);
    assert.equal(plain.headers['cache-control'], 'no-cache');
    const known = { 'If-None-Match': `"other", W/${plain.headers.etag}` };
    assert.equal(assertLike(await raw(daemon, '/main.js', known), { status: 304 }).bytes.length, 0);
    assertLike(await raw(daemon, '/style.css', known), { status: 200 });
  });

  await t.test('exports groups and tags', async () => {
    assert.deepEqual((await daemon.get('/metrics')).match(/^sdimon_channel_(group|tag).*/gm), [
      'sdimon_channel_group{channel="in63",group="cameras"} 1',
      'sdimon_channel_group{channel="in63",group="studio"} 1',
      'sdimon_channel_tag{channel="in63",tag="room",value="2"} 1',
      'sdimon_channel_tag{channel="in63",tag="router",value="A"} 1',
      'sdimon_channel_tag_order{channel="in63",tag="room",value="2"} 1',
      'sdimon_channel_tag_order{channel="in63",tag="router",value="A"} 2',
    ]);
  });

  await t.test(
    'follows a reload: the page is new, and a dropped origin loses its stream',
    async () => {
      const known = { 'If-None-Match': (await raw(daemon, '/')).headers.etag };
      const stream = await daemon.stream('', { headers: { Origin: WALL } });
      site.edit('HTTPS://Wall.Example:443/,', '');
      site.edit('mon2.example', 'mon3.example');
      assert.match(await daemon.reload(), /reloaded/);
      await stream.closed;
      assert.equal(await allowedBy('/api/v1/peers', { Origin: WALL }), undefined);
      assertLike(await raw(daemon, '/', known), {
        status: 200,
        headers: { 'content-security-policy': /mon3\.example/ },
      });
    },
  );
});

test('a wrong peer or origin is refused, with its line and no password', async (t) => {
  const cases = [
    ['[server]\nallowed_origins = *', /must start with http/],
    ['allowed_origins = https://*.example', /without a wildcard/],
    ['allowed_origins = https://wall.example/sdi/', /must end after the host/],
    ['allowed_origins = https://me:hush@wall.example', /user or a password/],
    ['[peer a]\nurl = mon2.example:8352', /must start with http/],
    ['[peer b]\nurl = https://me:hush@mon2.example', /user or a password/],
    ['[peer c]\nurl = https://mon2.example/#/wall', /has a '\?' or a '#'/],
    ['[peer d]\nurl = https://mon2.example/api/v1', /without \/api\/v1/],
    ['[peer e]\nurl = //mon2.example', /between its slashes/],
    ['[peer f]\nurl = /sdi/../b/', /between its slashes/],
    ["[peer g]\nurl = https://mon2.example;script-src'x'", /whole host name/],
    ['[peer h]\nurl = http://mon2:80\n[peer i]\nurl = http://MON2/', /\[peer h\] has the same URL/],
    ['[peer j]', /url/],
  ];
  const site = new Site(t);
  site.write('bad.conf', cases.map(([lines]) => `${lines}\n`).join(''));
  const { status, stdout, stderr } = await site.sdimon(['config', 'check', 'bad.conf']);
  assert.equal(status, 1);
  let line = 0;
  for (const [lines, words] of cases) {
    line += lines.split('\n').length;
    assert.match(`${stdout}${stderr}`.match(`bad.conf:${line}:.*`)?.[0] ?? lines, words);
  }
  assert.doesNotMatch(stdout + stderr, /hush/);
});

test('the command line asks each peer for its health, and sends it no token', async (t) => {
  const asked = [];
  const stranger = http.createServer(({ url, headers }, response) => {
    asked.push([url, headers.authorization]);
    response.writeHead(503).end('{"problems": ["polling has stalled"]}');
  });
  await once(stranger.listen(0, '127.0.0.1'), 'listening');
  t.after(() => stranger.close());
  const { site } = x.xilinxSite(t, {
    more: `[peer self]\nurl = /\n[peer dead]\nurl = http://${(await freeAddress()).text}
[peer ill]\nurl = http://127.0.0.1:${stranger.address().port}/sdi/
${tokenSection('ops', 'read', 'key')}`,
  });
  const { url } = await site.start();
  assertLike(await site.sdimon(['peers', '--url', url], { SDIMON_TOKEN: 'key' }), {
    status: 1,
    stdout: /^self .* ok\ndead .* no answer\nill .* polling has stalled\n/m,
  });
  assert.deepEqual(asked, [['/sdi/healthz', undefined]]);
});

test('the demo of a facility is three daemons, which stop together', async (t) => {
  const site = new Site(t);
  const demo = site.spawn(SDIMON, ['serve', '--demo', '--facility', '--listen', '127.0.0.1:0']);
  const [, url] = await demo.prints(/The facility's wall: (\S+)\/\n/);
  const ask = async (base, path) => {
    const response = await fetch(`${base}/api/v1/${path}`, { headers: { Origin: url } });
    assert.equal(response.headers.get('Access-Control-Allow-Origin'), url);
    return response.json();
  };
  const { peers } = await ask(url, 'peers');
  assert.equal(peers.length, 3);
  for (const { id, url: base } of peers) {
    assert.equal((await ask(base, 'session')).site, id);
    assert.deepEqual(await ask(base, 'peers'), { peers });
    assert.ok((await ask(base, 'groups')).groups.some((group) => group.id === 'studio'));
  }
  assertLike(await demo.finish('SIGTERM'), { status: 0 });
  await eventually(() => assert.deepEqual(fs.readdirSync(site.folder), []));
  assertLike(await site.sdimon(['serve', '--demo', '--facility', '--listen', '0.0.0.0:0']), {
    status: 2,
    stderr: /loopback/,
  });
});
