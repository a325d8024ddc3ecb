// Cable tests over the simulator's cables, and on a file whose registers outlast the daemon.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const TESTS = '/api/v1/cable-tests';
const TOKEN = tokenSection('eng', 'control', 'secret');
const DUPLEX = fs.readFileSync(
  new URL('../../core/hal/regs/maps/xilinx-triple-rate-duplex-example.map', import.meta.url),
  'utf8',
);

const startIn = async (site) => Object.assign(await site.start(), { token: 'secret' });

/** `out` is cabled to `in`, whose map `edit` may change. `other` has a signal of its own. */
async function cabled(t, edit = (map) => map) {
  const site = new Site(t);
  site.write('in.map', edit(DUPLEX));
  site.configure(`${TOKEN}[device a]
bus = sim
map = xilinx-triple-rate-duplex-example
access = control
poll = 10ms
[channel out]
device = a
[channel in]
device = a
base = 0x100
map = in.map
signal = from out
routed = yes
[channel other]
device = a
base = 0x200
`);
  return { site, daemon: await startIn(site) };
}

async function begin(daemon, more) {
  const body = { transmitter: 'out', receiver: 'in', duration_ms: 200, ...more };
  const posted = await daemon.post(TESTS, body);
  assert.equal(posted.status, 202, posted.body.detail);
  return posted.headers.location;
}

const reaches = (daemon, path, pattern) =>
  eventually(async () => assertLike(await daemon.get(path), pattern));
const restored = (daemon, path) => reaches(daemon, path, { restoration: 'done' });
const counting = (daemon, path) =>
  eventually(async () => assert.ok((await daemon.get(path)).counted_ms > 0));
const settingsOf = async (daemon, id) => (await daemon.channel(id)).settings;

