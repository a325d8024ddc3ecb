// Schedules and planned downtime, through the API and the command line.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { boardSite, notifier } from '../support/notifying.mjs';
import { seeded } from '../support/random.mjs';
import { arrives, httpReceiver } from '../support/receivers.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const iso = (ms) => new Date(ms).toISOString();
const alarms = (daemon, pattern) =>
  arrives(async () => (await daemon.get('/api/v1/alarms')).alarms, pattern);

async function windows(daemon, id, from, to) {
  const answer = await daemon.get(`/api/v1/schedules/${id}/windows?from=${from}&to=${to}`);
  return answer.windows;
}

/** The clocks of a zone, by the rules that Node carries itself. */
function clocks(timeZone) {
  const parts = { weekday: 'short', hour: '2-digit', minute: '2-digit', second: '2-digit' };
  const { format } = new Intl.DateTimeFormat('en-GB', { timeZone, hourCycle: 'h23', ...parts });
  return (ms) => format(ms).replace(',', '');
}

// London's clocks change at 01:00 UTC on 2027-03-28 and 2027-10-31. Each case is a schedule, the
// period that is asked for, and the windows in UTC.
const CASES = [
  ['Mon-Fri 18:00-23:30', '03-26/03-30', '03-26T18:00/03-26T23:30 03-29T17:00/03-29T22:30'],
  ['Sat 22:00-06:00', '03-27/03-29', '03-27T22:00/03-28T05:00'],
  ['Sat 22:00-06:00', '10-30/11-01', '10-30T21:00/10-31T06:00'],
  ['Sat 22:00-06:00', '10-31/11-01', '10-30T21:00/10-31T06:00'],
  ['Sun 01:30-03:00', '03-28/03-29', '03-28T01:30/03-28T02:00'],
  ['Sun 01:30-02:15', '03-28/03-29', '03-28T01:30/03-28T02:15'],
  ['Sun 01:30-03:00', '10-30/11-01', '10-31T00:30/10-31T03:00'],
  ['Sun 00:00-24:00', '10-30/11-02', '10-30T23:00/11-01T00:00'],
  ['Fri-Mon 0:00-24:00', '01-09/01-10', '01-08T00:00/01-12T00:00'],
  [
    'Sat 10:00-11:00\nwhen = Sun 12:00-13:00',
    '01-09/01-11',
    '01-09T10:00/01-09T11:00 01-10T12:00/01-10T13:00',
  ],
  ['Sun 06:00-06:00', '01-10/01-11', '01-10T06:00/01-11T06:00'],
  [
    '22:00-02:00\nexcept = 2027-12-25',
    '12-25/12-27',
    '12-24T22:00/12-25T02:00 12-26T22:00/12-27T02:00',
  ],
  [
    'daily 9:00 – 10:00\nexcept = 2027-01-04 to 2027-01-06, 2027-01-08',
    '01-04/01-09',
    '01-07T09:00/01-07T10:00',
  ],
  [
    'TUESDAY, thurs 09:00-11:00, 10:00 to 12:00 Wed 01:00-02:00',
    '01-05/01-08',
    '01-05T09:00/01-05T12:00 01-06T01:00/01-06T02:00 01-07T09:00/01-07T12:00',
  ],
];
const ZONES = ['America/New_York', 'Australia/Lord_Howe', 'Asia/Kathmandu', 'Pacific/Kiritimati'];

