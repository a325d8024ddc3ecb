// What the history holds after a stop, a crash or a failing disk, and which files it refuses.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { SDIMON } from '../support/program.mjs';
import { totalCount } from '../support/stream.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const SERVE = ['serve', '--config', 'sdimon.conf', '--listen', '127.0.0.1:0'];

test('after kill -9 each durable event is there, and the downtime is unobserved', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const stream = await daemon.stream();
  let crc = 0;
  await eventually(() => {
    board.write(x.COUNTERS, x.counters({ crc: ++crc }));
    board.write(x.CAM2 + x.STATUS, x.locked('HD', crc % 13));
    assert.ok(stream.events.filter(({ durable }) => durable).length >= 10);
  });
  await daemon.crash();
  const died = Date.now();
  assert.equal(await site.sql('PRAGMA integrity_check'), 'ok');
  board.write(x.COUNTERS, x.counters({ crc: crc + 5000 }));

  const again = await site.start();
  const stored = await again.events();
  for (const event of stream.events.filter(({ durable }) => durable))
    assert.deepEqual(
      stored.find(({ id }) => id === event.id),
      event,
    );
  const started = stored.findLast(({ type }) => type === 'daemon_started');
  assert.ok(started.id > stream.lastId);
  assert.match(started.detail, /did not stop in good order/);

  const { errors } = await again.channel('cam1');
  assert.ok(errors.crc >= totalCount(stored, 'crc_errors') && errors.crc <= crc, `${errors.crc}`);
  await again.polls('rack1', 2);
  const downtime = (await again.history('cam1')).intervals.at(-2);
  assert.equal(downtime.state, 'unobserved');
  assert.ok(Date.parse(downtime.from) <= died && Date.parse(downtime.to) >= died);
});

for (const signal of ['SIGTERM', 'SIGINT']) {
  test(`${signal} writes what was still being merged, and exits 0`, async (t) => {
    const { site, board } = x.xilinxSite(t);
    const daemon = await site.start();
    const stream = await daemon.stream('type=crc_errors,daemon_stopped');
    board.write(x.COUNTERS, x.counters({ crc: 1 }));
    await stream.next({ type: 'crc_errors' });
    board.write(x.COUNTERS, x.counters({ crc: 6 }));
    await daemon.stop(signal);
    assertLike(stream.events.slice(1), [
      { type: 'crc_errors', count: 5 },
      { type: 'daemon_stopped' },
    ]);
    assert.ok(!fs.existsSync(site.path('history.db-wal')));
    assert.equal(await site.sql("SELECT count FROM totals WHERE name = 'crc' AND count > 0"), '6');
  });
}

test('a steady channel writes next to nothing', async (t) => {
  const { site, board } = x.xilinxSite(t, { poll: '1ms' });
  board.write(x.CAM2 + x.STATUS, x.LOCKED_1080I50); // or its alarm would be raised meanwhile
  const daemon = await site.start();
  await daemon.events(); // waits for the first commits
  await eventually(async () =>
    assert.equal(await daemon.metric('sdimon_history_queued_records'), 0),
  );
  const rows = () =>
    site.sql('SELECT count(*) FROM events, spans; SELECT count(*) FROM errored_seconds');
  const began = performance.now();
  const [rowsBefore, before] = [await rows(), await daemon.metric('sdimon_history_commits_total')];
  await daemon.polls('rack1', 500);
  const commits = (await daemon.metric('sdimon_history_commits_total')) - before;
  const seconds = (performance.now() - began) / 1000;
  assert.ok(commits <= 2 + seconds / 5, `${commits} commits in ${seconds} s`);
  assert.equal(await rows(), rowsBefore);
});

