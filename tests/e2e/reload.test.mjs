// SIGHUP: channels, maps, devices, tokens and alarms.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NetworkBoard } from '../support/etherbone.mjs';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const OPS = tokenSection('ops', 'control', 'secret');
const CAM0 = '[channel cam0]\ndevice = rack1\nbase = 0x200\n';
const CAM2 = /\[channel cam2\][^[]*/;
const start = async (site) => Object.assign(await site.start(), { token: 'secret' });
const ids = async (daemon) => (await daemon.get('/api/v1/channels')).channels.map(({ id }) => id);
const alarms = (daemon, pattern) =>
  eventually(async () => assertLike((await daemon.get('/api/v1/alarms')).alarms, pattern));

async function patch(daemon, id, body) {
  assertLike(await daemon.request('PATCH', `/api/v1/channels/${id}`, { body }), { status: 200 });
}

async function assertUnbroken(daemon, before) {
  await daemon.channel(before.id, { state: before.state, since: before.since });
  const { intervals } = await daemon.history(before.id, `from=${before.since}`);
  assertLike(intervals, [{ state: before.state }]);
}

test('channels come and go, and one that stays has no gap and loses no error', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: OPS });
  board.write(0x200 + x.STATUS, x.LOCKED_720P50);
  const daemon = await start(site);
  const before = await daemon.channel('cam1', { state: 'locked' });
  await patch(daemon, 'cam1', { source: 'OB van', protected: true });
  const [all, ofCam2] = [await daemon.stream(), await daemon.stream('channel=cam2')];
  let crc = 0;
  const stir = setInterval(() => board.write(x.COUNTERS, x.counters({ crc: ++crc })), 1);
  t.after(() => clearInterval(stir));

  site.edit(CAM2, CAM0);
  site.edit('[channel cam1]', '[channel cam1]\nname = Stage left');
  assert.match(await daemon.reload(), /reloaded: 2 channels: 1 added, 1 removed, 0 rewired$/);
  await all.next({ type: 'config_reloaded', channel: null, detail: /1 added/ });
  await ofCam2.closed;
  assert.deepEqual(await ids(daemon), ['cam0', 'cam1']);
  await daemon.channel('cam0', { state: 'locked', format: { name: '720p50' } });
  assertLike(await daemon.request('GET', '/api/v1/channels/cam2'), { status: 404 });
  board.write(0x200 + x.STATUS, 0);
  await all.next({ type: 'lock_lost', channel: 'cam0', durable: true });
  assertLike(await daemon.events('channel=cam0&type=lock_lost'), [{ channel: 'cam0' }]);

  clearInterval(stir);
  const kept = { name: 'Stage left', source: 'OB van', protected: true, errors: { crc } };
  await daemon.channel('cam1', kept);
  await assertUnbroken(daemon, before);
  assert.equal(await site.sql("SELECT name FROM channels WHERE id = 'cam1'"), 'Stage left');
});

test('a channel that comes back has its totals, and its absence is unobserved', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: OPS });
  board.write(x.CAM2 + x.STATUS, x.LOCKED_720P50);
  const daemon = await start(site);
  const { since } = await daemon.channel('cam2', { state: 'locked' });
  await patch(daemon, 'cam2', { source: 'Studio B' });
  board.write(x.CAM2 + x.COUNTERS, x.counters({ crc: 5 }));
  await daemon.channel('cam2', { errors: { crc: 5 } });
  site.edit('[channel cam2]', '[channel other]');
  await daemon.reload();
  await daemon.polls('rack1', 3);
  site.edit('[channel other]', '[channel cam2]');
  await daemon.reload();
  await daemon.channel('cam2', { state: 'locked', source: 'Studio B', errors: { crc: 5 } });
  await daemon.polls('rack1', 3);
  assertLike(
    (await daemon.history('cam2', `from=${since}`)).intervals,
    ['locked', 'unobserved', 'locked'].map((state) => ({ state })),
  );
});

test('a changed map is read anew, and a comment in it changes nothing', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  board.write(x.COUNTERS, x.counters({ crc: 3 }));
  const before = await daemon.channel('cam1', { errors: { crc: 3 } });
  site.write('board.map', `; as wired in May\n${x.XILINX_MAP}`);
  assert.match(await daemon.reload(), /0 rewired/);
  await assertUnbroken(daemon, before);

  board.write(0x20, x.counters({ crc: 900 }));
  site.write('board.map', x.XILINX_MAP.replace('0x08[15:0]', '0x20[15:0]'));
  assert.match(await daemon.reload(), /2 rewired/);
  await daemon.polls('rack1', 2);
  board.write(0x20, x.counters({ crc: 904 }));
  await daemon.channel('cam1', { state: 'locked', errors: { crc: 7, lock_losses: 0 } });
});

