// Dry runs, protection, retries, sweeps, drift and links, through the API and the command line.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { SDIMON } from '../support/program.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const TOKENS = tokenSection('ops', 'control', 'secret') + tokenSection('night', 'control', 'other');
const DUPLEX = 'xilinx-triple-rate-duplex-example';
const RESET = { type: 'reset_rx' };
const commands = (id) => `/api/v1/channels/${id}/commands`;
const start = async (site) => Object.assign(await site.start(), { token: 'secret' });

async function simulate(t, map, channels = '[channel a]\ndevice = board\n') {
  const site = new Site(t);
  site.configure(`${TOKENS}[device board]\nbus = sim\nmap = ${map}\naccess = control\n${channels}`);
  const daemon = await start(site);
  await daemon.channel('a', { state: 'locked' });
  const env = { SDIMON_URL: daemon.url, SDIMON_TOKEN: 'secret' };
  return { site, daemon, env, cli: (...args) => site.sdimon(['command', ...args], env) };
}

test('a dry run lists the writes, and leaves no trace', async (t) => {
  const { site, board } = x.xilinxSite(t, {
    access: 'control',
    more: `protected = yes\n${TOKENS}`,
  });
  board.write(x.CONTROL, 0xa0);
  const before = board.contents();
  const daemon = await start(site);
  assertLike(await daemon.post(commands('cam1'), { ...RESET, dry_run: true }), {
    status: 200,
    body: {
      writes: [
        { offset: '0x000C', value: '0x000000A1', signals: { rst: 1 } },
        { offset: '0x000C', value: '0x000000A0', signals: { rst: 0 } },
      ],
      affected: [{ channel: 'cam1', side: 'rx', protected: true }],
      needs_force: /protected/,
    },
  });
  await daemon.polls('rack1', 20);
  assert.deepEqual(board.contents(), before);
  assert.deepEqual(await daemon.events('type=command'), []);
});

test('protection set over the API holds at once, is audited, and outlasts a restart', async (t) => {
  const { site, daemon } = await simulate(t, DUPLEX);
  const protect = (on, value) =>
    on.request('PATCH', '/api/v1/channels/a', { body: { protected: value } });
  assertLike(await protect(daemon, 'yes'), { status: 400 });
  assertLike(await protect(daemon, true), { status: 200, body: { protected: true } });
  assertLike(await daemon.post(commands('a'), RESET), {
    status: 409,
    body: { detail: /protected/ },
  });
  await daemon.stop();

  const again = await start(site);
  assertLike(await again.events('type=channel_changed'), [{ by: 'ops', detail: /true/ }]);
  assertLike(await again.post(commands('a'), RESET), { status: 409 });
  assertLike(await again.command('a', { ...RESET, force: true }), {
    status: 'succeeded',
    force: true,
  });
  await protect(again, false);
  assertLike(await again.command('a', RESET), { status: 'succeeded' });
});

test('the outage that a command causes is maintenance', async (t) => {
  const { daemon } = await simulate(t, DUPLEX);
  await daemon.command('a', RESET);
  await daemon.channel('a', {
    maintenance: false,
    errors: { lock_losses: 0, errored_seconds: 0, during_maintenance: { lock_losses: 1 } },
  });
  assertLike(await daemon.events('type=lock_lost'), [{ maintenance: true }]);
  const { state_ms, lock_losses } = (await daemon.history('a')).totals;
  assert.ok(state_ms.maintenance > 0);
  assert.deepEqual([state_ms.no_signal, lock_losses], [undefined, 0]);
});

test('an Idempotency-Key runs a command once, even across a restart', async (t) => {
  const { site, daemon } = await simulate(t, DUPLEX);
  const keyed = { headers: { 'Idempotency-Key': 'ticket 17' } };
  const answers = await Promise.all(
    [1, 2, 3, 4].map(() => daemon.post(commands('a'), RESET, keyed)),
  );
  const { id } = await daemon.command('a', RESET, keyed);
  for (const answer of answers) assertLike(answer, { status: 202, body: { id } });
  await daemon.stop();

  const again = await start(site);
  assertLike(await again.post(commands('a'), RESET, keyed), {
    headers: { 'idempotent-replayed': 'true' },
    body: { id, status: 'succeeded' },
  });
  assertLike(await again.post(commands('a'), { type: 'reset_tx' }, keyed), { status: 422 });
  assert.equal((await again.events('type=command')).length, 1);
  assert.notEqual((await again.command('a', RESET, { ...keyed, token: 'other' })).id, id);
});

test('a neighbour on the Lattice PLL is named, and needs force', async (t) => {
  const quad = '[channel a]\ndevice = board\n[channel b]\ndevice = board\nbase = 0x100\n';
  const { daemon } = await simulate(t, 'lattice-tri-rate-example', quad);
  const move = { type: 'set_tx_format', format: '720p59.94' };
  const { body } = await daemon.post(commands('a'), { ...move, dry_run: true });
  assertLike(body.affected, [{ channel: 'a' }, { channel: 'b', effect: /shares the PLL/ }]);
  assertLike(await daemon.post(commands('a'), move), { status: 409, body: { detail: /'b'/ } });
  assertLike(await daemon.command('a', { ...move, force: true }), {
    status: 'succeeded',
    before: { format: '1080i50', fractional: false },
    after: { format: '720p59.94', fractional: true },
  });
  await daemon.channel('b', { settings: { fractional: true } });
});

