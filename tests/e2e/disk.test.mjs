// A disk that hangs or fails, a damaged history, and a clock that steps.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { ALL_HANG, health, quickSite, settled, stored } from '../support/disk.mjs';
import { assertLike } from '../support/like.mjs';
import { FaultInjector } from '../support/fault_injector.mjs';
import { logs, notifier } from '../support/notifying.mjs';
import { httpReceiver } from '../support/receivers.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const SERVE = ['serve', '--config', 'sdimon.conf', '--listen', '127.0.0.1:0'];
const PAGE = 4096;

const quarantined = (site) =>
  fs.readdirSync(site.folder).filter((name) => /^history\.db\.corrupt-[\dTZ.]+$/.test(name));

function overwrite(site, offset, bytes) {
  const file = fs.openSync(site.path('history.db'), 'r+');
  fs.writeSync(file, bytes, 0, bytes.length, offset);
  fs.closeSync(file);
}

/** Also empties the log, so that a daemon has to read the page again. */
async function spoil(site, table) {
  const root = await site.sql(`SELECT rootpage FROM sqlite_schema WHERE name = '${table}'`);
  await emptyLog(site);
  overwrite(site, (root - 1) * PAGE, Buffer.alloc(PAGE, 0xa5));
}

const emptyLog = (site) =>
  eventually(async () => assert.equal(await site.sql('PRAGMA wal_checkpoint(TRUNCATE)'), '0|0|0'));

test('while the disk hangs, all but the history goes on, and that catches up', async (t) => {
  const hook = await httpReceiver(t);
  const picture = '[device bars]\nbus = file:bars.pcap\n[channel bars]\ndevice = bars\n';
  const { site, board, injector, start } = quickSite(
    t,
    notifier('hook', 'webhook', hook.url) + picture,
  );
  const generate = ['generate', '--format', 'PAL', '--frames', '2', '--output', 'bars.pcap'];
  assertLike(await site.sdimon(generate), { status: 0 });
  const daemon = await start();
  const stream = await daemon.stream();
  await daemon.channel('bars', { has_thumbnail: true });
  await settled(daemon);

  injector.disk(ALL_HANG);
  const from = new Date().toISOString();
  board.write(x.STATUS, 0);
  const lost = await stream.next({ type: 'lock_lost', channel: 'cam1', durable: false });
  const answers = [];
  const queries = Array.from({ length: 200 }, async () =>
    answers.push((await daemon.request('GET', '/api/v1/events')).status),
  );
  const told = (type) =>
    hook.bodies().some(({ alarms }) => alarms.some((one) => one.type === type));
  await eventually(() => assert.ok(told('signal_lost')));
  await health(daemon, { problems: [/disk does not answer/], polling_stalled: false });
  await eventually(() => assert.ok(told('history_failing')));
  await eventually(() => assert.deepEqual(answers, Array(197).fill(503)));
  assertLike(await daemon.request('GET', '/api/v1/channels/bars/thumbnail'), { status: 200 });
  board.write(x.CAM2 + x.COUNTERS, x.counters({ crc: 7 }));
  await daemon.channel('cam2', { errors: { crc: 7 } });
  await daemon.polls('rack1', 5);
  const to = new Date().toISOString();
  assert.ok(injector.hanging >= 4);

  injector.disk();
  await Promise.all(queries);
  assert.deepEqual(answers.slice(197), [200, 200, 200]);
  await health(daemon, { status: 'ok', notices: [] });
  await stored(daemon, 'type=lock_lost&channel=cam1', [{ id: lost.id }]);
  await stored(daemon, 'type=crc_errors&channel=cam2', [{ count: 7 }]);
  assertLike((await daemon.history('cam2', `from=${from}&to=${to}`)).intervals, [
    { state: 'locked' },
  ]);
});