test('devices on every bus come, change places and go', async (t) => {
  const remote = await NetworkBoard.start(t, { base: 0 });
  remote.write(x.STATUS, x.LOCKED_720P50);
  const { site } = x.xilinxSite(t);
  const daemon = await site.start();
  const before = await daemon.channel('cam1', { state: 'locked' });
  const device = (id, lines) => `[device ${id}]\n${lines}\n[channel ${id}]\ndevice = ${id}\n`;
  const others =
    device('far', `bus = etherbone:${remote.address}\nmap = board.map`) +
    device('model', 'bus = sim\nmap = amd-uhd-sdi') +
    device('bars', 'bus = file:bars.pcap');
  const make = ['generate', '--format', 'PAL', '--frames', '3', '--output', 'bars.pcap'];
  assertLike(await site.sdimon(make), { status: 0 });
  site.edit('[device rack1]', `${others}[device rack1]`);
  assert.match(await daemon.reload(), /3 added/);
  const added = [];
  for (const id of ['far', 'model', 'bars'])
    added.push(await daemon.channel(id, { state: 'locked' }));

  site.edit(others, '');
  site.edit('[channel cam2]', `${others}[channel cam2]`);
  assert.match(await daemon.reload(), /0 added, 0 removed, 0 rewired/);
  await daemon.polls('far', 3);
  for (const channel of added.slice(0, 2)) await assertUnbroken(daemon, channel);
  await eventually(async () =>
    assert.equal((await fetch(`${daemon.url}/api/v1/channels/bars/thumbnail`)).status, 200),
  );

  site.edit('bus = etherbone', 'batch = 2\nbus = etherbone');
  assert.match(await daemon.reload(), /1 rewired/);
  await daemon.channel('far', { state: 'locked' });
  site.edit(/\[device far\][^]*(?=\[channel cam2)/, '');
  assert.match(await daemon.reload(), /3 removed/);
  assert.deepEqual(await ids(daemon), ['cam2', 'cam1']);
  await assertUnbroken(daemon, before);
});

test('a bad file leaves the old one running, and says why', async (t) => {
  const { site } = x.xilinxSite(t, { more: OPS });
  const daemon = await start(site);
  const before = await daemon.channel('cam1', { state: 'locked' });
  const stream = await daemon.stream();
  for (const [from, to, cause] of [
    ['poll = 5ms', 'pol = 5ms', /sdimon.conf:8: error: .*no key 'pol'/],
    ['base = 256', 'base = 0x9000', /error: \[device rack1\] is .*Check 'offset'/],
    ['map = board.map', 'map = gone.map', /gone.map/],
    [/sha256:\w+/.exec(OPS)[0], 'hunter2', /The hash must be/],
  ]) {
    site.edit(from, to);
    assert.match(await daemon.reload(), /refused: 1 mistake.*the old one stays in use/);
    assert.match(daemon.program.stderr, cause);
    await stream.next({ type: 'config_rejected' });
    site.edit(to, from);
  }
  assert.doesNotMatch(daemon.program.stderr, /hunter2/);
  assert.equal(await daemon.metric('sdimon_config_rejected'), 1);
  await assertUnbroken(daemon, before);

  site.edit('[history]\npath = history.db', '[history]\npath = elsewhere.db');
  assert.match(await daemon.reload(), /reloaded.*only a restart changes the history's path$/);
  await stream.next({ type: 'config_reloaded' });
  assert.equal(await daemon.metric('sdimon_config_rejected'), 0);
});

test('a file that has lost all its channels is refused', async (t) => {
  const { site } = x.xilinxSite(t);
  const daemon = await site.start();
  const before = await daemon.channel('cam1', { state: 'locked' });
  const stream = await daemon.stream();
  for (const text of ['', '; only a comment\n', '[history]\npath = history.db\n']) {
    site.write('sdimon.conf', text);
    assert.match(await daemon.reload(), /refused: 1 mistake/);
    await stream.next({ type: 'config_rejected' });
  }
  assert.match(daemon.program.stderr, /sdimon.conf: error: This file has no \[channel\]/);
  assert.equal(await daemon.metric('sdimon_config_rejected'), 1);
  await assertUnbroken(daemon, before);
});

test('a withdrawn token stops working at once, and so does its stream', async (t) => {
  const [night, day] = [tokenSection('night', 'read', 'old'), tokenSection('day', 'read', 'new')];
  const { site, board } = x.xilinxSite(t, { more: OPS + night });
  const daemon = await start(site);
  const [kept, withdrawn, anonymous] = await Promise.all(
    ['secret', 'old', null].map((token) => daemon.stream('', { token })),
  );
  site.edit(night, `${day}[server]\nanonymous_read = no\n`);
  await daemon.reload();
  await Promise.all([withdrawn.closed, anonymous.closed]);
  for (const [token, status] of [
    ['old', 401],
    [null, 401],
    ['new', 200],
  ])
    assertLike(await daemon.request('GET', '/api/v1/channels', { token }), { status });
  board.write(x.STATUS, 0);
  await kept.next({ type: 'lock_lost' });
});

test('an alarm goes on through a reload, and follows the new rules', async (t) => {
  const rules =
    '[alarm signal_lost]\nraise_after = 1h\n[alarm unexpected_format]\nraise_after = 0s';
  const { site } = x.xilinxSite(t, { more: OPS + rules });
  const daemon = await start(site);
  site.edit('raise_after = 1h', 'raise_after = 10ms');
  await daemon.reload();
  const [{ id }] = await alarms(daemon, [{ type: 'signal_lost', channel: 'cam2' }]);
  assertLike(await daemon.post(`/api/v1/alarms/${id}/ack`, {}), { status: 200 });

  site.edit('[channel cam1]', '[channel cam1]\nexpect = 720p50');
  await daemon.reload();
  const wrong = { type: 'unexpected_format', channel: 'cam1' };
  await alarms(daemon, [wrong, { id, acknowledged: { by: 'ops' } }]);
  site.edit(CAM2, '');
  await daemon.reload();
  await alarms(daemon, [wrong]);
  assertLike(await daemon.events('type=alarm_raised,alarm_cleared&channel=cam2'), [
    { type: 'alarm_raised' },
    { type: 'alarm_cleared' },
  ]);
});

test('it waits for a running command, but its access rules do not', async (t) => {
  const site = new Site(t);
  const night = tokenSection('night', 'control', 'old');
  site.configure(`${OPS}${night}[device board]
bus = sim\nmap = xilinx-triple-rate-duplex-example\naccess = control\n[channel a]\ndevice = board`);
  const daemon = await start(site);
  await daemon.channel('a', { state: 'locked' });
  const command = (body) => daemon.post('/api/v1/channels/a/commands', body);
  const { location } = (await command({ type: 'sweep_equalizer', first: 7, dwell_ms: 60_000 }))
    .headers;
  await eventually(async () => assertLike(await daemon.get(location), { status: 'running' }));

  site.edit(night, '');
  site.edit('[channel a]', '[channel a]\nname = Renamed');
  const reloaded = daemon.reload();
  await eventually(() => assert.match(daemon.program.stderr, /waits for commands/));
  assertLike(await daemon.request('GET', location, { token: 'old' }), { status: 401 });
  assertLike(await command({ type: 'reset_rx' }), { status: 503, headers: { 'retry-after': '1' } });
  assertLike(await daemon.get(location), { status: 'running' });
  await daemon.channel('a', { name: 'a' });

  await daemon.post(`${location}/cancel`);
  await reloaded;
  await daemon.channel('a', { name: 'Renamed', settings: { equalizer: 2 } });
  assertLike(await daemon.command('a', { type: 'reset_rx' }), { status: 'succeeded' });
});

test('a hail of reloads disturbs no reader, and a stop in the midst of it is clean', async (t) => {
  const { site } = x.xilinxSite(t);
  const daemon = await site.start();
  const before = await daemon.channel('cam1', { state: 'locked' });
  const hail = setInterval(() => daemon.program.child.kill('SIGHUP'), 3);
  t.after(() => clearInterval(hail));
  const paths = [
    'channels?at=-0s',
    'channels',
    'timeline',
    'reports/availability',
    'channels/cam1',
  ];
  for (let round = 0; round < 20; round++) {
    site.edit(...(round % 2 ? [CAM0, ''] : ['[channel cam2]', `${CAM0}[channel cam2]`]));
    await Promise.all(paths.map((path) => daemon.get(`/api/v1/${path}`)));
    await eventually(async () => assert.equal((await ids(daemon)).length, round % 2 ? 2 : 3));
  }
  await assertUnbroken(daemon, before);
  await daemon.stop();
});

test('the demo has nothing to reload, and goes on', async (t) => {
  const daemon = await new Site(t).start({ demo: true });
  daemon.program.child.kill('SIGHUP');
  await eventually(() => assert.match(daemon.program.stderr, /no configuration file/));
  assertLike(await daemon.get('/healthz'), { status: 'ok' });
});
