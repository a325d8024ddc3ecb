// Targets, planned downtime, groups, days, pairs and outages in the reports.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as past from '../support/past.mjs';
import { seeded } from '../support/random.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const { SECOND, MINUTE, HOUR, DAY, END, iso } = past;
const { below, anyOf } = seeded();

/** Often on a whole minute or hour, where roll-ups meet. */
const anyTime = () => {
  const unit = anyOf([1, 1, MINUTE, HOUR]);
  return below(END / unit) * unit;
};
const DOWN = ['no_signal', 'acquiring', 'unknown_format'];
const KINDS = [...DOWN, ...DOWN, 'idle', 'maintenance', 'unreachable', 'unobserved', 'wrong'];
const RANDOM = Object.fromEntries(
  ['r1', 'r2'].map((id) => {
    const times = [...new Set([0, ...Array.from({ length: 70 }, anyTime)])].sort((a, b) => a - b);
    return [id, times.map((time) => [time, below(2) ? 'locked' : anyOf(KINDS)])];
  }),
);
const WINDOWS = Array.from({ length: 12 }, () => {
  const from = anyTime();
  const until = from + anyOf([MINUTE, 3 * HOUR, 30 * HOUR]);
  return { id: anyOf(['r1', 'r2']), from, until, late: below(2) };
});

const site = new Site();
after(() => site.close());
const daemon = await past.startWithPast(
  site,
  `[channel r{1..2}]\ndevice = rack1\nbase = 0x2000\nstride = 0x1000\ngroup = random
[pair random]\nmain = r1\nbackup = r2\n`,
  Object.entries(RANDOM).reduce((sql, [id, changes]) => sql + past.spans(id, changes), '') +
    WINDOWS.map((w) => past.downtime({ channel: w.id }, w.from, w.until, w.from + w.late)).join(''),
);

const PERIOD = `from=${iso(0)}&to=${iso(END)}`;
const THREE = `${PERIOD}&channel=main,backup,feed`;
const report = (name, query) => daemon.get(`/api/v1/reports/${name}?${query}`);
const sdimon = (...args) => site.sdimon(['report', '--url', daemon.url, ...args]);

test('a channel meets or misses its target, with planned downtime apart', async () => {
  const { channels, downtimes } = await report('availability', THREE);
  assertLike(channels, [
    {
      id: 'main',
      down_ms: 780_200,
      planned_down_ms: 540_000,
      after_the_fact_ms: 60_000,
      target_percent: 99.9,
      target_met: true,
      target_in_doubt: false,
      budget_ms: 258_660,
      budget_left_ms: 18_460,
      wrong_format_ms: HOUR,
      black_ms: null,
      frozen_ms: null,
    },
    { id: 'backup', planned_down_ms: 60_000, target_met: true, target_in_doubt: true },
    // Exactly on its target, and not black while nobody was watching.
    { id: 'feed', target_met: true, budget_left_ms: 0, black_ms: 40_000, frozen_ms: 20_000 },
  ]);
  assert.equal(channels[0].sla_percent.toFixed(6), '99.907137');
  assert.equal(channels[0].availability_percent.toFixed(6), '99.698997');
  assertLike(downtimes, [
    { group: 'studio', after_the_fact: false },
    { channel: 'main', after_the_fact: true },
  ]);
  assertLike(await report('availability', `from=${iso(0)}&to=${iso(DAY)}&channel=main,r1`), {
    channels: [
      { target_met: false, target_in_doubt: false, budget_ms: 85_860, budget_left_ms: -74_340 },
      { target_percent: null, target_met: null, budget_ms: null },
    ],
  });
  assertLike(await report('availability', 'from=2020-01-01&to=2020-02-01&channel=feed'), {
    channels: [{ target_percent: 99.99, target_met: null, sla_percent: null, black_ms: null }],
  });
});

test('a group has the sums of its channels', async () => {
  const studio = {
    group: 'studio',
    channels: 2,
    outages: 6,
    longest_outage_ms: 600_000,
    down_ms: 905_200,
    unknown_ms: HOUR,
    planned_down_ms: 600_000,
    target_percent: 99.9,
    target_met: true,
    target_in_doubt: true,
    budget_left_ms: 209_000,
    channels_missed: 0,
  };
  assertLike((await report('groups', PERIOD)).groups, [
    { group: 'random', target_met: null },
    { group: 'spare', channels: 1 },
    studio,
    { group: null, channels: 5, target_percent: null, black_ms: 40_000 },
  ]);
  assertLike((await report('groups', `from=${iso(0)}&to=${iso(DAY)}&group=STUDIO`)).groups, [
    { group: 'studio', target_met: false, channels_missed: 1 },
  ]);
});

