// The daemon behind a real nginx, and under the host names of our own examples.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { serverSection, shippedText } from '../support/examples.mjs';
import { assertLike } from '../support/like.mjs';
import { logs } from '../support/notifying.mjs';
import { Nginx } from '../support/receivers.mjs';
import { tokenSection } from '../support/site.mjs';
import { EventStream } from '../support/stream.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const RECIPE = 'packaging/monitoring/nginx.conf';
const [ALICE, BOB] = ['127.0.0.11', '127.0.0.12'];

function rack(t, server) {
  const more = `${server}\n${tokenSection('ops', 'control', 'secret')}`;
  return x.xilinxSite(t, { access: 'control', more });
}

/** `locations` name the daemon by its default address. */
async function behind(t, locations, server = '') {
  const { site, board } = rack(t, server);
  const daemon = await site.start();
  const nginx = await Nginx.create(t);
  const usual = /(?<=proxy_pass )http:\/\/127\.0\.0\.1:8352/g;
  assert.match(locations, usual);
  await nginx.start(locations.replace(usual, daemon.url));
  const open = async (path, { from = ALICE, token, headers, body } = {}) => {
    const request = http.request({
      ...nginx.address,
      path,
      localAddress: from,
      agent: false,
      method: body ? 'POST' : 'GET',
      headers: {
        Host: 'mon1.example',
        ...(token && { Authorization: `Bearer ${token}` }),
        ...headers,
      },
    });
    return (await once(request.end(body), 'response'))[0];
  };
  const ask = async (...request) => {
    const response = await open(...request);
    return {
      status: response.statusCode,
      headers: { ...response.headers },
      body: await text(response),
    };
  };
  return { site, board, daemon, nginx, open, ask };
}