test('a passthrough makes a command on the input one that disturbs the output', async (t) => {
  const halves = ['a', 'out'].map((id) => `[channel ${id}]\ndevice = board\ndirection = `);
  const { daemon } = await simulate(t, DUPLEX, `${halves[0]}rx\n${halves[1]}tx\n`);
  assertLike(await daemon.command('a', RESET), { status: 'succeeded' });
  await daemon.command('out', { type: 'set_passthrough', passthrough: true });
  assertLike(await daemon.post(commands('a'), RESET), { status: 409, body: { detail: /'out'/ } });
});

test('a wrong command gets a problem that names the cause', async (t) => {
  const { daemon } = await simulate(t, DUPLEX);
  for (const [body, status, detail] of [
    [{ type: 'set_equalizer' }, 400, /needs 'equalizer'/],
    [{ type: 'set_equalizer', equalizer: -1 }, 400, /whole number/],
    [{ type: 'set_equalizer', equalizer: 1.5 }, 400, /whole number/],
    [{ type: 'set_equalizer', equalizer: 8 }, 422, /0 to 7, not 8/],
    [{ type: 'set_tx_pattern', pattern: 'checkfeld' }, 400, /Did you mean 'checkfield'/],
    [{ type: 'set_tx_format', format: '2160p50' }, 422, /up to 3G/],
    [{ type: 'set_tx_format', format: '1080i50', level: 'B' }, 422, /only 3G/],
    [{ type: 'set_tx_insertion', vpid: 85052001 }, 400, /hex digits/],
    [{ type: 'reset_rx', dry_run: 'true' }, 400, /true or false/],
    [{ type: 'set_rx_rates', rates: ['HD'] }, 422, /no such function/],
    [{ type: 'read_attribute', attribute: 'x' }, 422, /no \[attributes\]/],
  ])
    assertLike(await daemon.post(commands('a'), body), { status, body: { detail } });
});

test('a sweep returns its table, which the history keeps', async (t) => {
  const { site, daemon } = await simulate(t, DUPLEX);
  await daemon.inject('a', { type: 'long_cable' });
  const done = await daemon.command('a', {
    type: 'sweep_equalizer',
    first: 3,
    last: 4,
    dwell_ms: 300,
  });
  assertLike(done, {
    before: { equalizer: 2 },
    after: { equalizer: 4 },
    sweep: { result: 'applied' },
  });
  const order = done.sweep.trials.map(({ round, setting }) => `${round}:${setting}`);
  assert.deepEqual(order.sort(), ['1:2', '1:3', '1:4', '2:2', '2:4']);
  await daemon.stop();
  assert.deepEqual(await (await start(site)).get(`/api/v1/commands/${done.id}`), done);
});

test('a sweep is rolled back by a cancel, by Ctrl-C and by a stop', async (t) => {
  const { site, daemon, env } = await simulate(t, DUPLEX);
  const sweep = { type: 'sweep_equalizer', first: 7, dwell_ms: 1500 };
  const ends = async (detail) => {
    const events = await daemon.events('type=command');
    assertLike(events.at(-1), { status: 'rolled_back', detail, after: { equalizer: 2 } });
  };
  const trying = () => daemon.channel('a', { settings: { equalizer: 7 } });

  const { location } = (await daemon.post(commands('a'), sweep)).headers;
  await trying();
  assertLike(await daemon.post(`${location}/cancel`, '', { token: 'other' }), { status: 202 });
  await eventually(() => ends(/cancelled by night/));
  await eventually(async () =>
    assertLike(await daemon.post(`${location}/cancel`), { status: 409 }),
  );

  const args = ['command', 'a', 'sweep_equalizer', 'first=7', 'dwell_ms=1500'];
  const cli = site.spawn(SDIMON, args, env);
  await trying();
  assertLike(await cli.finish('SIGINT'), { status: 1, stdout: /rolled_back: cancelled by ops/ });

  const last = (await daemon.post(commands('a'), sweep)).headers.location;
  await trying();
  await daemon.stop();
  assertLike(await (await start(site)).get(last), { status: 'rolled_back', detail: /stopped/ });
});

test('settings that drift while the daemon is down are reported at its start', async (t) => {
  const options = { access: 'control', map: 'RXEQMIX = 0x0C[6:4]\n', more: TOKENS };
  const { site, board } = x.xilinxSite(t, options);
  const daemon = await start(site);
  await daemon.command('cam1', { type: 'set_equalizer', equalizer: 4 });
  await daemon.stop();
  board.write(x.CONTROL, 0);
  const again = await start(site);
  await again.channel('cam1', {
    faults: [{ type: 'settings_drifted' }],
    drifted: { commanded: { equalizer: 4 } },
    settings: { equalizer: 0 },
  });
  assert.equal(
    await again.metric('sdimon_channel_fault{channel="cam1",fault="settings_drifted"}'),
    1,
  );
  assert.equal(board.read(x.CONTROL), 0);
});