test('while the history cannot be written, events go out as not durable and wait', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const [stream, live] = [await daemon.stream('include=all'), await daemon.stream('include=live')];
  const health = () => stream.named.filter(({ name }) => name === 'health');
  const told = (problems) =>
    eventually(() => assertLike(health().at(-1), { problems, polling_stalled: false }));
  await told([]);
  const blocker = await site.blockWrites();
  board.write(x.STATUS, 0);
  const lost = await stream.next({ type: 'lock_lost', durable: false });
  await told([/cannot be written: database is locked/]);
  await eventually(async () =>
    assertLike(await daemon.request('GET', '/healthz'), {
      status: 503,
      body: { status: 'failing', problems: [/cannot be written: database is locked/] },
    }),
  );
  await blocker.finish('SIGKILL');
  await eventually(async () =>
    assertLike(await daemon.events('type=lock_lost'), [{ id: lost.id }]),
  );
  assertLike(await daemon.get('/healthz'), { status: 'ok' });
  await told([]);
  health().forEach((message, i) => assert.notDeepEqual(message, health()[i - 1]));
  assert.ok(!live.named.some(({ name }) => name === 'health'));
});

test('the id of an event lost in a crash is not reused, and resuming there is a gap', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  const stream = await daemon.stream();
  const blocker = await site.blockWrites();
  board.write(x.STATUS, 0);
  const lost = await stream.next({ type: 'lock_lost', durable: false });
  await daemon.crash();
  await blocker.finish('SIGKILL');

  const resumed = await (await site.start()).stream(`last_event_id=${lost.id}`);
  assertLike(await resumed.next(), { type: 'gap' });
  assert.ok(assertLike(await resumed.next(), { type: 'daemon_started' }).id > lost.id);
});

test('intervals and buckets cover the time asked for, with no holes', async (t) => {
  const { site, board } = x.xilinxSite(t);
  const daemon = await site.start();
  await daemon.polls('rack1', 2);
  board.write(x.STATUS, 0);
  await daemon.channel('cam1', { state: 'no_signal' });
  await daemon.polls('rack1', 2);
  const { from, to, step, intervals, buckets } = await daemon.history('cam1', 'from=-10m&step=1m');
  assert.deepEqual([step, buckets.length], [60, 10]);
  assert.deepEqual(
    [...intervals.map((one) => one.from), to],
    [from, ...intervals.map((one) => one.to)],
  );
  assertLike(buckets[0], { crc: null, lock_losses: null, state_ms: { unobserved: 60_000 } });
  assert.equal(
    buckets.reduce((sum, bucket) => sum + bucket.lock_losses, 0),
    1,
  );
});

const FOREIGN = 'CREATE TABLE playlist (clip); INSERT INTO playlist VALUES (1);';
const UNUSABLE = [
  ['a text file', (site) => site.write('history.db', 'notes\n'.repeat(200)), /not a database/],
  ["another program's database", (site) => site.sql(FOREIGN), /another program's/],
  [
    "another program's database with a write-ahead log",
    (site) => site.sql(`.dbconfig no_ckpt_on_close on\nPRAGMA journal_mode = WAL; ${FOREIGN}`),
    /another program's/,
  ],
  [
    "a newer sdimon's history",
    async (site) => {
      await (await site.start()).stop();
      await site.sql('PRAGMA user_version = 9999');
    },
    /newer sdimon.*9999/,
  ],
];

for (const [name, make, cause] of UNUSABLE) {
  test(`${name} is refused, and left as it was`, async (t) => {
    const { site } = x.xilinxSite(t);
    await make(site);
    const contents = () =>
      fs
        .readdirSync(site.folder)
        .filter((file) => /^history\.db(-wal)?$/.test(file))
        .map((file) => [file, fs.readFileSync(site.path(file), 'base64')]);
    const before = contents();
    assertLike(await site.sdimon(SERVE), { status: 1, stderr: cause });
    assert.deepEqual(contents(), before);
  });
}

test('a second daemon cannot take a history that is in use', async (t) => {
  const { site } = x.xilinxSite(t);
  await site.start();
  assertLike(await site.sdimon(SERVE), { status: 1, stderr: /another sdimon is using it/ });
});

test("a history's path is a file's name, even where SQLite would read more into it", async (t) => {
  const { site } = x.xilinxSite(t);
  for (const name of [':memory:', 'file:odd?mode=memory']) {
    const program = site.spawn(SDIMON, [...SERVE, '--history', name]);
    await program.prints(/Dashboard/);
    assertLike(await program.finish('SIGTERM'), { status: 0 });
    assert.equal(await site.sql('SELECT count(*) FROM runs', name), '1');
  }
});
