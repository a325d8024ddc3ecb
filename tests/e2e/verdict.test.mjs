// The verdict on a channel is the same now, at that moment later, and in the timeline.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const iso = (time) => new Date(time).toISOString();

/** Waits for this live verdict on cam1, and returns a moment that had it. */
async function momentOf(daemon, verdict) {
  await daemon.channel('cam1', { verdict });
  await daemon.polls('rack1', 3);
  const at = Date.now();
  await daemon.polls('rack1', 3);
  const live = (await daemon.get('/api/v1/channels/cam1')).verdict;
  assertLike(live, verdict);
  return { at, verdict: live };
}

async function assertRecalled(daemon, { at, verdict }) {
  const { channels } = await daemon.get(`/api/v1/channels?at=${iso(at)}`);
  assert.deepEqual(channels.find(({ id }) => id === 'cam1').verdict, verdict);
  const period = `from=${iso(at)}&to=${iso(at + 1)}`;
  const timeline = await daemon.get(`/api/v1/timeline?channel=cam1&${period}`);
  assert.equal(timeline.verdict_legend[timeline.channels[0].verdicts], verdict.level);
  assert.equal((await daemon.history('cam1', period)).totals.verdict, verdict.level);
}

describe('one verdict', { concurrency: true }, () => {
  test('each holds for its moment, whatever is expected later', async (t) => {
    const rule = '[alarm error_rate]\nseverity = critical\n[alarm unexpected_format]\nenabled = no';
    const { site, board } = x.xilinxSite(t, { more: `expect = 1080i50\n${rule}` });
    let daemon = await site.start();
    const steps = [
      [x.STATUS, x.LOCKED_1080I50, 'ok', 'locked'],
      [x.STATUS, x.LOCKED_720P50, 'critical', 'unexpected_format'],
      [x.STATUS, 0, 'critical', 'no_signal'],
      [x.STATUS, x.LOCKED_1080I50, 'warning', 'format_changed'],
      [x.COUNTERS, x.counters({ crc: 5 }), 'warning', 'crc_errors'],
      [x.COUNTERS, x.counters({ crc: 500 }), 'critical', 'alarm'],
    ];
    const moments = [];
    for (const [register, word, level, cause] of steps) {
      board.write(register, word);
      moments.push(await momentOf(daemon, { level, cause }));
    }
    await daemon.stop();
    const stopped = { level: 'unobserved', cause: 'unobserved', alarm_id: null };
    moments.push({ at: Date.now(), verdict: stopped });
    site.edit('expect = 1080i50', 'expect = 720p50');
    daemon = await site.start();
    for (const moment of moments) await assertRecalled(daemon, moment);
    const year = await daemon.get('/api/v1/timeline?channel=cam1&from=-365d');
    assert.match(year.channels[0].verdicts, /^u+w?cw?$/);
  });

  test('an error is a warning for ten seconds, and the stream tells of both ends', async (t) => {
    const { site, board } = x.xilinxSite(t);
    const daemon = await site.start();
    const [live, plain] = [await daemon.stream('channel=cam1&include=live'), await daemon.stream()];
    board.write(x.COUNTERS, x.counters({ crc: 1 }));
    const { time } = await plain.next({ type: 'crc_errors' });
    await eventually(() =>
      assertLike(
        live.named.filter(({ name }) => name === 'verdict'),
        [
          { channel: 'cam1', verdict: { level: 'warning', cause: 'crc_errors' } },
          { channel: 'cam1', verdict: { level: 'ok' } },
        ],
      ),
    );
    assert.deepEqual(plain.named, []);
    const second = Date.parse(time) - (Date.parse(time) % 1000);
    const warning = { level: 'warning', cause: 'crc_errors', alarm_id: null };
    await assertRecalled(daemon, { at: second + 9999, verdict: warning });
    await daemon.polls('rack1', 2);
    await assertRecalled(daemon, {
      at: second + 10000,
      verdict: { ...warning, level: 'ok', cause: 'locked' },
    });
  });

  test('a freeze is an event, and a gap among a channel’s events', async (t) => {
    const { site } = x.xilinxSite(t);
    const daemon = await site.start();
    const stream = await daemon.stream();
    const frozen = Date.now();
    daemon.program.child.kill('SIGSTOP');
    await eventually(() => assert.ok(Date.now() > frozen + 1200));
    daemon.program.child.kill('SIGCONT');
    const resumed = await stream.next({ type: 'polls_resumed', detail: 'device rack1' });
    const { unobserved } = await daemon.get('/api/v1/events?channel=cam1&include=unobserved');
    assertLike(unobserved, [{ to: resumed.time }]);
    assert.ok(Math.abs(Date.parse(unobserved[0].from) - Date.parse(resumed.first_time)) <= 2);
    assertLike(await daemon.request('GET', '/api/v1/events?include=unobserved'), { status: 400 });
  });

  test('a removed channel is listed only on request, and only for its time', async (t) => {
    const { site } = x.xilinxSite(t);
    const daemon = await site.start();
    site.edit(/\[channel cam1\].*/s, '');
    await daemon.reload();
    await daemon.polls('rack1', 2);
    const since = iso(Date.now());
    await daemon.polls('rack1', 2);
    for (const route of ['reports/availability', 'timeline']) {
      const listed = async (query) =>
        (await daemon.get(`/api/v1/${route}?${query}`)).channels.map(({ id, removed }) => [
          id,
          removed,
        ]);
      assert.deepEqual(await listed(''), [['cam2', false]]);
      assert.deepEqual(await listed('include=removed'), [
        ['cam2', false],
        ['cam1', true],
      ]);
      assert.deepEqual(await listed(`include=removed&from=${since}`), [['cam2', false]]);
    }
  });
});