for (const calls of ['reads', 'writes', 'syncs']) {
  test(`when ${calls} fail, the file is kept and the backlog is written once`, async (t) => {
    const { site, board, injector, start } = quickSite(t);
    const daemon = await start();
    const stream = await daemon.stream();
    await settled(daemon);
    await emptyLog(site);

    injector.disk({ [calls]: 'fail' });
    board.write(x.COUNTERS, x.counters({ crc: 7 }));
    const errors = await stream.next({ type: 'crc_errors', durable: false });
    board.write(x.STATUS, 0);
    await stream.next({ type: 'alarm_raised', alarm: 'signal_lost', durable: false });
    await health(daemon, { status: 'failing', problems: [/cannot be written: disk I\/O error/] });
    const { status } = await daemon.request('GET', '/api/v1/events');
    assert.equal(status, calls === 'reads' ? 503 : 200);

    injector.disk();
    await health(daemon, { status: 'ok', notices: [] });
    await stored(daemon, 'type=crc_errors,gap', [{ id: errors.id }]);
    assertLike((await daemon.history('cam1')).totals, { crc: 7, lock_losses: 1 });
    assert.equal(await site.sql('PRAGMA integrity_check'), 'ok');
    assert.deepEqual(quarantined(site), []);
  });
}

test('a history that cannot be read at the start is not taken for damaged', async (t) => {
  const { site, injector, start } = quickSite(t);
  await (await start()).stop();
  injector.disk({ reads: 'fail' });
  const daemon = await start();
  await health(daemon, { problems: [/disk I\/O error/] });
  injector.disk();
  await stored(daemon, 'type=daemon_started,gap', Array(2).fill({ type: 'daemon_started' }));
  assert.deepEqual(quarantined(site), []);
});

test('a stream gets all of a large outage, though the disk has none of it', async (t) => {
  const channels = 2500; // whose events are more than a small plant keeps
  const { site, board } = x.crowdedSite(t, channels, '100ms');
  const injector = new FaultInjector(site);
  const daemon = await site.start({ env: injector.env });
  await settled(daemon);
  const newest = (await daemon.get('/api/v1/events?limit=1')).events[0].id;
  injector.disk(ALL_HANG);
  board.load(Buffer.alloc(board.size));
  const live = await daemon.stream(`channel=in${channels - 1}&last_event_id=${newest}`);
  await live.next({ type: 'alarm_raised' });

  const late = await daemon.stream(`type=lock_lost&last_event_id=${newest}`);
  await eventually(() => assertLike(late.events, Array(channels).fill({ type: 'lock_lost' })));
  injector.disk();
});

test('when the queue overflows, the gap is recorded and totals stay true', async (t) => {
  const channels = 512;
  const { site, board } = x.crowdedSite(t, channels);
  const injector = new FaultInjector(site);
  const daemon = await site.start({ env: injector.env });
  await settled(daemon);
  injector.disk(ALL_HANG);
  const words = board.contents();
  let round = 0;
  await eventually(async () => {
    const status = round++ % 2 ? x.LOCKED_1080I50 : 0;
    for (let i = 0; i < channels; i++) words.writeUInt32LE(status, i * x.STRIDE + x.STATUS);
    board.load(words);
    assert.ok((await daemon.metric('sdimon_history_dropped_records_total')) > 0);
  });
  board.write(x.STATUS, x.LOCKED_720P50);
  await daemon.channel('in0', { format: { name: '720p50' } });
  await daemon.polls('rack1', 3);
  const stream = await daemon.stream('channel=in0');
  board.write(x.COUNTERS, x.counters({ crc: 7 }));
  await stream.next({ type: 'crc_errors', durable: false });

  injector.disk();
  const [gap] = await stored(daemon, 'type=gap', [{ detail: /lacks [1-9]\d* events/ }]);
  const intervals = async (query) => (await daemon.history('in0', query)).intervals;
  assertLike(await intervals(`from=${gap.first_time}&to=${gap.time}`), [{ state: 'unobserved' }]);
  await eventually(async () => assertLike((await intervals()).at(-1), { format: '720p50' }));
  await daemon.crash();
  await (await site.start()).channel('in0', { errors: { crc: 7 } });
});

