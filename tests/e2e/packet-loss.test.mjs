// Lost packets in the report, as well as in the alarms.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

test('a second with a lost packet is errored, on a routed channel too', async (t) => {
  const site = new Site(t);
  const generate = ['generate', '--format', 'PAL', '--frames', '25', '--output', 'lossy.pcap'];
  assertLike(await site.sdimon([...generate, '--fault', 'loss=0.1%']), { status: 0 });
  site.configure('[device d]\nbus = file:lossy.pcap\n[channel ob1]\ndevice = d\nrouted = yes\n');
  const daemon = await site.start();
  await eventually(async () => {
    const [row] = (await daemon.get('/api/v1/reports/availability')).channels;
    assert.ok(row.packets_lost >= 2 && row.errored_seconds >= 2, JSON.stringify(row));
    assertLike(row, { crc: 0, edh: 0, severely_errored_seconds: 0 });
  });
  const { totals } = await daemon.history('ob1');
  assert.ok(totals.packets_lost >= 2 && totals.errored_seconds >= 2);
  assertLike(await daemon.get('/api/v1/timeline'), { channels: [{ errors: /[1-9]/ }] });
  await daemon.channel('ob1', { errors: { switching_line: 0, last_error_at: /^2/ } });
});
