// Presets, from the file to the transmitters' settings, and back when a step fails.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const device = (id, map) =>
  `[device ${id}]\nbus = sim\nmap = ${map}\naccess = control\npoll = 10ms\n`;
const PLANT = `${tokenSection('eng', 'control', 'secret')}${tokenSection('op', 'operate', 'shift')}
${device('a', 'xilinx-triple-rate-duplex-example')}${device('b', 'amd-uhd-sdi-tx')}
${device('quad', 'lattice-tri-rate-example')}${device('c', 'amd-uhd-sdi-tx')}
[channel cam{1..2}]
device = a
stride = 0x100
group = studio
expect = 1080i50
[channel out]
device = b
[channel line{1..2}]
device = quad
stride = 0x100

[channel rest{1..8}]
device = c
stride = 0x100
group = rest

[preset night]
transmit = cam1, out: format=1080p50 transfer=HLG
expect = studio, out: 1080p50 3G-A HLG
expect = cam2: 1080i50
source = cam2: Camera # 2: Wembley
watch = cam2: optional

[preset beyond]
transmit = cam1: format=1080p50 transfer=HLG
expect = cam1: 1080p50
watch = cam2: required
transmit = cam2: format=2160p50
source = out: Never

[preset long]
transmit = out: format=720p50
transmit = rest: format=720p50

[preset labels]
source = group studio: Studio

[preset torn]
transmit = line1: format=1080i59.94
transmit = line2: format=1080i50
`;

async function start(t, more = '') {
  const site = new Site(t);
  site.configure(PLANT + more);
  return { site, daemon: Object.assign(await site.start(), { token: 'secret' }) };
}

const apply = (daemon, id, body, options) =>
  daemon.post(`/api/v1/presets/${id}/apply`, body, options);
const settingsOf = async (daemon, id) => (await daemon.channel(id)).settings;

function ended(daemon, posted) {
  assert.equal(posted.status, 202, posted.body.detail);
  return eventually(async () =>
    assertLike(await daemon.get(posted.headers.location), { finished_at: /Z/ }),
  );
}