test('days are those of the zone, and an outage counts where it began', async () => {
  assertLike((await report('days', `${THREE}&tz=Europe/London`)).days, [
    { date: '2024-03-30', outages: 4, planned_down_ms: 600_000, black_ms: 40_000, frozen_ms: 5000 },
    { date: '2024-03-31', to: iso(47 * HOUR), outages: 1, down_ms: 30_000, frozen_ms: 15_000 },
    { date: '2024-04-01', outages: 1, down_ms: 50_000, coverage_percent: 100 },
    { date: '2024-04-02', from: iso(71 * HOUR), to: iso(END), outages: 1, down_ms: 25_919 },
  ]);
});

test('a pair is down only while both legs are seen to be', async () => {
  assertLike((await report('pairs', THREE)).pairs, [
    {
      id: 'programme',
      outages: 2,
      longest_outage_ms: 120_000,
      down_ms: 125_000,
      cannot_tell_ms: 85_200,
      degraded_ms: 570_000,
      up_ms: END - 210_200,
      planned_down_ms: 60_000,
      after_the_fact_ms: 0,
      target_met: false,
    },
  ]);
  assertLike((await report('pairs', `${PERIOD}&group=spare`)).pairs, []);
});

test('an outage has its cause, source and notes', async () => {
  const { outages, next } = await report('outages', `${PERIOD}&group=studio`);
  assert.equal(next, null);
  assertLike(outages, [
    {
      channel: 'main',
      from: iso(2 * HOUR),
      duration_ms: 600_000,
      source: null,
      incident: null,
      planned_down_ms: 540_000,
      after_the_fact_ms: 60_000,
      notes: [{ kind: 'downtime', text: 'Router firmware' }, { text: 'It overran' }],
    },
    { channel: 'backup', planned_down_ms: 60_000, after_the_fact_ms: 0 },
    {
      channel: 'main',
      duration_ms: 100_200,
      cause: 'no_signal',
      ended_by: 'locked',
      source: 'CAM 3',
      incident: 7,
      incident_cause: 'router=A',
      notes: [
        { kind: 'acknowledgement', by: 'ops', text: 'On my way' },
        { kind: 'note', time: iso(10 * HOUR + 20 * MINUTE), text: '=BNC, reseated' },
      ],
    },
    { channel: 'backup', duration_ms: 5000, ended_by: 'unreachable', notes: [] },
    { channel: 'main', duration_ms: MINUTE },
    { channel: 'main', cause: 'unknown_format', began_before: false },
  ]);
  const inside = `from=${iso(10 * HOUR + SECOND)}&to=${iso(10 * HOUR + 3 * SECOND)}&channel=main`;
  assertLike((await report('outages', inside)).outages, [
    { duration_ms: 2000, began_before: true, ended_by: null, incident: 7 },
  ]);
});

/** The figures, worked out piece by piece. `judge` gets each random channel's kind and downtimes. */
function expected(from, to, judge) {
  const edges = [
    ...Object.values(RANDOM)
      .flat()
      .map(([time]) => time),
    from,
    to,
  ];
  edges.push(...WINDOWS.flatMap((w) => [w.from, w.until]));
  const times = [...new Set(edges)].filter((t) => t >= from && t <= to).sort((a, b) => a - b);
  const sums = { up_ms: 0, down_ms: 0, planned_down_ms: 0, after_the_fact_ms: 0, outages: [] };
  times.slice(0, -1).forEach((at, i) => {
    const legs = Object.entries(RANDOM).map(([id, changes]) => {
      const [, kind] = changes.findLast(([time]) => time <= at);
      const windows = WINDOWS.filter((w) => w.id === id && w.from <= at && at < w.until);
      return {
        up: kind === 'locked' || kind === 'wrong',
        down: DOWN.includes(kind),
        idle: kind === 'idle',
        planned: windows.length > 0,
        ahead: windows.some((w) => !w.late),
      };
    });
    const [{ up, down, planned, ahead }, ms] = [judge(legs), times[i + 1] - at];
    sums.up_ms += up ? ms : 0;
    if (!down) return;
    sums.down_ms += ms;
    sums.planned_down_ms += planned ? ms : 0;
    sums.after_the_fact_ms += planned && !ahead ? ms : 0;
    if (sums.outages.at(-1)?.to === iso(at)) sums.outages.at(-1).to = iso(at + ms);
    else sums.outages.push({ from: iso(at), to: iso(at + ms) });
  });
  return sums;
}

