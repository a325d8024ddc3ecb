// A history that an earlier release wrote opens whole.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { inRepository } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const SERVE = ['serve', '--config', 'sdimon.conf', '--listen', '127.0.0.1:0'];

const FORMATS = [
  {
    channel: { errors: { errored_seconds: 1, last_error_at: '2026-12-25T04:09:05.173Z' } },
    report: { down_ms: 90, disarmed_ms: 21, maintenance_ms: 0 },
  },
  {
    channel: {
      protected: true,
      errors: { errored_seconds: 2, last_error_at: '2026-12-25T05:01:22.552Z' },
    },
    report: { down_ms: 389, maintenance_ms: 309 },
  },
  {
    channel: { protected: true, source: 'CAM 3', errors: { errored_seconds: 2 } },
    report: { down_ms: 399, maintenance_ms: 307 },
  },
  // These share their records, which each later format only migrates.
  ...Array(5).fill({
    channel: { protected: true, source: 'CAM 3', errors: { errored_seconds: 2 } },
    report: { down_ms: 390, maintenance_ms: 320 },
  }),
];

async function siteInFormat(t, format) {
  const site = new Site(t);
  site.configure('[device rack1]\nbus = sim\nmap = amd-uhd-sdi\n[channel cam1]\ndevice = rack1\n');
  await site.sql(fs.readFileSync(inRepository(`tests/data/history-format-${format}.sql`), 'utf8'));
  return site;
}

for (const [index, expected] of FORMATS.entries()) {
  test(`format ${index + 1} keeps its totals, events, spans and commands`, async (t) => {
    const site = await siteInFormat(t, index + 1);
    const id = await site.sql('SELECT command_id FROM commands');
    const stored = (await site.sql('SELECT type FROM events ORDER BY id')).split('\n');
    const [from, to] = (await site.sql('SELECT min(start_ms), max(end_ms) FROM spans'))
      .split('|')
      .map((ms) => new Date(Number(ms)).toISOString());

    const daemon = await site.start();
    const { errors } = await daemon.channel('cam1', expected.channel);
    assertLike(errors, { crc: 25, lock_losses: 1 });
    assert.ok(errors.lower_bound.includes('lock_losses'));
    const events = (await daemon.events()).slice(0, stored.length);
    assert.deepEqual(
      events.map((event) => event.type),
      stored,
    );
    assertLike(await daemon.events(`type=crc_errors&from=${from}&to=${to}`), [{ count: 25 }]);
    const command = { rates: ['HD', '12G'], by: 'ops', status: 'succeeded' };
    assertLike(await daemon.get(`/api/v1/commands/${id}`), command);
    assertLike(
      events.find((event) => event.type === 'command'),
      command,
    );
    const history = await daemon.history('cam1', `from=${from}&to=${to}`);
    assertLike(history.totals, { crc: 25, lock_losses: 1 });
    assertLike(history.intervals[0], { state: 'locked', format: '1080i50', maintenance: false });
    const report = await daemon.get(`/api/v1/reports/availability?from=${from}&to=${to}`);
    assertLike(report.channels, [{ ...expected.report, outages: 1, crc: 25 }]);
    assert.equal(await site.sql('PRAGMA user_version'), `${FORMATS.length}`, 'a fixture is due');
  });
}

test('an older history is rolled up, and its spans that overlap hide no outage', async (t) => {
  const site = await siteInFormat(t, 2);
  await site.sql(`DELETE FROM spans; INSERT INTO spans (channel, start_ms, end_ms, merged, state)
    VALUES (1, 1.7e12, 1.7e12 + 7200000, 0, 'locked'), (1, 1.7e12 + 5000, 1.7e12 + 8000, 0, 'no_signal')`);
  const daemon = await site.start();
  const rolled = 'SELECT locked_ms, no_signal_ms FROM rollups WHERE period_s = 86400 LIMIT 1';
  await eventually(async () => assert.equal(await site.sql(rolled), '6397000|3000'));
  const wall = await daemon.get('/api/v1/channels?at=1700000009');
  assertLike(wall.channels, [{ state: 'locked' }]);
});

test('packets that were lost before format 4 become errored seconds, also once rolled up', async (t) => {
  const site = await siteInFormat(t, 3);
  await site.sql(`DELETE FROM spans; DELETE FROM errored_seconds; DELETE FROM rollups;
    UPDATE channels SET rolled_ms = 1.7e12 + 7180000;
    INSERT INTO spans (channel, start_ms, end_ms, merged, state) VALUES (1, 1.7e12, 1.7e12 + 7200000, 0, 'locked');
    INSERT INTO errored_seconds VALUES (1, 1.7e9 + 600, 1.7e12 + 600900, 4, 0, 0, 0, 0);
    INSERT INTO totals VALUES (1, 'packets_lost', 34876, 0);
    INSERT INTO events (channel, type, time_ms, first_ms, count, between_polls, maintenance)
    SELECT 1, 'packets_lost', 1.7e12 + column1, 1.7e12 + column1, column2, 0, column3
    FROM (VALUES (600100, 34000, 0), (900100, 800, 0), (900700, 76, 0), (950000, 9, 1))`);
  const daemon = await site.start();
  await daemon.channel('cam1', { errors: { errored_seconds: 3 } });
  const rolled = 'SELECT sum(packets_lost) FROM rollups WHERE period_s = 3600';
  await eventually(async () => assert.equal(await site.sql(rolled), '34876'));
  const { channels } = await daemon.get(
    '/api/v1/reports/availability?from=1699990000&to=1700010000',
  );
  assertLike(channels, [{ packets_lost: 34876, crc: 4, errored_seconds: 2 }]);
});

test('a migration that fails part-way changes nothing', async (t) => {
  const site = await siteInFormat(t, 1);
  await site.sql('CREATE TABLE silences (in_the_way)');
  const dump = () => site.sql('PRAGMA user_version;\n.dump');
  const before = await dump();
  assertLike(await site.sdimon(SERVE), { status: 1, stderr: /silences already exists/ });
  assert.equal(await dump(), before);
});
