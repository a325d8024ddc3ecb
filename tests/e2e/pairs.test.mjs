// A main and its backup, through the API, the notifiers and the command line.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { notifier } from '../support/notifying.mjs';
import { arrives, httpReceiver } from '../support/receivers.mjs';
import { tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const PLANT = `[pair programme]\nmain = cam1\nbackup = cam2
[alarm quick]\ntype = all\nclear_after = 0s
[alarm soon]\ntype = signal_lost, no_redundancy, pair_lost, pair_mismatch\nraise_after = 200ms
${tokenSection('ops', 'operate', 'key')}`;

test('one leg down is a warning, both are one critical alarm, and a doubt is neither', async (t) => {
  const hook = await httpReceiver(t);
  const pager = notifier('pager', 'webhook', hook.url, 'group = spares\nseverity = critical');
  const { site, board } = x.xilinxSite(t, { more: PLANT + pager });
  site.edit('[channel cam2]', '[channel cam2]\ngroup = spares');
  const legs = (main, backup) => [board.write(x.STATUS, main), board.write(x.CAM2, backup)];
  legs(x.LOCKED_1080I50, x.LOCKED_1080I50);
  let daemon = Object.assign(await site.start({ env: { no_proxy: '*' } }), { token: 'key' });
  const pair = (pattern) =>
    arrives(async () => (await daemon.get('/api/v1/pairs')).pairs, [pattern]);
  const alarms = (pattern) =>
    arrives(async () => (await daemon.get('/api/v1/alarms')).alarms, pattern);
  const cli = (...args) => site.sdimon([...args, '--url', daemon.url]);
  await pair({ id: 'programme', state: 'ok', formats_differ: false, required: true });
  await daemon.channel('cam2', { pair: { id: 'programme', role: 'backup', partner: 'cam1' } });

  legs(x.LOCKED_1080I50, x.LOCKED_720P50);
  await pair({ state: 'ok', formats_differ: true, backup: { format: '720p50' } });
  await alarms([{ type: 'pair_mismatch', channel: 'cam2', detail: /720p50, .* cam1 is 1080i50/ }]);

  legs(0, x.LOCKED_1080I50);
  await alarms([
    {
      type: 'no_redundancy',
      severity: 'warning',
      channel: 'cam1',
      pair: 'programme',
      detail: /no redundancy/,
    },
  ]);
  await pair({ state: 'degraded', main: { up: false }, formats_differ: null });
  const amber = { level: 'warning', cause: 'no_redundancy' };
  await daemon.channel('cam1', { verdict: amber });
  const past = async () => (await daemon.get('/api/v1/channels?at=now')).channels;
  await arrives(past, [{}, { id: 'cam1', verdict: amber }]);
  assertLike(await cli('pairs'), { stdout: /\nprogramme +degraded +cam1: down +cam2: 1080i50/ });
  assert.equal(await daemon.metric('sdimon_pair_state{pair="programme",state="degraded"}'), 1);

  await daemon.post('/api/v1/downtimes', { channel: 'cam1', duration: '1h' });
  await alarms([{ silenced: true }]);
  legs(0, 0);
  const [lost] = await alarms([{ type: 'pair_lost', severity: 'critical', silenced: false }]);
  await pair({ state: 'lost' });
  await daemon.channel('cam2', { verdict: { level: 'critical' } });
  assertLike(await cli('check', '--channel', 'cam2'), { status: 2 });
  await arrives(() => hook.bodies(), [{ alarms: [{ type: 'pair_lost', pair: 'programme' }] }]);
  await daemon.stop();

  daemon = Object.assign(await site.start({ env: { no_proxy: '*' } }), { token: 'key' });
  await daemon.reload();
  await pair({ state: 'lost' });
  await alarms([{ id: lost.id, pair: 'programme' }]);
  await daemon.request('PATCH', '/api/v1/channels/cam1', { body: { watch: 'off' } });
  await pair({ state: 'cannot_tell', main: { up: null } });
  await alarms([{ type: 'signal_lost', severity: 'critical', channel: 'cam2' }]);
});
