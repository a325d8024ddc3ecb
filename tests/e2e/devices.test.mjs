// A device that fails is unreachable and not "no signal"; it recovers; the others go on.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const SECOND_DEVICE = `
[device rack2]
bus = mmap:rack2.bin
map = board.map
[channel other]
device = rack2`;

const FAILURES = [
  ['is removed', (board) => fs.rmSync(board.path), /No such file/],
  ['is moved away', (board) => fs.renameSync(board.path, `${board.path}.old`), /No such file/],
  ['is cut to nothing', (board) => fs.truncateSync(board.path, 0), /too small/],
  ['is cut inside its page', (board) => fs.truncateSync(board.path, 0x20), /too small/],
  ['reads all ones', (board) => board.load(Buffer.alloc(board.size, 0xff)), /all ones/],
];

for (const [name, fail, reason] of FAILURES) {
  test(`a device that ${name}`, async (t) => {
    const { site, board } = x.xilinxSite(t, { more: SECOND_DEVICE });
    const other = site.board('rack2.bin');
    const healthy = board.contents();
    const daemon = await site.start();
    const stream = await daemon.stream();

    fail(board);
    await stream.next({ type: 'device_unreachable', channel: 'cam1' });
    await daemon.channel('cam1', { state: 'unreachable', reason, link: null, format: null });
    await daemon.channel('cam2', { state: 'unreachable' });
    assertLike(await daemon.get('/healthz'), { status: 'ok', devices_unreachable: 1 });
    assert.equal(await daemon.metric('sdimon_channel_locked{channel="cam1"}'), undefined);

    other.write(x.STATUS, x.LOCKED_720P50);
    await stream.next({ type: 'lock_acquired', channel: 'other' });

    healthy.writeUInt32LE(x.counters({ crc: 900, losses: 9 }), x.COUNTERS);
    board.load(healthy);
    await stream.next({ type: 'device_recovered', channel: 'cam1' });
    await daemon.polls('rack1', 3);
    await daemon.channel('cam1', { state: 'locked', errors: { crc: 0, lock_losses: 0 } });
    const { totals } = await daemon.history('cam1');
    assert.ok(totals.state_ms.unreachable > 0);
    assert.equal(totals.state_ms.no_signal, undefined);
  });
}

test('a device that is missing at the start', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const healthy = board.contents();
  fs.rmSync(board.path);
  const daemon = await site.start();
  await daemon.channel('cam1', { state: 'unreachable', reason: /No such file.*rack1\.bin/ });
  board.load(healthy);
  await daemon.channel('cam1', { state: 'locked', reason: null });
  await daemon.stop();
  assert.match(daemon.program.stderr, /device rack1 is unreachable[^]*device rack1 is back/);
});

test('a device with the wrong identity is unreachable', async (t) => {
  const { site, board } = x.xilinxSite(t, { map: 'identity = @0x800[31:0] equals 0x53444931' });
  const daemon = await site.start();
  await daemon.channel('cam1', { state: 'unreachable', reason: /identity reads 0x0/ });
  board.write(0x800, 0x53444931);
  await daemon.channel('cam1', { state: 'locked' });
});

test('a channel with watch = off is disabled', async (t) => {
  const daemon = await x.xilinxSite(t, { more: 'watch = off' }).site.start();
  await daemon.channel('cam1', { state: 'disabled', format: null, sampled_at: null });
});

test('a PCI function that decodes no memory is unreachable, with what to do', async (t) => {
  const { site, board } = x.xilinxSite(t);
  fs.mkdirSync(site.path('0000:03:00.0'));
  fs.renameSync(board.path, site.path('0000:03:00.0/resource0'));
  site.write('0000:03:00.0/resource', '0xfe000000 0xfe000fff 0x40200\n');
  site.write('0000:03:00.0/enable', '0\n');
  const config = site.board('0000:03:00.0/config', 64);
  site.edit('rack1.bin', '0000:03:00.0/resource0');
  const reason = /not enabled. As root: echo 1 > \/sys\/bus\/pci\/devices\/0000:03:00.0\/enable/;
  assertLike(await site.sdimon(['probe', '--config', 'sdimon.conf']), {
    status: 1,
    stdout: reason,
  });
  const daemon = await site.start();
  await daemon.channel('cam1', { state: 'unreachable', reason });
  config.write(4, 0x2);
  await daemon.channel('cam1', { state: 'locked' });
  config.write(4, 0);
  await daemon.channel('cam1', { state: 'unreachable', reason });
});

test('the old recipe for an AJA card loads, with a warning', async (t) => {
  const site = new Site(t);
  const check = (device) => {
    site.configure(`[device kona]\n${device}\n[channel in1]\ndevice = kona\nmap = aja-ntv2-sdi1\n`);
    return site.sdimon(['config', 'check', 'sdimon.conf']);
  };
  assertLike(await check('bus = mmap:/dev/ajantv299\noffset = 0x1000'), {
    status: 0,
    stderr: /warning: .*read through its driver instead. Write aja:\/dev\/ajantv299,/,
  });
  site.board('kona', 0x4000);
  assertLike(await check('bus = mmap:kona\noffset = 0x1000'), {
    status: 0,
    stderr: /warning: Mapping an AJA card misses .* Write aja:/,
  });
  assertLike(await check('bus = aja:kona'), { status: 0, stderr: /not a node of AJA's driver/ });
});