/** Leaves counts, a label, protection and an alarm in the history. Returns the last event's id. */
async function live(daemon, board) {
  const body = { source: 'CAM 3', protected: true };
  const { status } = await daemon.request('PATCH', '/api/v1/channels/cam1', { body });
  assert.ok(status < 300, `${status}`);
  await daemon.channel('cam1', body);
  board.write(x.COUNTERS, x.counters({ crc: 7 }));
  await stored(daemon, 'type=crc_errors', [{ count: 7 }]);
  await settled(daemon);
  return (await daemon.events()).at(-1).id;
}
const REMEMBERED = { source: 'CAM 3', protected: true, errors: { crc: 7 } };

/** Checks that everyone is told, and that the new history works. Returns the old one's name. */
async function startedAnew(site, daemon, board) {
  await health(daemon, { status: 'ok', notices: [/^the history was damaged[^/]*$/] });
  const [name, ...others] = quarantined(site);
  assert.deepEqual(others, []);
  await logs(daemon, new RegExp(`set aside as ${name}`));
  await stored(daemon, 'type=gap', [{ detail: new RegExp(name) }]);
  await eventually(async () => {
    const { alarms } = await daemon.get('/api/v1/alarms');
    assert.ok(alarms.some(({ type }) => type === 'history_failing'));
    assertLike((await daemon.history('cam1')).intervals.at(-1), { state: 'locked' });
  });
  board.write(x.STATUS, 0);
  await stored(daemon, 'type=lock_lost&channel=cam1', [{}]);
  assert.equal(await site.sql('PRAGMA integrity_check'), 'ok');
  return name;
}

/** Too large to be checked at the start. */
const grow = (site) => site.sql('CREATE TABLE ballast AS SELECT zeroblob(33000000)');

async function cutShort(site) {
  await site.sql('CREATE TABLE ballast AS SELECT zeroblob(100000)');
  fs.truncateSync(site.path('history.db'), fs.statSync(site.path('history.db')).size - 3 * PAGE);
}

const FORGOTTEN = { source: null, protected: false, errors: { crc: 0 } };
const DAMAGE = [
  ['a spoilt page', (site) => spoil(site, 'events_by_type'), REMEMBERED],
  ['a lost header', (site) => overwrite(site, 0, Buffer.alloc(PAGE)), FORGOTTEN],
  ['its end cut off', cutShort, REMEMBERED],
  ['33 MB and spoilt alarms', (site) => grow(site).then(() => spoil(site, 'alarms')), REMEMBERED],
];

for (const [what, damage, channel] of DAMAGE) {
  test(`a history with ${what} is quarantined at the start, as it is`, async (t) => {
    const { site, board, start } = quickSite(t);
    const first = await start();
    const lastId = await live(first, board);
    await first.stop();
    await damage(site);
    const before = fs.readFileSync(site.path('history.db'));

    const daemon = await start();
    await daemon.channel('cam1', channel);
    const resumed = await daemon.stream(`last_event_id=${lastId}`);
    assertLike(await resumed.next(), { type: 'gap' });
    const { id } = await resumed.next({ type: 'daemon_started' });
    assert.ok(id > lastId && Number.isSafeInteger(id));
    await (await daemon.stream(`last_event_id=${id}`)).next({ type: 'gap', detail: /damaged/ });
    const name = await startedAnew(site, daemon, board);
    assert.ok(before.equals(fs.readFileSync(site.path(name))));
  });
}