test("windows follow their own zone's clocks, over midnight and both changes", async (t) => {
  const site = new Site(t);
  site.configure(
    CASES.map(([when], i) => `[schedule s${i}]\ntz = Europe/London\nwhen = ${when}\n`).join('') +
      ZONES.map((tz, i) => `[schedule z${i}]\ntz = ${tz}\nwhen = Sat 21:15-04:45\n`).join(''),
  );
  const daemon = await site.start({ env: { TZ: 'Asia/Tokyo' } });
  for (const [i, [when, period, expected]] of CASES.entries()) {
    const found = await windows(daemon, `s${i}`, ...period.split('/').map((day) => `2027-${day}`));
    const text = found.map(({ from, to }) => `${from.slice(5, 16)}/${to.slice(5, 16)}`);
    assert.equal(text.join(' '), expected, when);
  }
  const { below } = seeded();
  for (const [i, zone] of ZONES.entries()) {
    const year = 2026 + below(10);
    const found = await windows(daemon, `z${i}`, `${year}-01-01`, `${year + 1}-01-01`);
    const read = clocks(zone);
    assert.ok(found.length >= 52 && found.length <= 54);
    for (const { from, to } of found)
      assert.deepEqual(
        [read(Date.parse(from)), read(Date.parse(to))],
        ['Sat 21:15:00', 'Sun 04:45:00'],
      );
  }
  const ask = (path) => daemon.request('GET', `/api/v1/schedules/${path}`);
  assertLike(await ask('nope/windows'), { status: 404 });
  assertLike(await ask('s0/windows?from=2027-01-01&to=2029-01-01'), {
    status: 400,
    body: { detail: /400 days/ },
  });
  const cli = (...args) => site.sdimon(['schedules', '--url', daemon.url, ...args]);
  assertLike(await cli(), { status: 0, stdout: /\nz0 +(open|closed) .*America\/New_York +0\n/ });
  assertLike(await cli('s1', '--from', '2027-03-27', '--to', '2027-03-29'), {
    stdout: /\n2027-03-27T22:00:00.000\+00:00 +2027-03-28T06:00:00.000\+01:00\n$/,
  });
});

test('a mistake in a schedule or a pair is named with its line', async (t) => {
  const site = new Site(t);
  const mistakes = [
    ['[schedule a]\nwhen = Mon-Fry 18:00-19:00', /'Mon-Fry 18:00-19:00' is not a day/],
    ['[schedule b]\nwhen = Mon 6pm-9pm', /'6pm-9pm' is not a span of time/],
    ['[schedule c]\nwhen = Mon 18:00-24:01', /'18:00-24:01' is not a span/],
    ['[schedule d]\nwhen = Mon-Fri', /no times after them/],
    ['[schedule e]\nwhen = 1:00-2:00\ntz = Londres', /no time zone 'Londres'/],
    ['[schedule f]\nwhen = 1:00-2:00\nexcept = 25/12/2027', /'25\/12\/2027' is not a date/],
    ['[schedule g]\nwhen = 1:00-2:00\nexcept = 2027-02-30', /'2027-02-30' is not a date/],
    [`[schedule h]\nwhen = ${'1:00-2:00 '.repeat(65)}`, /at most 64 windows/],
    ['[schedule i]', /needs a 'when'/],
    ['[channel x]\ndevice = r\nrequired_during = aa', /no \[schedule aa\]/],
    ['[pair p]\nmain = x\nbackup = x', /'x' is already a leg of \[pair p\]/],
    ['[pair q]\nbackup = y\nmain = z', /no \[channel z\]/],
  ];
  let text = '[device r]\nbus = sim\nmap = amd-uhd-sdi\n[channel y]\ndevice = r\nbase = 0x10000';
  const lines = mistakes.map(([section]) => (text += `\n${section}`).split('\n').length);
  site.write('sdimon.conf', text);
  const { status, stdout, stderr } = await site.sdimon(['config', 'check', 'sdimon.conf']);
  assert.equal(status, 1);
  for (const [i, [, message]] of mistakes.entries())
    assert.match(stdout + stderr, new RegExp(`sdimon.conf:${lines[i]}: .*${message.source}`));
  assert.match(stdout + stderr, /Without a 'tz' these times are UTC/);
});