const asPair = ([a, b]) => ({
  up: a.up || b.up,
  down: (a.down && (b.down || b.idle)) || (b.down && a.idle),
  planned: a.planned && b.planned,
  ahead: a.ahead && b.ahead,
});
const counted = (sums) => ({ ...sums, outages: sums.outages.length });

test('on a random history, each report agrees with a plain count', async () => {
  for (let round = 0; round < 16; round++) {
    const [from, to] = round ? [anyTime(), anyTime()].sort((a, b) => a - b) : [0, END];
    const tz = anyOf(['UTC', 'Europe/London', 'Asia/Kolkata', 'America/St_Johns']);
    const query = `from=${iso(from)}&to=${iso(to)}&tz=${tz}`;
    const legs = [0, 1].map((leg) => expected(from, to, (both) => both[leg]));
    assertLike((await report('availability', `${query}&group=random`)).channels, legs.map(counted));

    assertLike((await report('pairs', `${query}&group=random`)).pairs, [
      {
        ...counted(expected(from, to, asPair)),
        degraded_ms: expected(from, to, ([a, b]) => ({ up: (a.up && b.down) || (b.up && a.down) }))
          .up_ms,
      },
    ]);

    const { days } = await report('days', `${query}&channel=r1`);
    for (const day of days) {
      const [start, end] = [day.from, day.to].map((time) => Date.parse(time) - past.START);
      const begun = legs[0].outages.filter((one) => one.from >= day.from && one.from < day.to);
      assertLike(day, { ...expected(start, end, ([leg]) => leg), outages: begun.length });
    }
    assert.deepEqual([days[0].from, days.at(-1).to], [iso(from), iso(to)]);

    const listed = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await report('outages', `${query}&group=random&limit=3&cursor=${cursor}`);
      listed.push(...page.outages);
      cursor = page.next;
    }
    const all = legs.flatMap(({ outages }, i) =>
      outages.map((o) => ({ ...o, channel: `r${i + 1}` })),
    );
    assertLike(
      listed,
      all.sort((a, b) => a.from.localeCompare(b.from)),
    );
  }
});

test('each table is CSV too, as are the events', async () => {
  const lines = async (path) => (await daemon.get(`/api/v1/${path}&format=csv`)).split('\r\n');
  for (const name of ['availability', 'groups', 'days', 'pairs', 'outages']) {
    const rows = (await report(name, PERIOD))[name === 'availability' ? 'channels' : name];
    const [heading, ...rest] = await lines(`reports/${name}?${PERIOD}`);
    const columns = heading.split(',').filter((column) => column in rows[0]);
    assert.deepEqual(columns, Object.keys(rows[0]));
    assert.equal(rest.length, rows.length + 1);
  }
  assert.equal(
    (await lines(`reports/outages?${PERIOD}&channel=main&tz=Europe/Paris`))[2],
    'main,main,2024-03-30T11:00:00.000+01:00,2024-03-30T11:01:40.200+01:00,100200,false,no_signal,' +
      'locked,CAM 3,7,router=A,0,0,"ops: On my way | ops: =BNC, reseated"',
  );
  assertLike(await lines('events?from=2024-03-30&to=2024-03-31&tz=Europe/Paris'), [
    /^id,time,channel,type,count,first_time,state,.*,by,detail$/,
    /^\d+,2024-03-30T13:00:00.000\+01:00,main,note,1,.*,ops,Too late to be about it$/,
    /,ops,"'=BNC, reseated"$/,
    '',
  ]);
  assert.equal((await lines('events?limit=1')).length, 3);
});

