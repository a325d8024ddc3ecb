// A board on a bad network, beside one in memory.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NetworkBoard } from '../support/etherbone.mjs';
import { assertLike } from '../support/like.mjs';
import { tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const OFFSET = 0x82000000;

/** The channel far is on the network, and cam1 is in a file. */
async function twoBoards(t, chaos) {
  const remote = await NetworkBoard.start(t, { base: OFFSET, chaos });
  remote.write(x.STATUS, x.LOCKED_720P50);
  const more = `[device net]
bus = etherbone:${remote.address}
map = board.map
access = control
offset = ${OFFSET}
batch = 2

[channel far]
device = net

${tokenSection('ops', 'control', 'secret')}`;
  return { remote, ...x.xilinxSite(t, { more }) };
}

test('counts and commands stay exact through loss, duplicates and reordering', async (t) => {
  const { site, remote } = await twoBoards(t, 0.06);
  const daemon = Object.assign(await site.start(), { token: 'secret' });
  await daemon.channel('far', { state: 'locked', format: { name: '720p50' } });
  for (let step = 1; step <= 30; step++) {
    remote.write(x.COUNTERS, x.counters({ crc: 7 * step }));
    await daemon.polls('net', 2);
  }
  await daemon.channel('far', { errors: { crc: 210, lock_losses: 0 } });
  assertLike(await daemon.command('far', { type: 'reset_rx' }), { status: 'succeeded' });
  assert.equal(remote.read(x.CONTROL), 0);

  const types = (await daemon.events('channel=far')).map((event) => event.type);
  for (const type of ['counter_reset', 'device_unreachable']) assert.ok(!types.includes(type));
  for (const count of remote.faults) assert.ok(count > 3);
});

test('a dead board is unreachable, delays no other, and comes back by itself', async (t) => {
  const { site, remote, board } = await twoBoards(t);
  const daemon = await site.start();
  const polls = (device) => daemon.metric(`sdimon_device_polls_total{device="${device}"}`);
  await daemon.channel('far', { state: 'locked' });
  await daemon.channel('cam1', { state: 'locked' });

  const before = await polls('rack1');
  remote.dead = true;
  await daemon.channel('far', { state: 'unreachable' });
  // A loop that waited for the board would have fitted in one or two.
  assert.ok((await polls('rack1')) - before > 10);
  assert.match(JSON.stringify(await daemon.events('channel=far')), /no answer: 127\.0\.0\.1:/);
  board.write(x.COUNTERS, x.counters({ crc: 3 }));
  await daemon.channel('cam1', { state: 'locked', errors: { crc: 3 } });

  remote.write(x.COUNTERS, x.counters({ crc: 500 }));
  remote.dead = false;
  await daemon.channel('far', { state: 'locked', errors: { crc: 0 } });
});

test('probe reads a board that the daemon is watching, and reports a dead one', async (t) => {
  const { site, remote } = await twoBoards(t);
  const daemon = await site.start();
  await daemon.channel('far', { state: 'locked' });
  const probe = () => site.sdimon(['probe', '--config', 'sdimon.conf', 'far']);
  assertLike(await probe(), { status: 0, stdout: /720p50/ });
  assert.deepEqual(await daemon.events('channel=far&type=device_unreachable'), []);

  remote.dead = true;
  const { status, stdout, stderr } = await probe();
  assert.notEqual(status, 0);
  assert.match(stdout + stderr, /no answer/);
});