test('after a crash the log is quarantined too, beside the file that a link names', async (t) => {
  const { site, board, start } = quickSite(t);
  fs.mkdirSync(site.path('disk'));
  fs.symlinkSync('disk/real.db', site.path('history.db'));
  await (await start()).stop();
  const root = await site.sql("SELECT rootpage FROM sqlite_schema WHERE name = 'trials'");
  const first = await start();
  await live(first, board);
  await first.crash();
  overwrite(site, (root - 1) * PAGE, Buffer.alloc(PAGE, 0xa5));

  await (await start()).channel('cam1', REMEMBERED);
  assert.ok(fs.lstatSync(site.path('history.db')).isSymbolicLink());
  const name = fs.readdirSync(site.path('disk')).find((one) => /corrupt-.*Z$/.test(one));
  const count = "SELECT count FROM events WHERE type = 'crc_errors'";
  assert.equal(await site.sql(count, `disk/${name}`), '7');
});

test('a damaged file that cannot be renamed stays in use, and is a problem', async (t) => {
  const { site, board, start } = quickSite(t);
  fs.symlinkSync('x'.repeat(240), site.path('history.db')); // no room for a longer name
  const daemon = await start();
  await settled(daemon);
  await spoil(site, 'sqlite_autoindex_commands_1');
  assertLike(await daemon.request('GET', '/api/v1/commands/0123456789abcdef'), { status: 503 });
  await health(daemon, { problems: [/damaged, and cannot be set aside/], notices: [] });
  board.write(x.STATUS, 0);
  await stored(daemon, 'type=lock_lost', [{}]);
  await daemon.stop();
  const again = await start();
  await health(again, { problems: [/set aside: File name too long/] });
  await again.stopFailing();
});

test('with a clock that stands in 1970, ids still rise and no file is overwritten', async (t) => {
  const { site, injector, start } = quickSite(t);
  await (await start()).stop();
  await site.sql('UPDATE runs SET reserved_id = 5e12');
  await spoil(site, 'events');
  const taken = Array.from(
    { length: 60 },
    (_, second) => `history.db.corrupt-19700101T0000${`${second}`.padStart(2, '0')}Z`,
  );
  for (const name of taken) site.write(name, 'earlier');
  injector.setClockAhead(-Math.floor(Date.now() / 1000));
  await stored(await start(), 'type=daemon_started', [{ id: 5e12 + 1 }]);
  assert.equal(quarantined(site).length, 61);
  for (const name of taken) assert.equal(fs.readFileSync(site.path(name), 'utf8'), 'earlier');
});

test('a damaged file that was no history of this version is refused, as it is', async (t) => {
  const { site, start } = quickSite(t);
  const spoilSchema = () => overwrite(site, 100, Buffer.alloc(100, 0xa5));
  const files = [
    () => site.write('history.db', 'text'.repeat(PAGE)),
    () => site.write('history.db', Buffer.alloc(PAGE)),
    () => site.write('history.db', Buffer.alloc(2 * PAGE + 1)),
    () => site.sql('CREATE TABLE playlist (clip)').then(spoilSchema),
    async () => {
      await (await start()).stop();
      await site.sql('PRAGMA user_version = 9999').then(spoilSchema);
    },
  ];
  for (const make of files) {
    await make();
    const before = fs.readFileSync(site.path('history.db'));
    assertLike(await site.sdimon(SERVE), { status: 1, stderr: /not a database|malformed/ });
    assert.ok(before.equals(fs.readFileSync(site.path('history.db'))));
    fs.rmSync(site.path('history.db'));
  }
  assert.deepEqual(quarantined(site), []);
});

test('damage that a commit meets loses no event, also after I/O errors', async (t) => {
  const { site, board, injector, start } = quickSite(t);
  const daemon = await start();
  await live(daemon, board);
  const stream = await daemon.stream();
  injector.disk({ writes: 'fail' });
  board.write(x.CAM2 + x.COUNTERS, x.counters({ crc: 1 }));
  await health(daemon, { status: 'failing' });
  injector.disk();
  await health(daemon, { status: 'ok' });

  await spoil(site, 'channels'); // so none can be carried over
  board.write(x.CAM2 + x.STATUS, 0);
  const lost = await stream.next({ type: 'lock_lost' });
  await stream.next({ type: 'gap' });
  await stored(daemon, 'type=lock_lost&channel=cam2', [{ id: lost.id }]);
  await startedAnew(site, daemon, board);
  await daemon.crash();
  await (await start()).channel('cam1', REMEMBERED);
});

