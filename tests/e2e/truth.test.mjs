// What must not pass for good news, or be put down to the wrong thing.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { notifier } from '../support/notifying.mjs';
import { httpReceiver } from '../support/receivers.mjs';
import { tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const QUICK = `${tokenSection('ops', 'control', 'key')}[alarm quick]\ntype = all
raise_after = 0s\nclear_after = 0s\n[alarm noise]\ntype = poll_overrun, flapping\nenabled = no\n`;
const LOOPBACK = 0x2;

const start = async (site) =>
  Object.assign(await site.start({ env: { no_proxy: '*' } }), { token: 'key' });

async function patch(daemon, id, body) {
  assertLike(await daemon.request('PATCH', `/api/v1/channels/${id}`, { body }), { status: 200 });
}

const alarms = (daemon, pattern) =>
  eventually(async () => assertLike((await daemon.get('/api/v1/alarms')).alarms, pattern));

const report = async (daemon, query) =>
  (await daemon.get(`/api/v1/reports/availability?${query}`)).channels;

/** A time after all that has happened so far, and before all that follows. */
async function moment(daemon) {
  await daemon.polls('rack1', 2);
  const time = new Date().toISOString();
  await daemon.polls('rack1', 2);
  return time;
}

/** Channels that have all failed, as one incident of which a webhook has been told. */
async function failedSite(t, count) {
  const hook = await httpReceiver(t);
  const { site, board } = x.crowdedSite(t, count);
  site.edit(/$/, QUICK + notifier('hook', 'webhook', hook.url));
  const good = board.contents();
  board.load();
  const daemon = await start(site);
  let seen = 0;
  const told = (pattern) =>
    eventually(() => assertLike(hook.bodies()[seen], pattern)).then((body) => (seen++, body));
  await told({ event: 'raised', alarms: Array(count).fill({ cleared_because: null }) });
  return { site, board, good, daemon, told };
}

describe('no false green', { concurrency: 4 }, () => {
  test('a loopback is an alarm and maintenance time, and ends no outage', async (t) => {
    const { site, board } = x.xilinxSite(t, { map: 'loopback = 0x0C[1]\n', more: QUICK });
    const daemon = await start(site);
    await alarms(daemon, [{ type: 'signal_lost', channel: 'cam2' }]);
    board.write(x.CAM2 + x.CONTROL, LOOPBACK);
    await alarms(daemon, [{ type: 'test_mode', detail: /loop/ }, { type: 'signal_lost' }]);
    board.write(x.CAM2 + x.STATUS, x.LOCKED_1080I50);
    await daemon.channel('cam2', { state: 'locked', faults: [{ type: 'loopback' }] });
    const from = await moment(daemon);
    await daemon.polls('rack1', 60);
    const to = await moment(daemon);
    await alarms(daemon, [{ type: 'test_mode' }, { type: 'signal_lost' }]);

    const period = `from=${from}&to=${to}`;
    const maintenance_ms = Date.parse(to) - Date.parse(from);
    assertLike(await report(daemon, period), [
      { id: 'cam2', up_ms: 0, maintenance_ms, availability_percent: null },
      { id: 'cam1', up_ms: maintenance_ms },
    ]);
    assertLike(await daemon.get(`/api/v1/timeline?channel=cam2&${period}`), {
      channels: [{ states: /^m+$/ }],
    });
    assertLike(await daemon.get(`/api/v1/channels?at=${to}`), {
      channels: [{ test_mode: 'loopback' }, { test_mode: null }],
    });
    assertLike((await daemon.history('cam2', period)).intervals, [{ test_mode: 'loopback' }]);

    board.write(x.CAM2 + x.CONTROL, 0);
    await alarms(daemon, []);
  });

  test('when 15 of 16 are back, the message names the one that is not', async (t) => {
    const { board, good, told } = await failedSite(t, 16);
    board.load(Buffer.from(good).fill(0, 7 * x.STRIDE, 8 * x.STRIDE));
    await told({
      event: 'cleared',
      summary: /\] Partly recovered: Signal lost, 15 alarms .*; still active: in7$/,
      alarms: Array(15).fill({ cleared_because: 'recovered' }),
      still_active: [{ channel: 'in7' }],
      still_active_count: 1,
    });
    board.load(good);
    await told({
      summary: /\] Cleared: Signal lost on in7/,
      still_active: [],
      still_active_count: 0,
    });
  });

  test('a failed channel that is disarmed, excused or removed has not recovered', async (t) => {
    const { site, daemon, told } = await failedSite(t, 5);
    const ends = async (channel, cleared_because) => {
      const { summary } = await told({ event: 'cleared', alarms: [{ channel, cleared_because }] });
      assert.match(summary, /not recovered: Signal lost/);
      assert.doesNotMatch(summary, /cleared/i);
    };
    await patch(daemon, 'in0', { watch: 'off' });
    await ends('in0', 'disarmed');
    await patch(daemon, 'in1', { watch: 'optional' });
    await ends('in1', 'optional');
    site.edit(/\[channel in2\][^[]*/, '');
    await daemon.reload();
    await ends('in2', 'removed');
    site.edit(/$/, '[alarm not]\ntype = signal_lost\nchannel = in3\nenabled = no\n');
    await daemon.reload();
    await ends('in3', 'rule_disabled');
    await daemon.stop();
    site.edit(/\[channel in4\][^[]*/, '');
    const again = await start(site);
    await ends('in4', 'removed');

    const reasons = ['disarmed', 'optional', 'removed', 'rule_disabled', 'removed'].map(
      (cleared_because) => ({ cleared_because }),
    );
    assertLike(await again.events('type=alarm_cleared'), reasons);
    assertLike(await again.get('/api/v1/incidents'), { incidents: [{ alarms: reasons }] });
  });

  test('an outage is put down to the source that it had', async (t) => {
    const hook = await httpReceiver(t);
    const { site, board } = x.xilinxSite(t, {
      more: QUICK + notifier('hook', 'webhook', hook.url),
    });
    board.write(x.CAM2 + x.STATUS, x.LOCKED_1080I50);
    const daemon = await start(site);
    await patch(daemon, 'cam1', { source: '=CAM 3' });
    const from = await moment(daemon);
    board.write(x.STATUS, 0);
    await alarms(daemon, [{ source: '=CAM 3' }]);
    await eventually(() =>
      assertLike(hook.bodies(), [
        { summary: /on cam1 \(=CAM 3\)/, alarms: [{ source: '=CAM 3' }] },
      ]),
    );
    await patch(daemon, 'cam1', { source: 'VT 1' });
    await moment(daemon);
    board.write(x.STATUS, x.LOCKED_1080I50);
    await alarms(daemon, []);
    const calm = await moment(daemon);

    const [row] = assertLike(await report(daemon, `channel=cam1&from=${from}`), [
      {
        source: '=CAM 3',
        outages: 1,
        sources: [
          { source: '=CAM 3', outages: 1 },
          { source: 'VT 1', outages: 0 },
        ],
      },
    ]);
    assert.equal(row.sources[0].down_ms + row.sources[1].down_ms, row.down_ms);
    assert.match(
      await daemon.get(`/api/v1/reports/availability?channel=cam1&from=${from}&format=csv`),
      /,'=CAM 3: outages=1 down_ms=\d+ errored_seconds=1 \| VT 1: outages=0 /,
    );
    assertLike(await report(daemon, `channel=cam1&from=${calm}`), [{ source: 'VT 1', outages: 0 }]);
    board.write(x.STATUS, 0);
    await alarms(daemon, [{ source: 'VT 1' }]);
    assertLike(await report(daemon, `channel=cam1&from=${from}`), [{ source: null, outages: 2 }]);

    await site.sql(`INSERT INTO sources SELECT NULL, key, ${Date.parse(from)} + value % 9 + 1, value
      FROM channels, generate_series(1, 2049) WHERE id = 'cam1'`);
    assertLike(await report(daemon, `channel=cam1&from=${from}`), [
      { source: null, sources: null },
    ]);
  });

  test('a removed channel keeps its past', async (t) => {
    const { site, board } = x.xilinxSite(t, { more: `name = Camera 1\n${QUICK}` });
    const first = await start(site);
    assertLike(await first.post('/api/v1/channels/cam1/notes', { text: 'BNC' }), { status: 201 });
    board.write(x.STATUS, 0);
    await first.channel('cam1', { state: 'no_signal' });
    const period = `from=${new Date(Date.now() - 60000).toISOString()}&to=${await moment(first)}`;
    const [row] = await report(first, `channel=cam1&${period}`);
    const history = await first.history('cam1', period);
    assertLike(row, { name: 'Camera 1', outages: 1, crc: 0, edh: null, removed: false });
    await first.stop();
    site.edit(/\[channel cam1\][^[]*/, '');

    const daemon = await start(site);
    assert.deepEqual(await report(daemon, `channel=cam1&${period}`), [{ ...row, removed: true }]);
    assert.deepEqual(await daemon.history('cam1', period), { ...history, removed: true });
    assertLike(await daemon.get('/api/v1/channels/cam1/notes'), { notes: [{ text: 'BNC' }] });
    assertLike(await daemon.get(`/api/v1/timeline?channel=cam1,cam2,cam1&${period}`), {
      channels: [
        { id: 'cam2', removed: false },
        { id: 'cam1', removed: true, states: /n$/ },
      ],
    });
    assertLike(await report(daemon, period), [{ id: 'cam2' }]);
    for (const path of ['channels/cam1', 'channels/cam3/history', 'timeline?channel=cam1,cam3'])
      assertLike(await daemon.request('GET', `/api/v1/${path}`), {
        status: 404,
        body: { detail: /Did you mean 'cam2'/ },
      });
    const many = Array.from({ length: 65 }, (_, i) => `gone${i}`);
    assertLike(await daemon.request('GET', `/api/v1/timeline?channel=${many}`), { status: 400 });
  });

  test('a stored name that this release does not know is not taken for another', async (t) => {
    const { site, board } = x.xilinxSite(t, { more: QUICK });
    board.write(x.CAM2 + x.STATUS, x.LOCKED_1080I50);
    await (await start(site)).stop();
    const now = Date.now();
    await site.sql(`DELETE FROM events;
      INSERT INTO events (id, time_ms, first_ms, count, between_polls, channel, type, fault, alarm_id,
        incident, alarm_type, severity, command_id, command, status) VALUES
      (1, ${now}, ${now}, 1, 0, 1, 'audio_lost', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
      (2, ${now}, ${now}, 1, 0, 1, 'fault_started', 'too_hot', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
      (3, ${now}, ${now}, 1, 0, 1, 'alarm_raised', NULL, 1, 1, 'silence', 'major', NULL, NULL, NULL),
      (4, ${now}, ${now}, 1, 0, 1, 'command', NULL, NULL, NULL, NULL, NULL, 'a', 'mute', 'paused');
      INSERT INTO commands (command_id, channel, created_ms, command, status, actor)
        VALUES ('0123456789abcdef', 1, ${now}, 'mute', 'paused', 'ops');
      INSERT INTO alarms (id, incident, type, severity, channel, device, began_ms, raised_ms)
        VALUES (1, 1, 'silence', 'major', 'cam2', 'rack1', ${now}, ${now})`);

    const daemon = await start(site);
    // Such names are not among those of openapi.json, to which daemon.get() holds an answer.
    const get = async (path) => (await fetch(`${daemon.url}/api/v1/${path}`)).json();
    assertLike((await get('events?cursor=5')).events, [
      { type: 'command', command: 'mute', status: 'paused' },
      { type: 'alarm_raised', alarm: 'silence', severity: 'critical' },
      { type: 'fault_started', fault: 'too_hot' },
      { type: 'audio_lost' },
    ]);
    assertLike(await get('commands/0123456789abcdef'), { type: 'mute', status: 'failed' });
    assertLike(await get('incidents/1'), { type: 'silence', alarms: [{ cleared_at: null }] });
    await alarms(daemon, []);
    board.write(x.CAM2 + x.STATUS, 0);
    await alarms(daemon, [{ id: 2, type: 'signal_lost' }]);
  });

  test('1,023 silences each hold, and leave the last channel watched', async (t) => {
    const failed = 1023;
    const { site, board } = x.crowdedSite(t, failed + 1);
    site.edit(/$/, QUICK);
    board.load(board.contents().fill(0, x.STRIDE));
    const daemon = await start(site);
    await alarms(daemon, Array(failed).fill({ silenced: false }));
    for (let i = 1; i <= failed; i++) {
      const body = { channel: `in${i}`, duration: '1h' };
      assertLike(await daemon.post('/api/v1/silences', body), { status: 201 });
      if (i % 128 === 1) board.write(x.COUNTERS, x.counters({ losses: Math.ceil(i / 128) }));
    }
    await daemon.channel('in0', { errors: { lock_losses: 8 } });
    await alarms(daemon, Array(failed).fill({ silenced: true }));
  });
});
