// What the API keeps ready never outlasts what it was made from.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { COUNTERS, crowdedSite } from '../support/xilinx.mjs';

test('the groups and the metrics follow a reload', async (t) => {
  const { site } = crowdedSite(t, 2);
  site.edit('[channel in0]\n', '$&group = Studio\n');
  const daemon = await site.start();
  const groups = async () => (await daemon.get('/api/v1/groups')).groups;
  assert.deepEqual(await groups(), [{ id: 'Studio', channels: ['in0'] }]);
  assert.equal(await daemon.metric('sdimon_channel_protected{channel="in1"}'), 0);
  site.edit('[channel in1]\n', '[channel new]\ngroup = studio\n');
  await daemon.reload();
  assert.deepEqual(await groups(), [{ id: 'Studio', channels: ['in0', 'new'] }]);
  assert.equal(await daemon.metric('sdimon_channel_protected{channel="new"}'), 0);
});

test('the metrics have each count as soon as the channel does', async (t) => {
  const { site, board } = crowdedSite(t, 1);
  const daemon = await site.start();
  await daemon.channel('in0', { state: 'locked' });
  for (const crc of [0, 1, 2, 3]) {
    board.write(COUNTERS, crc);
    await daemon.channel('in0', { errors: { crc } });
    assert.equal(await daemon.metric('sdimon_channel_crc_errors_total{channel="in0"}'), crc);
  }
});
