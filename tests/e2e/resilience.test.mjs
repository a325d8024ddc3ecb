// What can befall the daemon's own machine. KILLS=200 makes the first test a long one, and
// STOPPED_S=60 the last.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import net from 'node:net';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertLike } from '../support/like.mjs';
import { run } from '../support/program.mjs';
import { seeded } from '../support/random.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const KILLS = Number(process.env.KILLS ?? 4);
const STOPPED_S = Number(process.env.STOPPED_S ?? 1.5); // longer than a poll may be late

async function limit(daemon, resource, soft) {
  const args = ['--pid', `${daemon.program.child.pid}`, `--${resource}=${soft}:`];
  assertLike(await run('prlimit', args), { status: 0 });
}

test('kill -9 at random moments under load loses no durable event', async (t) => {
  const channels = 32;
  const { site, board } = x.crowdedSite(t, channels, '2ms');
  const random = seeded().below;
  const stir = setInterval(() => {
    const base = random(channels) * x.STRIDE;
    board.write(base + x.STATUS, random(3) ? x.locked('HD', random(13)) : 0);
  }, 1);
  t.after(() => clearInterval(stir));
  let checked = 0;
  for (let kills = 0, seen = []; kills <= KILLS; kills++) {
    const daemon = await site.start();
    const newest = seen.at(-1)?.id ?? 0;
    const { events } = await daemon.get(`/api/v1/events?limit=10000&cursor=${newest + 1}`);
    const stored = new Map(events.map((event) => [event.id, event]));
    for (const event of seen) assert.deepEqual(stored.get(event.id), event);
    checked += seen.length;
    const stream = await daemon.stream();
    await stream.next({ durable: true });
    await sleep(random(200)); // the moment is what is being tested
    await daemon.crash();
    seen = stream.events.filter(({ durable }) => durable);
  }
  clearInterval(stir);
  assert.equal(await site.sql('PRAGMA integrity_check'), 'ok');
  t.diagnostic(`${checked} durable events were there after ${KILLS} kills`);
});

test('on a full disk alarms go on, and the backlog is written once there is room', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: '[alarm quick]\ntype = all\nraise_after = 0s' });
  const daemon = await site.start();
  const stream = await daemon.stream();
  await daemon.events();
  await limit(daemon, 'fsize', 1);
  board.write(x.STATUS, 0);
  const lost = await stream.next({ type: 'lock_lost', durable: false });
  await stream.next({ type: 'alarm_raised', alarm: 'signal_lost', channel: 'cam1' });
  await eventually(async () => {
    const { alarms } = await daemon.get('/api/v1/alarms');
    assert.ok(alarms.some(({ type }) => type === 'history_failing'));
  });
  assertLike(await daemon.request('GET', '/healthz'), { status: 503 });

  await limit(daemon, 'fsize', 'unlimited');
  await eventually(async () =>
    assertLike(await daemon.events('type=lock_lost'), [{ id: lost.id }]),
  );
  assertLike(await daemon.get('/healthz'), { status: 'ok' });
  assert.equal(await site.sql('PRAGMA integrity_check'), 'ok');
});

test('when descriptors run out it keeps watching, and serves again afterwards', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const stream = await daemon.stream();
  const open = () => fs.readdirSync(`/proc/${daemon.program.child.pid}/fd`).length;
  const most = open() + 8;
  await limit(daemon, 'nofile', most);
  const port = new URL(daemon.url).port;
  const crowd = Array.from({ length: 40 }, () =>
    net.connect(port, '127.0.0.1').on('error', () => {}),
  );
  await eventually(() => assert.ok(open() >= most));
  board.write(x.STATUS, 0);
  await stream.next({ type: 'lock_lost' });
  for (const socket of crowd) socket.destroy();
  await eventually(() => assert.ok(open() < most - 4));
  await daemon.channel('cam1', { state: 'no_signal', errors: { lock_losses: 1 } });
  await limit(daemon, 'nofile', 1024);
});

test('time in which the process was stopped is unobserved, and its errors still count', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  await daemon.channel('cam1', { state: 'locked' });
  // A connection that idled through a long stop would time out just as it is used again.
  await daemon.get('/healthz', { headers: { Connection: 'close' } });
  daemon.program.child.kill('SIGSTOP');
  await eventually(() =>
    assert.match(fs.readFileSync(`/proc/${daemon.program.child.pid}/stat`, 'utf8'), /\) T /),
  );
  const from = new Date().toISOString();
  board.write(x.COUNTERS, x.counters({ crc: 7, losses: 2 }));
  await sleep(STOPPED_S * 1000);
  const to = new Date().toISOString();
  daemon.program.child.kill('SIGCONT');
  await daemon.channel('cam1', { state: 'locked', errors: { crc: 7, lock_losses: 2 } });
  assertLike((await daemon.history('cam1', `from=${from}&to=${to}`)).intervals, [
    { state: 'unobserved' },
  ]);
});