test('an absent signal warns before its window, alarms in it, and stays so over a restart', async (t) => {
  const { site, start, pull } = boardSite(t);
  pull('cam1');
  const read = clocks('Asia/Kathmandu');
  const when = (from, to) => `when = ${read(from)}-${read(to).slice(4)}`;
  const later = Date.now() + 1_800_000;
  const daemon = await start(`[defaults group studio]\nrequired_during = show
[alarm quick]\ntype = signal_due\nraise_after = 0s\nclear_after = 0s
[schedule show]\ntz = Asia/Kathmandu\n${when(later, later + 60_000)}\nwarn_before = 10m\n`);
  await daemon.channel('cam1', {
    state: 'no_signal',
    watch: 'optional',
    verdict: { level: 'idle' },
    schedule: { id: 'show', phase: 'closed', watch_when_open: 'required' },
  });
  await daemon.channel('cam2', { watch: 'required', schedule: null });
  assertLike((await daemon.get('/api/v1/schedules')).schedules, [
    { channels: ['cam1'], phase: 'closed' },
  ]);

  site.edit('warn_before = 10m', 'warn_before = 1h');
  await daemon.reload();
  await alarms(daemon, [{ type: 'signal_due', severity: 'warning', detail: /schedule show/ }]);
  const opens = Math.ceil(Date.now() / 1000) * 1000 + 1000;
  site.edit(/when = .*/, when(opens, later));
  await daemon.reload();
  const [lost] = await alarms(daemon, [{ type: 'signal_lost', channel: 'cam1' }]);
  assert.ok(Date.parse(lost.began_at) >= opens);
  await daemon.stop();

  const again = await start();
  await again.channel('cam1', { state: 'no_signal', watch: 'required' });
  await alarms(again, [{ id: lost.id }]);
  site.edit(/when = .*/, when(opens, Date.now() + 1000));
  await again.reload();
  await alarms(again, []);
  assertLike(await again.events('type=alarm_cleared'), [
    { alarm: 'signal_due', cleared_because: 'superseded' },
    { alarm: 'signal_lost', cleared_because: 'optional' },
  ]);
});

test('planned downtime pages nobody, shows on the wall, and tells what outlasts it', async (t) => {
  const { site, start, pull } = boardSite(t);
  const hook = await httpReceiver(t);
  const daemon = await start(notifier('hook', 'webhook', hook.url));
  const cli = (to, ...args) =>
    site.sdimon(['downtime', ...args, '--url', to.url, '--token', 'key']);
  const note = 'Router <b>firmware</b>';
  const body = { group: 'studio', duration: '1h', note };
  assertLike(await daemon.post('/api/v1/downtimes', body, { token: null }), { status: 401 });
  const booked = await daemon.post('/api/v1/downtimes', body);
  assertLike(booked, { status: 201, body: { note, by: 'ops', after_the_fact: false } });
  const planned = { level: 'maintenance', cause: 'planned_downtime' };
  await daemon.channel('cam1', { verdict: planned });
  pull('cam1');
  const [{ raised_at: during }] = await alarms(daemon, [{ type: 'signal_lost', silenced: true }]);
  assertLike(await daemon.get('/api/v1/silences'), { silences: [] });
  assertLike(await daemon.request('DELETE', `/api/v1/silences/${booked.body.id}`), { status: 404 });
  await daemon.stop();

  const again = await start();
  await again.channel('cam1', { state: 'no_signal', verdict: planned });
  await again.channel('cam2', { verdict: { level: 'ok' } });
  assertLike((await again.get(`/api/v1/channels?at=${during}`)).channels, [
    { verdict: planned },
    {},
  ]);
  assertLike(await cli(again, 'list'), { stdout: /\n1 +group studio .* ops +Router <b>/ });
  assert.equal(hook.requests.length, 0);
  assertLike(await cli(again, 'end', '1'), { status: 0 });
  await again.channel('cam1', { verdict: { level: 'critical' } });
  await eventually(() => assert.equal(hook.requests.length, 1));

  const past = ['--channel', 'cam2', '--from', '2026-07-01T02:00', '--tz', 'Europe/London'];
  assertLike(await cli(again, 'add', ...past, '--duration', '2h'), {
    stdout: /2026-07-01T01:00:00.000Z +2026-07-01T03:00:00.000Z +ops, after the fact/,
  });
  const cancelled = { channel: 'cam2', from: iso(Date.now() + 60_000), duration: '1h' };
  await cli(again, 'end', `${(await again.post('/api/v1/downtimes', cancelled)).body.id}`);
  assertLike(await cli(again, 'add', '--channel', 'cam9', '--duration', '1h'), {
    status: 1,
    stderr: /no channel 'cam9'/,
  });
  await arrives(
    () => again.events('type=downtime_changed'),
    [
      { by: 'ops', detail: /^studio is in planned downtime from .*Z: Router/ },
      { detail: 'studio is no longer in planned downtime' },
      { detail: /entered after the fact$/ },
      {},
      { detail: /no longer/ },
    ],
  );
  assertLike(await again.get('/api/v1/downtimes'), { downtimes: [] });
  assertLike((await again.get('/api/v1/downtimes?from=2026-01-01')).downtimes, [
    { id: 2, after_the_fact: true },
    { id: 1 },
  ]);
});
