// A board's own measurements, flags and counters, from its registers to alarms and the history.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { FLAGS, SLIPS, TEMPERATURE, measuredSite } from '../support/generic.mjs';
import { assertLike } from '../support/like.mjs';
import { eventually } from '../support/wait.mjs';

const AT_ONCE =
  '[alarm all-at-once]\ntype = measurement, board_fault\nraise_after = 0s\nclear_after = 0s\n';
const limit = (id, keys) =>
  `[alarm ${id}]\ntype = measurement\nmeasurement = temperature\n${keys}\n`;
const HOT = limit('hot', 'above = 70\nhysteresis = 5');

/** Waits for these, oldest first. */
const alarms = (daemon, pattern, query = '') =>
  eventually(async () =>
    assertLike((await daemon.get(`/api/v1/alarms${query}`)).alarms.reverse(), pattern),
  );

async function heat(daemon, board, value) {
  board.write(TEMPERATURE, (value * 16) & 0xfff);
  await daemon.channel('cam1', { measurements: { temperature: { value } } });
}

describe('what only one board tells', { concurrency: true }, () => {
  test('a measurement is in the channel, the metrics, status and the history', async (t) => {
    const { site, board } = measuredSite(t);
    let daemon = await site.start();
    await daemon.channel('cam1', { measurements: { temperature: { value: 41.5, unit: 'C' } } });
    const series = 'sdimon_channel_measurement{channel="cam1",measurement="temperature",unit="C"}';
    assert.equal(await daemon.metric(series), 41.5);
    assertLike(await site.sdimon(['status', '--url', daemon.url]), {
      stdout: /temperature 41.5 C/,
    });
    await heat(daemon, board, -8.25);
    await daemon.polls('rack1', 2);
    await daemon.stop();

    site.edit(/\[channel cam1\]/, '[channel other]');
    daemon = await site.start();
    const path = '/api/v1/channels/cam1/measurements';
    const past = await daemon.get(`${path}?from=-10m`);
    assertLike(past, {
      removed: true,
      step: 60,
      measurements: [{ name: 'temperature', unit: 'C' }],
    });
    const known = (values) => values.filter((value) => value !== null);
    const [{ minimum, mean, maximum }] = past.measurements;
    assert.deepEqual([Math.min(...known(minimum)), Math.max(...known(maximum))], [-8.25, 41.5]);
    assert.equal(mean[0], null);
    assertLike(await daemon.request('GET', `${path}?step=90`), {
      status: 400,
      body: { detail: /whole minutes/ },
    });
    assertLike(await daemon.request('GET', `${path}?from=-30d&step=1m`), {
      status: 400,
      body: { detail: /2000/ },
    });
  });

  test('each limit is an alarm of its own, which ends only past its hysteresis', async (t) => {
    const { site, board } = measuredSite(
      t,
      AT_ONCE +
        HOT +
        limit('too-hot', 'above = 85\nseverity = critical') +
        limit('cold', 'below = -2,5'),
    );
    const daemon = await site.start();
    await heat(daemon, board, 90);
    await alarms(
      daemon,
      [
        { rule: 'too-hot', severity: 'critical', detail: 'temperature is 90 C, above 85' },
        { rule: 'hot', severity: 'warning', type: 'measurement' },
      ].reverse(),
    );
    assert.match(
      await daemon.get('/metrics'),
      /^sdimon_alarm\{type="measurement".*rule="hot"\} 1$/m,
    );
    await heat(daemon, board, 66);
    await alarms(daemon, [{ rule: 'hot' }]);
    await heat(daemon, board, -3);
    await alarms(daemon, [{ rule: 'cold', detail: 'temperature is -3 C, below -2.5' }]);
  });

  test('an alarm follows its limit through a restart and a reload, and ends with it', async (t) => {
    const { site, board } = measuredSite(t, AT_ONCE + HOT);
    let daemon = await site.start();
    await heat(daemon, board, 71);
    await alarms(daemon, [{ id: 1, rule: 'hot' }]);
    await daemon.stop();
    daemon = await site.start();
    await heat(daemon, board, 68);
    site.edit('[alarm hot]', `${limit('warm', 'above = 50')}[alarm hot]`);
    assert.match(await daemon.reload(), /reloaded/);
    await alarms(daemon, [
      { id: 1, rule: 'hot' },
      { id: 2, rule: 'warm' },
    ]);
    site.edit(HOT, '');
    await daemon.reload();
    await alarms(
      daemon,
      [
        { id: 1, cleared_because: 'rule_disabled' },
        { id: 2, cleared_at: null },
      ],
      '?include=unacknowledged',
    );
  });

  test('nothing is known of a board that is gone, and its alarm stays', async (t) => {
    const { site, board } = measuredSite(
      t,
      AT_ONCE + HOT + '[alarm device_unreachable]\nraise_after = 200ms\n',
    );
    const daemon = await site.start();
    await heat(daemon, board, 71);
    await alarms(daemon, [{ rule: 'hot' }]);
    board.load(Buffer.alloc(board.size, 0xff));
    await daemon.channel('cam1', {
      measurements: { temperature: { value: null } },
      flags: { fan_failed: null },
    });
    await alarms(daemon, [{ rule: 'hot' }, { type: 'device_unreachable' }]);
    assert.doesNotMatch(await daemon.get('/metrics'), /^sdimon_channel_(measurement|flag)\{/m);
  });

  test('a flag that is a fault has events and an alarm; another is only shown', async (t) => {
    const { site, board } = measuredSite(t, AT_ONCE);
    const daemon = await site.start();
    board.write(FLAGS, 2);
    await daemon.channel('cam1', { flags: { fan_failed: false, bypassed: true }, faults: [] });
    board.write(FLAGS, 3);
    await daemon.channel('cam1', {
      faults: [{ type: 'fan_failed', detail: 'the fan has stopped' }],
    });
    await alarms(daemon, [{ type: 'board_fault', detail: 'the fan has stopped' }]);
    assert.equal(await daemon.metric('sdimon_channel_flag{channel="cam1",flag="bypassed"}'), 1);
    board.write(FLAGS, 0);
    await alarms(daemon, []);
    await eventually(async () =>
      assertLike(await daemon.events('type=fault_started,fault_ended'), [
        { type: 'fault_started', fault: 'fan_failed' },
        { type: 'fault_ended', fault: 'fan_failed' },
      ]),
    );
  });

  test('a counter makes errors, and keeps its total by name', async (t) => {
    const { site, board } = measuredSite(t);
    let daemon = await site.start();
    board.write(SLIPS, 150);
    const counted = {
      counters: { fifo_slips: { total: 150, lower_bound: false } },
      errors: { board_errors: 150, errored_seconds: 1 },
    };
    await daemon.channel('cam1', counted);
    await alarms(daemon, [{ type: 'error_rate' }]);
    assertLike(await daemon.events('type=board_errors'), [{ count: 150, detail: 'fifo_slips' }]);
    assertLike((await daemon.history('cam1')).totals, { board_errors: 150 });

    site.edit('board.map', 'longer.map');
    site.write(
      'longer.map',
      measuredSite.map.replace('[counter', '[counter resets]\nfield = 0x20[7:0] wrap\n[counter'),
    );
    await daemon.reload();
    counted.counters.resets = { total: 0 };
    await daemon.channel('cam1', counted);
    await daemon.stop();
    daemon = await site.start();
    await daemon.channel('cam1', counted);
  });

  test('a limit that could never work is refused, with its line', async (t) => {
    const { site } = measuredSite(t);
    const mistakes = [
      [
        '[alarm hot]\ntype = measurement\nmeasurement = temprature\nabove = 70',
        /:\d+: .*Did you mean 'temperature'/,
      ],
      ['[alarm hot]\ntype = measurement', /needs a 'measurement', and 'above' or 'below'/],
      ['[alarm hot]\ntype = flapping\nabove = 3', /Only an alarm with type = measurement/],
      [limit('hot', 'above = 70 C'), /without its unit/],
      [limit('hot', 'above = nan'), /without its unit/],
      [limit('hot', 'above = 10\nbelow = 70'), /could never end/],
      [limit('hot', 'above = 10\nhysteresis = -1'), /negative/],
      [
        Array.from({ length: 33 }, (_, i) => limit(`l${i}`, 'above = 1')).join(''),
        /More than 32 .*cam1/,
      ],
    ];
    for (const [sections, message] of mistakes) {
      site.configure(measuredSite.sections + sections);
      const { status, stdout, stderr } = await site.sdimon(['config', 'check', 'sdimon.conf']);
      assert.equal(status, 1, sections);
      assert.match(stdout + stderr, message);
    }
  });
});