test('channels behind one reconfiguration controller take turns at it', async (t) => {
  const two =
    '[channel a]\ndevice = board\n[channel b]\ndevice = board\nbase = 0x100\ntransceiver = 1\n';
  const { daemon } = await simulate(t, 'intel-sdi2-example', two);
  const each = (body) => Promise.all(['a', 'b'].map((id, i) => daemon.command(id, body(i))));
  await each((i) => ({ type: 'set_attribute', attribute: 'rx_dc_gain', value: 2 + i }));
  assertLike(await each(() => ({ type: 'read_attribute', attribute: 'RX_DC_GAIN' })), [
    { status: 'succeeded', after: { value: 2 } },
    { status: 'succeeded', after: { value: 3 } },
  ]);
});

test('swapped legs of a quad link show on the link and on those legs', async (t) => {
  const legs = ['a', 'b', 'c', 'd'].map(
    (id, i) =>
      `[channel ${id}]\ndevice = card\nmap = aja-ntv2-sdi${i + 1}\nsignal = 2160p50 leg-${i + 1}\n`,
  );
  const card = `[device card]\nbus = sim\n${legs.join('')}[link uhd]\nlegs = a, b, c, d\n`;
  const { daemon } = await simulate(t, DUPLEX, card);
  const link = (like) =>
    eventually(async () => assertLike((await daemon.get('/api/v1/links')).links, [like]));
  await link({ id: 'uhd', state: 'ok', format: '2160p50' });
  await daemon.inject('b', { type: 'format_change', format: '2160p50 leg-3' });
  await daemon.inject('c', { type: 'format_change', format: '2160p50 leg-2' });
  await link({ state: 'swapped', legs: [1, 3, 2, 4].map((carries) => ({ carries })) });
  await daemon.channel('b', { leg: { link: 'uhd', number: 2 }, faults: [{ type: 'leg_swapped' }] });
  await daemon.channel('a', { faults: [], commands: [] });
});

test('every demo channel shows its capabilities and raw signals', async (t) => {
  const daemon = await new Site(t).start({ demo: true });
  const { channels } = await daemon.get('/api/v1/channels');
  assert.equal(new Set(channels.map(({ core }) => core)).size, 8);
  for (const { id, commands: allowed, faults } of channels) {
    const can = await daemon.get(`/api/v1/channels/${id}/capabilities`);
    assert.deepEqual(
      can.commands.filter((one) => one.supported).map((one) => one.type),
      allowed,
    );
    assert.ok((await daemon.get(`/api/v1/channels/${id}/signals`)).sampled_at);
    assert.deepEqual(faults, []);
  }
  assertLike(await daemon.get('/api/v1/channels/cam1/signals'), {
    signals: { mode_locked: 1, t_format: 3, a_vpid: 0x01200585 },
    registers: { '0x0004': '0x01200585' },
  });
});

test('sdimon command lists, dry-runs and sends', async (t) => {
  const { cli } = await simulate(t, 'intel-sdi2-example');
  assertLike(await cli('a'), {
    status: 0,
    stdout:
      /standard=SD\|HD\|3G\|6G\|12G level=A\|B [^]*set_tx_clock +fractional=on\|off[^]*rx_dc_gain/,
  });
  assertLike(await cli('a', 'set-tx-format', 'format=1080i5994', '--dry-run'), {
    status: 0,
    stdout: /request the switch +0x0024 +0x00000316/,
  });
  assertLike(await cli('a', 'set_tx_format', 'format=1080i5994'), {
    status: 0,
    stdout: /succeeded[^]*before: format=1080i50[^]*after: +format=1080i59.94/,
  });
  assertLike(await cli('a', 'set_tx_format', '1080i50'), { status: 2, stderr: /NAME=VALUE/ });
  assertLike(await cli('a', 'reset_rx', 'force=1'), { status: 2 });
  assertLike(await cli('a', 'set_equalizer', 'equalizer=1'), {
    status: 1,
    stderr: /not supported/,
  });
  assertLike(await cli('b', 'reset_rx'), { status: 1, stderr: /no channel 'b'/ });
});

test('mistakes in the keys of a channel or link name their line', async (t) => {
  const site = new Site(t);
  const board =
    '[device board]\nbus = sim\nmap = amd-uhd-sdi\naccess = control\n[channel a]\ndevice = board\n';
  for (const [more, stderr] of [
    ['direction = tx', /:10: .*has no transmitter/],
    ['protected = maybe', /:10: .*maybe/],
    ['transceiver = -1', /:10: .*whole number/],
    ['map = aja-ntv2-sdi1', /only ever read/],
    ['[link l]\nlegs = a', /:11: .*2 or 4 legs/],
    ['[link l]\nlegs = a, a', /:11: .*already leg 1/],
    ['[link l]\nlegs = a, z', /:11: .*no \[channel z\]/],
  ]) {
    site.configure(`${board}${more}\n`);
    assertLike(await site.sdimon(['config', 'check', 'sdimon.conf']), { status: 1, stderr });
  }
});