test('sdimon report prints all of it, or one table', async () => {
  const month = ['--month', '2024-03', '--tz', 'Europe/London'];
  const { status, stdout } = await sdimon(...month, '--group', 'studio');
  assert.equal(status, 0);
  for (const line of [
    /^2024-03-01T00:00:00.000\+00:00 to 2024-04-01T00:00:00.000\+01:00 \(Europe\/London\)$/m,
    /^studio +99\.\d{4}% .* 99\.9% met, as far as seen/m,
    /^programme .* 99\.999% MISSED +-1m03s/m,
    /^main +99\.5684% +6\.3257% +3 +12m10s +9m00s +1m00s +99\.8872% +99\.9% MISSED +-21\.54s +1h00m00s +- +-$/m,
    /main +- +after the fact +ops +It overran$/m,
    /^2024-03-31 +99\.9818% /m,
    /main +1m40s +no_signal +locked +CAM 3 .* router=A \| ops: On my way/,
  ])
    assert.match(stdout, line);
  assertLike(JSON.parse((await sdimon(...month, '--json', '--channel', 'feed')).stdout), {
    to: '2024-03-31T23:00:00.000Z',
    channels: [{ id: 'feed' }],
    pairs: [],
    days: Array(31).fill({ outages: 0 }),
    outages: [],
  });
  assertLike(await sdimon('pairs', '--csv', ...month), {
    stdout: /^id,name,main,.*\r\nprogramme,/,
  });
  assertLike(await sdimon('events', '--csv', ...month), { stdout: /,Too late to be about it\r\n/ });
  const now = new Date();
  const first = (back) => new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - back, 1));
  assertLike(JSON.parse((await sdimon('days', '--json', '--month', 'last')).stdout), {
    from: first(1).toISOString(),
    to: first(0).toISOString(),
  });
});

test('a mistake is named', async () => {
  for (const [path, detail] of [
    ['reports/days?from=2020-01-01&to=2024-01-01', /over 1100 days/],
    ['reports/outages?cursor=17', /'cursor' is '17'/],
    ['reports/groups?channel=main', /'channel'/],
    ['events?format=csv&after=1', /takes no 'include' or 'after'/],
    ['events?format=csv&tz=Mars/Olympus', /not a zone/],
  ])
    assertLike(await daemon.request('GET', `/api/v1/${path}`), { status: 400, body: { detail } });
  for (const [args, status, stderr] of [
    [['--month', '2024-13'], 2, /Write it like 2026-03/],
    [['--month', 'last', '--to', 'now'], 2, /either --month/],
    [['weeks'], 2, /no table 'weeks'/],
    [['--csv', '--group', 'news'], 1, /No channel is in a group 'news'/],
  ])
    assertLike(await sdimon(...args), { status, stdout: '', stderr });
  for (const target of ['0.999', '100.1%', '99.9999999', '-5', 'five nines', '4294967395']) {
    site.write(
      'bad.conf',
      `[device d]\nbus = generator:PAL\n[channel c]\ndevice = d\ntarget = ${target}`,
    );
    const { stdout, stderr } = await site.sdimon(['config', 'check', 'bad.conf']);
    assert.match(stdout + stderr, /:5: error: .* is not a usable 'target'/);
  }
});

test('live: a frozen picture ends with its cause, and a downtime can be entered late', async (t) => {
  const live = new Site(t);
  const board = live.board('rack1.bin');
  live.write(
    'board.map',
    '[map]\ncore = generic\n[signals]\nlocked = 0x00[0]\nblack = 0x00[1]\nfrozen = 0x00[2]\n',
  );
  board.write(0, 0b101);
  live.configure(`${tokenSection('ops', 'operate', 'key')}
[device rack1]\nbus = mmap:rack1.bin\nmap = board.map\n[channel cam1]\ndevice = rack1
[alarm freeze]\nraise_after = 50ms\nclear_after = 400ms\n[alarm black]\nenabled = no\n`);
  const from = new Date().toISOString();
  const running = Object.assign(await live.start(), { token: 'key' });
  const freezeIs = (type) =>
    eventually(async () =>
      assertLike((await running.events(`type=${type}`))[0], { alarm: 'freeze' }),
    );
  await freezeIs('alarm_raised');
  board.write(0, 0b001);
  const cleared = await freezeIs('alarm_cleared');
  board.write(0, 0);
  await running.channel('cam1', { state: 'no_signal' });
  const until = new Date(Date.now() + HOUR).toISOString();
  assertLike(await running.post('/api/v1/downtimes', { channel: 'cam1', from, until }), {
    status: 201,
  });
  const row = await eventually(async () => {
    const [found] = (await running.get(`/api/v1/reports/availability?from=${from}`)).channels;
    assert.ok(found.planned_down_ms > 0);
    return found;
  });
  assertLike(row, { after_the_fact_ms: row.down_ms, sla_percent: 100, black_ms: null });
  const [{ began_at }] = (await running.get('/api/v1/incidents')).incidents.slice(-1);
  assert.ok(row.frozen_ms >= 45, `${row.frozen_ms}`);
  assert.ok(row.frozen_ms <= Date.parse(cleared.time) - Date.parse(began_at) - 390);
});