test('the recipe serves the dashboard, its stream and a command under a path', async (t) => {
  const { site, board, daemon, nginx, open, ask } = await behind(
    t,
    shippedText(RECIPE),
    serverSection(RECIPE),
  );
  const token = 'secret';
  assertLike(await ask('/sdi'), { status: 301, headers: { location: '/sdi/' } });
  const page = assertLike(await ask('/sdi/'), { status: 200 });
  const files = [...page.body.matchAll(/(?:src|href)="([^"#]+\.(?:js|css))"/g)];
  assert.ok(files.length >= 2);
  for (const [, file] of files)
    assertLike(await ask(new URL(file, 'http://mon1.example/sdi/').pathname), { status: 200 });
  assertLike(await ask('/sdi/api/v1/channels'), { status: 401 });

  const posted = await ask('/sdi/api/v1/channels/cam2/commands', {
    token,
    body: '{"type": "reset_rx"}',
  });
  assertLike(posted, { status: 202, headers: { location: /^\/sdi\/api\/v1\/commands\/[^/]+$/ } });
  assertLike(await ask(posted.headers.location, { token }), { status: 200, body: /reset_rx/ });

  const stream = new EventStream(await open('/sdi/api/v1/stream', { token }));
  board.write(x.STATUS, 0);
  await stream.next({ type: 'lock_lost', channel: 'cam1' });

  await daemon.stop();
  assertLike(await site.sdimon(['check', '--url', `http://${nginx.address.text}/sdi/`]), {
    status: 2,
    stdout: /^SDI CRITICAL - .* answered 502/,
  });
});

/** Sends wrong tokens until they are refused unread. `options(i)` adds to each request. */
function guessUntilBlocked(ask, options = () => ({})) {
  let i = 0;
  return eventually(async () =>
    assertLike(await ask('/sdi/api/v1/session', { token: `guess-${i}`, ...options(i++) }), {
      status: 429,
    }),
  );
}

test('with the recipe, wrong tokens shut out only their sender, whoever it claims to be', async (t) => {
  const { ask } = await behind(t, shippedText(RECIPE), serverSection(RECIPE));
  await guessUntilBlocked(ask, (i) => ({
    headers: { 'X-Forwarded-For': `192.0.2.${i % 250}, ${BOB}` },
  }));
  assertLike(await ask('/sdi/api/v1/session', { from: BOB, token: 'secret' }), { status: 200 });
});

test('a proxy that is not trusted is one client, and the log says what to do', async (t) => {
  const { daemon, ask } = await behind(
    t,
    shippedText(RECIPE),
    '[server]\nallowed_hosts = mon1.example',
  );
  assertLike(await ask('/sdi/api/v1/channels'), { status: 401 });
  await guessUntilBlocked(ask, (i) => ({ from: `127.0.1.${1 + (i % 250)}` }));
  await logs(daemon, /trusted_proxies/);
});

test('a bare proxy_pass opens no read, and is noticed', async (t) => {
  const { daemon, ask } = await behind(t, 'location / { proxy_pass http://127.0.0.1:8352; }');
  for (const path of ['/api/v1/channels', '/metrics', '/api/v1/stream'])
    assertLike(await ask(path), { status: 401, body: /X-Forwarded-For/ });
  assertLike(await ask('/metrics', { token: 'secret' }), { status: 200 });
  await logs(daemon, /seems to come through a proxy/);
  assert.equal(daemon.program.stderr.match(/through a proxy/g).length, 1);
});

test('with HTTP/1.1 and no header, the proxy is noticed when the dashboard calls', async (t) => {
  const { daemon, ask } = await behind(
    t,
    'location / { proxy_pass http://127.0.0.1:8352; proxy_http_version 1.1; }',
  );
  assertLike(await ask('/api/v1/session', { headers: { Referer: 'http://mon1.example/' } }), {
    status: 401,
  });
  await logs(daemon, /seems to come through a proxy/);
});

/** All that the daemon sends for these bytes, until it closes the connection. */
function exchange(daemon, request) {
  const socket = net.connect(new URL(daemon.url).port, '127.0.0.1');
  socket.write(request);
  return text(socket);
}

test('local clients are not taken for proxies', async (t) => {
  const daemon = await rack(t, '').site.start();
  for (const headers of [
    { Referer: `${daemon.url}/`, 'Sec-Fetch-Site': 'same-origin' },
    { Referer: 'https://wiki.example/', 'Sec-Fetch-Site': 'cross-site' },
    { Connection: 'close' },
  ])
    await daemon.get('/api/v1/session', { headers });
  for (const header of ['Host: localhost', 'Connection: close'])
    assert.match(await exchange(daemon, `GET /metrics HTTP/1.0\r\n${header}\r\n\r\n`), /^\S+ 200/);
});

test('HEAD on the stream has headers and nothing after them', async (t) => {
  const daemon = await rack(t, '').site.start();
  const answer = await exchange(
    daemon,
    'HEAD /api/v1/stream HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n',
  );
  assert.match(answer, /^HTTP\/1.1 200 OK\r\n(.+\r\n)+\r\n$/);
  assert.match(answer, /Content-Type: text\/event-stream/);
  assert.doesNotMatch(answer, /Content-Length/);
  await eventually(async () => assert.equal(await daemon.metric('sdimon_stream_clients'), 0));
});

test('the host name of each example works with the lines that come with it', async (t) => {
  for (const [file, host, token] of [
    ['packaging/monitoring/prometheus.yml', /targets: \['(rack[^']+)'/, 'secret'],
    ['docs/dashboard.md', /--kiosk .*'http:\/\/([^/]+)/, null],
    ['docs/access.md', /server_name (.*);/, 'secret'],
  ]) {
    const daemon = await rack(t, serverSection(file)).site.start();
    const headers = { Host: shippedText(file).match(host)[1], Via: 'from another machine' };
    await daemon.get('/metrics', { headers, token });
    assertLike(await daemon.request('GET', '/metrics', { headers: { Host: 'other.example' } }), {
      status: 403,
    });
    await logs(daemon, /Host 'other.example'.*allowed_hosts/);
  }
});

test('trusted_proxies takes up to 16 plain addresses', async (t) => {
  const check = (list) =>
    rack(t, `[server]\ntrusted_proxies = ${list}`).site.sdimon(['config', 'check', 'sdimon.conf']);
  assertLike(await check('127.0.0.1, [::1]\ntrusted_proxies = 2001:db8::1'), { status: 0 });
  assertLike(await check('10.0.0.0/8'), { status: 1, stderr: /'10.0.0.0\/8' is not an address/ });
  assertLike(await check('::1 '.repeat(17)), { status: 1, stderr: /limit of 16/ });
});