describe('presets', { concurrency: 4 }, () => {
  test('a preset is reviewed, respects protection, and outlasts a reload and a restart', async (t) => {
    const { site, daemon } = await start(t);
    assertLike((await daemon.get('/api/v1/presets')).presets, [
      { id: 'night', role: 'control' },
      {},
      {},
      { role: 'operate', rules: [{ key: 'source', group: 'studio', value: 'Studio' }] },
      {},
    ]);
    const { body: plan } = await apply(daemon, 'night', { dry_run: true });
    assertLike(plan, { possible: true, needs_force: null });
    assertLike(plan.changes, [
      {
        channel: 'cam1',
        key: 'set_tx_format',
        from: /format=1080i50/,
        to: /standard=3G level=A format=1080p50 post_emphasis=8/,
      },
      { channel: 'cam1', key: 'set_tx_insertion', from: /SDR$/, to: 'vpid=89d98001 transfer=HLG' },
      { channel: 'cam1', key: 'expect', from: '1080i50', to: '1080p50 3G-A HLG' },
      { channel: 'out', key: 'set_tx_format' },
      { channel: 'out', key: 'set_tx_insertion' },
      { channel: 'out', key: 'expect', from: 'none' },
      { channel: 'cam2', key: 'source', from: '', to: 'Camera # 2: Wembley' },
      { channel: 'cam2', key: 'watch', from: 'required', to: 'optional' },
    ]);
    assert.equal((await apply(daemon, 'night', {}, { token: 'shift' })).status, 403);
    assertLike(await apply(daemon, 'nihgt'), { status: 404, body: { detail: /'night'/ } });
    assert.equal((await apply(daemon, 'night', { dryrun: true })).status, 400);
    await daemon.request('PATCH', '/api/v1/channels/cam2', { body: { protected: true } });
    assertLike(await apply(daemon, 'night'), {
      status: 409,
      body: { detail: /'cam2'.*protected/ },
    });
    assertLike(await apply(daemon, 'night', { force: true, review: plan.review }), {
      status: 409,
      body: { detail: /reviewed/ },
    });
    assert.deepEqual(await daemon.events('type=command,preset'), []);

    const posted = await apply(daemon, 'night', { force: true });
    assertLike(await daemon.post('/api/v1/channels/out/commands', { type: 'reset_tx' }), {
      status: 409,
    });
    assert.match(await daemon.reload(), /reloaded/);
    assertLike(await ended(daemon, posted), { status: 'succeeded', detail: '8 changes, forced' });
    await daemon.channel('out', { vpid: { transfer: 'HLG' }, expect: { result: 'match' } });
    assertLike(await daemon.events('type=preset,config_reloaded'), [
      { by: 'eng', detail: 'night started: 8 changes, forced' },
      { detail: 'night applied: 8 changes, forced' },
      { type: 'config_reloaded' },
    ]);
    const cli = (...args) =>
      site.sdimon(['preset', ...args, '--url', daemon.url, '--token', 'secret']);
    assertLike(await cli('apply', 'night', '--dry-run'), {
      status: 0,
      stdout: 'Nothing would change.\n',
    });
    assertLike(await cli('list'), { stdout: /labels: labels\n +group studio +source +Studio/ });
    assertLike(await cli('apply', 'labels', '--force'), {
      status: 0,
      stdout: /cam1 +source +done +\(none\) -> Studio/,
    });

    await daemon.stop();
    const again = Object.assign(await site.start(), { token: 'secret' });
    await again.channel('cam1', { source: 'Studio', expect: { text: '1080p50 3G-A HLG' } });
    await again.channel('cam2', { watch: 'optional' });
  });

  test('a step that fails undoes those before it', async (t) => {
    const { daemon } = await start(t);
    await daemon.command('cam1', { type: 'set_tx_insertion', vpid: '85252001' });
    const before = await settingsOf(daemon, 'cam1');
    // What a disarmed transmitter can do is known only at its turn.
    await daemon.request('PATCH', '/api/v1/channels/cam2', { body: { watch: 'off' } });
    const run = await ended(daemon, await apply(daemon, 'beyond'));
    assertLike(run, { status: 'rolled_back', detail: /^cam2: .*up to 3G; all is as it was$/ });
    assert.equal(
      run.changes.map(({ status }) => status).join(),
      'undone,undone,undone,undone,failed,planned',
    );
    await daemon.channel('cam2', { watch: 'off' });
    assert.deepEqual(await settingsOf(daemon, 'cam1'), before);
    await daemon.channel('cam1', { expect: { text: '1080i50' }, drifted: null });
  });

  test('force does not cover a channel that goes on air after the start', async (t) => {
    const { daemon } = await start(t);
    const posted = await apply(daemon, 'long', { force: true });
    await daemon.request('PATCH', '/api/v1/channels/rest5', { body: { protected: true } });
    assertLike(await ended(daemon, posted), {
      status: 'rolled_back',
      detail: /^rest5: .*protected/,
    });
  });

  test('what cannot be undone is named', async (t) => {
    const { daemon } = await start(t);
    const posted = await apply(daemon, 'long');
    await eventually(async () =>
      assertLike((await daemon.get(posted.headers.location)).changes[0], { status: 'done' }),
    );
    await daemon.inject('out', { type: 'board_hang' });
    await daemon.channel('out', { state: 'unreachable' });
    await daemon.post(`${posted.headers.location}/cancel`);
    const run = await ended(daemon, posted);
    assertLike(run, {
      status: 'failed',
      detail: 'cancelled by eng; not undone: set_tx_format on out',
    });
    assertLike(run.changes[0], { status: 'not_undone', detail: /format=1080i50.*unreachable/ });
    await eventually(async () =>
      assertLike(await daemon.events('type=preset&channel=out'), [{ detail: /not undone/ }]),
    );
    await daemon.channel('rest1', { settings: { format: '1080i50' } });
    assertLike(await apply(daemon, 'long', { dry_run: true }), { body: { possible: false } });
    assertLike(await apply(daemon, 'long'), { status: 409, body: { detail: /^Nothing was done/ } });
  });

  test('two transmitters that share a clock cannot be given both', async (t) => {
    const { daemon } = await start(t);
    const both = () => Promise.all(['line1', 'line2'].map((id) => settingsOf(daemon, id)));
    const before = await both();
    assertLike(await apply(daemon, 'torn'), { status: 409, body: { detail: /line2.*PLL/ } });
    assertLike(await ended(daemon, await apply(daemon, 'torn', { force: true })), {
      status: 'rolled_back',
      detail: /line1: format=1080i59.94 did not last/,
    });
    assert.deepEqual(await both(), before);
  });

  test('a disarmed transmitter is armed first, and a stop undoes a preset half done', async (t) => {
    const { site, daemon } = await start(
      t,
      '[preset wake]\nwatch = out: required\ntransmit = out: format = 720p50\n',
    );
    await daemon.request('PATCH', '/api/v1/channels/out', { body: { watch: 'off' } });
    await daemon.channel('out', { state: 'disabled' });
    assertLike(await ended(daemon, await apply(daemon, 'wake')), {
      status: 'succeeded',
      changes: [{ key: 'watch' }, { from: null, status: 'done' }],
    });
    await daemon.channel('out', { format: { name: '720p50' } });
    await apply(daemon, 'long');
    await daemon.channel('rest1', { settings: { format: '720p50' } });
    await daemon.stop();
    assert.equal(
      await site.sql("SELECT detail FROM events WHERE type = 'preset' ORDER BY id DESC LIMIT 1"),
      'long rolled back: the daemon stopped; all is as it was',
    );
  });

  test('each mistake in a preset is told with its line', async (t) => {
    const site = new Site(t);
    const mistakes = {
      'expect = 1080p50': /then a colon/,
      'expect = cam9: 1080p50': /no channel or group 'cam9'/,
      'expect = cam1: PAL HLG': /of SD/,
      'watch = group cam1: off': /no group 'cam1'/,
      'watch = cam1: of': /Did you mean 'off'/,
      'transmit = cam1: 1080p50': /NAME=VALUE/,
      'transmit = cam1: fromat=1080p50': /Did you mean 'format'/,
      'transmit = cam1: format= level=A': /'format' cannot be ''/,
      'transmit = cam1: transfer=HDR': /SDR, HLG or PQ/,
      'transmit = out: swing=3': /'swing' cannot be set on 'out'/,
    };
    site.configure(`${PLANT}[preset bad]\n${Object.keys(mistakes).join('\n')}\n`);
    const { status, stdout, stderr } = await site.sdimon(['config', 'check', 'sdimon.conf']);
    assert.equal(status, 1);
    for (const message of Object.values(mistakes))
      assert.match(stdout + stderr, new RegExp(`conf:\\d+: error: .*${message.source}`));
  });
});
