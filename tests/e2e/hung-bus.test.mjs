// A bus whose filesystem hangs is unreachable, and holds up no other board, no reload and no stop.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { channelOn, freePort } from '../support/feeds.mjs';
import { assertLike } from '../support/like.mjs';
import { FaultInjector } from '../support/fault_injector.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const REMOTE =
  '[device board]\nbus = mmap:remote/board.bin\nmap = board.map\n[channel board]\ndevice = board\n' +
  channelOn('capture', 'file:remote/bars.pcap');
const IDS = ['board', 'capture'];

async function remoteSite(t) {
  const { site, board } = x.xilinxSite(t, { more: REMOTE });
  fs.mkdirSync(site.path('remote'));
  site.board('remote/board.bin').write(x.STATUS, x.LOCKED_720P50);
  const generate = ['generate', '--format', 'PAL', '--frames', '2', '--out', 'remote/bars.pcap'];
  assertLike(await site.sdimon(generate), { status: 0 });
  return { site, board, injector: new FaultInjector(site) };
}

async function assertStillPolling(daemon, board) {
  for (const [status, state] of [
    [0, 'no_signal'],
    [x.LOCKED_1080I50, 'locked'],
  ]) {
    board.write(x.STATUS, status);
    await daemon.channel('cam1', { state });
  }
}

describe('a filesystem that hangs', { concurrency: true }, () => {
  test('at the start: the open is waited for, however long it takes', async (t) => {
    const { site, board, injector } = await remoteSite(t);
    injector.remote({ opens: 'hang' });
    const daemon = await site.start({ env: injector.env });
    for (const id of IDS)
      await daemon.channel(id, { state: 'unreachable', reason: /still opening.*remote\// });
    await assertStillPolling(daemon, board);
    assert.equal(injector.hanging, 2, 'one thread for each, and no more');
    injector.remote();
    for (const id of IDS) await daemon.channel(id, { state: 'locked' });
  });

  test('under a mapped file, and then through a reload and a stop', async (t) => {
    const { site, board, injector } = await remoteSite(t);
    const daemon = await site.start({ env: injector.env });
    await daemon.channel('board', { state: 'locked' });
    injector.remote({ opens: 'hang' });
    await daemon.channel('board', { state: 'unreachable' });
    await assertStillPolling(daemon, board);
    assert.match(await daemon.reload(), /reloaded/);
    assert.match(daemon.program.stderr, /unreachable: its filesystem does not answer/);
    assert.match(daemon.program.stderr, /warning: \[device board\] would be .*still opening/);
    await daemon.stop();
  });

  test('in a close, when a reload drops its devices and when the daemon stops', async (t) => {
    const { site, board, injector } = await remoteSite(t);
    const daemon = await site.start({ env: injector.env });
    for (const id of IDS) await daemon.channel(id, { state: 'locked' });
    injector.remote({ closes: 'hang' });
    site.edit(REMOTE, '');
    assert.match(await daemon.reload(), /2 removed/);
    await eventually(() => assert.equal(injector.hanging, 2));
    await assertStillPolling(daemon, board);
    await daemon.stop();
  });
});

test('a device takes over the port or the lock of one that the same reload closes', async (t) => {
  const stream = channelOn('stream', `st2022-6:127.0.0.1:${await freePort()}`);
  const { site } = x.xilinxSite(t, { map: 'crc_err_b = 0x10[0] sticky', more: stream });
  const daemon = await site.start();
  for (const size of ['0x800', '0x1000', '0x800']) {
    site.edit(/^(bus = .*)(\nsize = .*)?/gm, `$1\nsize = ${size}`);
    assert.match(await daemon.reload(), /3 rewired/);
    await daemon.channel('cam1', { state: 'locked' });
    await daemon.channel('stream', { state: 'no_signal' });
  }
  assert.doesNotMatch(daemon.program.stderr, /unreachable/);
});