describe('cable tests', { concurrency: 4 }, () => {
  test('a sound cable passes, both ends are restored, and the certificate is kept', async (t) => {
    const { site, daemon } = await cabled(t);
    await daemon.command('in', { type: 'set_loopback', loopback: true });
    const both = () => Promise.all(['out', 'in'].map((id) => settingsOf(daemon, id)));
    const before = await both();
    const cli = (to, ...args) =>
      site.sdimon(['cable', ...args, '--url', to.url, '--token', 'secret']);
    const args = ['test', 'out', 'in', '--for', '200ms', '--format', '1080p50', '--label', 'V-101'];
    assertLike(await cli(daemon, ...args, '--dry-run'), {
      stdout: /set_loopback to in[^]*below 7.3e-09/,
    });
    const { status, stdout } = await cli(daemon, ...args, '--json');
    const result = JSON.parse(stdout);
    assertLike(result, {
      result: 'pass',
      proof: 'vpid',
      format: '1080p50',
      standard: '3G',
      errors: 0,
      restoration: 'done',
    });
    assert.equal(status, 0);
    assert.ok(result.counted_ms >= 200);
    assert.equal(result.bits, (1920 * 1080 * 20 * 50 * result.counted_ms) / 1000);
    assert.ok(Math.abs(result.ber_upper_bound * result.bits + Math.log(0.05)) < 1e-6);
    assert.deepEqual(await both(), before);
    await daemon.channel('in', { maintenance: false });
    assertLike(await daemon.events('type=cable_test&channel=in'), [
      { by: 'eng', detail: /out to in: started$/ },
      { detail: /pass/ },
      { detail: /restored/ },
    ]);
    await daemon.stop();
    const again = await startIn(site);
    assert.deepEqual((await again.get(`${TESTS}?channel=in`)).cable_tests, [result]);
    assert.deepEqual((await again.get(`${TESTS}?channel=other`)).cable_tests, []);
    assertLike(await cli(again, 'show', result.id), {
      stdout: /certificate \(simulated[^]*Result +pass[^]*95% confidence[^]*V-101/,
    });
  });

  test('one error fails it, even where it could pass for a router’s cut', async (t) => {
    const { daemon } = await cabled(t, (map) => map.replace(/^switching_errors.*/m, ''));
    const path = await begin(daemon, { duration_ms: 3000 });
    await counting(daemon, path);
    await daemon.inject('in', { type: 'crc_burst', count: 1 });
    assertLike(await restored(daemon, path), { result: 'fail', errors: 1, detail: '1 error' });
  });

  test('a clean signal from elsewhere does not pass', async (t) => {
    const { daemon } = await cabled(t);
    assertLike(await restored(daemon, await begin(daemon, { receiver: 'other' })), {
      result: 'inconclusive',
      detail: /other is not shown to be fed by out/,
      ber_upper_bound: null,
    });
    await daemon.channel('out', { settings: { pattern: 'off', vpid: '85052001' } });
  });

  test('without a VPID, a reset shows the path; a glitch fails', async (t) => {
    const { daemon } = await cabled(t, (map) => map.replace(/^[ab]_vpid.*/gm, ''));
    assertLike(await restored(daemon, await begin(daemon)), {
      result: 'pass',
      proof: 'interruption',
    });
    const path = await begin(daemon, { duration_ms: 60000 });
    await counting(daemon, path);
    await daemon.channel('in', { verdict: { level: 'maintenance' } });
    assert.equal(
      (await daemon.post('/api/v1/channels/out/commands', { type: 'reset_tx' })).status,
      409,
    );
    assert.equal(
      (await daemon.request('PATCH', '/api/v1/channels/out', { body: { watch: 'off' } })).status,
      409,
    );
    await daemon.inject('in', { type: 'glitch' });
    assertLike(await restored(daemon, path), { result: 'fail', lock_losses: 1, bits: null });
  });

  test('a full counter passes nothing', async (t) => {
    const { daemon } = await cabled(t, (map) =>
      map.replace(/^(crc_err_a *= 0x08).*/m, '$1[3:0] saturate'),
    );
    await daemon.inject('in', { type: 'crc_burst', count: 20 });
    assertLike(await restored(daemon, await begin(daemon)), {
      result: 'inconclusive',
      errors: null,
      bits: null,
    });
  });

  test('what could not pass, or is on air, is refused', async (t) => {
    const { daemon } = await cabled(t, (map) =>
      map.replace(/^(crc_err_a *= 0x08).*/m, '$1[0] sticky'),
    );
    const refuses = async (more, status, detail) =>
      assertLike(await daemon.post(TESTS, { transmitter: 'out', receiver: 'other', ...more }), {
        status,
        body: { detail },
      });
    await refuses({ receiver: 'in' }, 422, /no exact count of CRC/);
    await refuses({ receiver: 'inn' }, 422, /Did you mean/);
    await refuses({ duration_ms: 99 }, 400, /from 100/);
    await refuses({ format: '2160p50' }, 422, /up to 3G/);
    await daemon.request('PATCH', '/api/v1/channels/other', { body: { protected: true } });
    await refuses({}, 409, /'other', which is protected/);
    assert.deepEqual(await daemon.events('type=command,cable_test'), []);
  });

  test('a cancel, a reload and a board that hangs each end it, and restore', async (t) => {
    const { daemon } = await cabled(t);
    const before = await settingsOf(daemon, 'out');
    const hang = async (path) => {
      await daemon.inject('in', { type: 'board_hang' });
      await reaches(daemon, path, { restoration: 'pending', restoration_detail: /as soon as/ });
      assert.match(await daemon.reload(), /reloaded/);
      await daemon.inject('in', { type: 'restore' });
    };
    for (const [end, detail] of [
      [(path) => daemon.post(`${path}/cancel`), 'cancelled by eng'],
      [() => daemon.reload(), 'the configuration was reloaded'],
      [hang, /could no longer be read/],
    ]) {
      const path = await begin(daemon, { duration_ms: 60000 });
      await daemon.channel('out', { settings: { pattern: 'checkfield' }, maintenance: false });
      await (end === hang && counting(daemon, path));
      await end(path);
      assertLike(await restored(daemon, path), { result: 'inconclusive', detail });
      assert.deepEqual(await settingsOf(daemon, 'out'), before);
    }
  });

  test('the registers are restored at a stop, and after a kill at the next start', async (t) => {
    const map =
      'tx_mode = 0x24[2:1]\nGTXTXRESET = 0x24[0]\ntx.pattern = 0x24[18:16]\ntxplllkdet = 0x20[0]\n';
    const { site, board } = x.xilinxSite(t, { access: 'control', map, more: TOKEN });
    board.write(0x20, 1);
    const pattern = () => board.read(0x24) >> 16;
    const run = async (daemon) => {
      const path = await begin(daemon, { transmitter: 'cam1', receiver: 'cam2' });
      await eventually(() => assert.equal(pattern(), 4));
      return path;
    };
    let daemon = await startIn(site);
    const stopped = await run(daemon);
    await daemon.stop();
    assert.equal(pattern(), 0);

    daemon = await startIn(site);
    assertLike(await daemon.get(stopped), { detail: 'the daemon stopped', restoration: 'done' });
    const killed = await run(daemon);
    await eventually(async () =>
      assert.equal(await site.sql('SELECT count(*) FROM cable_tests'), '2'),
    );
    await daemon.crash();
    assert.equal(pattern(), 4);

    daemon = await startIn(site);
    assertLike(await restored(daemon, killed), { result: 'inconclusive', detail: /daemon died/ });
    assert.equal(pattern(), 0);
  });
});