test('damage that rolling up meets is quarantined', async (t) => {
  const { site, board, start } = quickSite(t);
  await (await start()).stop();
  await site.sql(
    'UPDATE channels SET rolled_ms = 0; UPDATE spans SET start_ms = start_ms - 600000',
  );
  await grow(site);
  await spoil(site, 'rollups');
  await startedAnew(site, await start(), board);
});

const FINDERS = [
  ['commands', '/api/v1/commands/0123456789abcdef', 'sqlite_autoindex_commands_1'],
  ['roll-ups', '/api/v1/channels/cam1/history?from=-30d&step=1d', 'rollups'],
];

for (const [what, path, table] of FINDERS) {
  test(`damage that a query of ${what} meets is quarantined, and can be recovered`, async (t) => {
    const { site, board, start } = quickSite(t);
    const first = await start();
    await live(first, board);
    await first.stop();
    const daemon = await start();
    await settled(daemon);
    await spoil(site, table);
    assertLike(await daemon.request('GET', path), { status: 503, body: { detail: /malformed/ } });
    const name = await startedAnew(site, daemon, board);
    await daemon.stop();
    const again = await start();
    await again.channel('cam1', REMEMBERED);
    await again.stop();

    // As docs/history.md has it.
    const dump = await site.sql('.dump', name);
    await site.sql(dump.replace(/^ROLLBACK;.*/m, 'COMMIT;'), 'recovered.db');
    await site.sql('PRAGMA application_id = 0x5344494D; PRAGMA user_version = 8', 'recovered.db');
    fs.renameSync(site.path('recovered.db'), site.path('history.db'));
    await stored(await start(), 'type=crc_errors', [{ count: 7 }]);
  });
}

for (const seconds of [3600, -3600]) {
  test(`a step of the clock by ${seconds} s invents no time and hurries no alarm`, async (t) => {
    const slow = '[alarm slow]\ntype = signal_lost\nchannel = cam2\nraise_after = 10m';
    const { site, board, injector, start } = quickSite(t, slow);
    board.write(x.CAM2 + x.STATUS, 0);
    const began = Date.now();
    const daemon = await start();
    const stream = await daemon.stream();
    board.write(x.COUNTERS, x.counters({ crc: 3 }));
    const before = await stream.next({ type: 'crc_errors' });

    injector.setClockAhead(seconds);
    await daemon.polls('rack1', 20);
    board.write(x.COUNTERS, x.counters({ crc: 7 }));
    const after = await stream.next({ type: 'crc_errors', count: 4 });
    board.write(x.STATUS, 0);
    await stream.next({ type: 'alarm_raised', alarm: 'signal_lost', channel: 'cam1' });
    const stepMs = Date.parse(after.time) - Date.parse(before.time);
    assert.ok(Math.abs(stepMs - seconds * 1000) <= Date.now() - began, `${stepMs}`);
    await stored(daemon, 'type=crc_errors', [{ id: after.id }, { id: before.id }]);
    assertLike(await daemon.get('/healthz'), { status: 'ok' });
    const { alarms } = await daemon.get('/api/v1/alarms');
    assert.ok(!alarms.some(({ channel }) => channel === 'cam2'));
    await daemon.stop();
    const ranMs = Date.now() - began;

    injector.setClockAhead(2 * 3600);
    const { totals } = await (await start()).history('cam1', 'from=-4h');
    assertLike(totals, { crc: 7, lock_losses: 1 });
    assert.ok(totals.state_ms.locked > 0 && totals.state_ms.locked <= ranMs);
    assert.equal(await site.sql('SELECT count(*) FROM spans WHERE end_ms < start_ms'), '0');
  });
}
