// An expectation that is set while the daemon runs, and the audit of a reload.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

test('expect is set over the API, alarms, and holds until the file says the same', async (t) => {
  const site = new Site(t);
  site.configure(`${tokenSection('ops', 'control', 'secret')}
[alarm quick]
type = unexpected_format
raise_after = 0s
[device board]
bus = sim
map = amd-uhd-sdi
access = control
poll = 10ms
[channel in{1..5}]
device = board
stride = 0x100
signal = 1080p50
expect = 1080p50A
[channel out]
device = board
map = amd-uhd-sdi-tx
base = 0x1000
`);
  const start = async () => Object.assign(await site.start(), { token: 'secret' });
  let daemon = await start();
  const patch = (id, expect) =>
    daemon.request('PATCH', `/api/v1/channels/${id}`, { body: { expect } });
  await daemon.channel('in1', { expect: { text: '1080p50 3G-A', result: 'match' } });

  const HLG = { formats: ['1080p50'], text: '1080p50 3G-A HLG' };
  assertLike((await patch('in1', '1080p50 3G-A HLG')).body.expect, { ...HLG, result: 'mismatch' });
  await eventually(async () =>
    assertLike((await daemon.get('/api/v1/alarms')).alarms, [
      { detail: '1080p50 3G-A SDR, where it should be 1080p50 3G-A HLG' },
    ]),
  );
  await daemon.inject('in1', { type: 'format_change', format: '1080p50 HLG' });
  await daemon.channel('in1', { expect: { result: 'match' } });
  await daemon.inject('in1', { type: 'format_change', format: '1080p50 no-vpid' });
  await daemon.channel('in1', { state: 'locked', vpid: null, expect: { result: 'cannot_tell' } });
  assertLike(await patch('in1', '1080p50 HDR'), { status: 400, body: { detail: /HLG or PQ/ } });
  assertLike(await patch('in1', 50), { status: 400 });
  assert.equal((await patch('in2', null)).body.expect, null);

  const args = ['expect', 'out', '1080p50', 'PQ', '--url', daemon.url, '--token', 'secret'];
  assertLike(await site.sdimon(args), { status: 0, stdout: 'out expects 1080p50 PQ: mismatch\n' });
  await daemon.command('out', { type: 'set_tx_format', format: '1080p50' });
  await daemon.command('out', { type: 'set_tx_insertion', vpid: '89e98001' });
  await daemon.channel('out', { expect: { result: 'match' } });
  assertLike(await daemon.events('type=channel_changed'), [
    { channel: 'in1', by: 'ops', detail: 'expect = 1080p50 3G-A HLG' },
    { channel: 'in2', detail: 'expect = none' },
    { channel: 'out' },
  ]);

  site.edit('1080p50A', '1080p50 SDR');
  site.edit('role = control', 'role = operate');
  site.edit('[channel out]', '[channel feed]');
  await daemon.reload();
  assertLike(await daemon.events('type=config_reloaded'), [
    {
      detail:
        '6 channels: 1 added, 1 removed, 0 rewired; [token ops]: role changed; [channel in1], ' +
        '[channel in2], [channel in3] and 2 more: expect 1080p50A -> 1080p50 SDR; ' +
        '[channel feed]: added; [channel out]: removed',
    },
  ]);
  await daemon.channel('in1', { expect: HLG });
  await daemon.channel('in3', { expect: { text: '1080p50 SDR', result: 'match' } });
  await daemon.stop();

  daemon = await start();
  await daemon.channel('in1', { expect: { ...HLG, result: 'mismatch' } });
  await daemon.channel('in2', { expect: null });
  for (const [from, to] of [
    ['1080p50 SDR', HLG.text],
    [HLG.text, '720p50'],
  ]) {
    site.edit(from, to);
    await daemon.reload();
  }
  await daemon.channel('in1', { expect: { text: '720p50' } });
});
