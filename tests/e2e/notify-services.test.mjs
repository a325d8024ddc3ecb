// What each service asks of a sender, and what it is told of an alarm that ends without recovering.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as n from '../support/notifying.mjs';
import * as r from '../support/receivers.mjs';

const { arrives } = r;
const raisings = (count, padding = '') =>
  Array.from({ length: count }, (_, i) => n.message('raised', `#${i}#${padding}`, [{ id: i + 1 }]));
const numbersIn = (texts) => [...texts.join().matchAll(/#(\d+)#/g)].map(([, i]) => Number(i));
const upTo = (count) => [...Array(count).keys()];
const raws = (receiver) => receiver.requests.map(({ raw }) => raw);
const statusOf = async (daemon) => (await daemon.notifiers())[0];

test('Slack and Teams get 60 messages in two posts, in order and within their sizes', async (t) => {
  const site = n.simulatedSite(t);
  const [slack, teams] = [await r.httpReceiver(t), await r.httpReceiver(t, () => 202)];
  await n.startWithBacklog(
    site,
    n.notifier('s', 'slack', slack.url) + n.notifier('t', 'teams', teams.url),
    raisings(60, 'x'.repeat(60)),
  );
  for (const receiver of [slack, teams]) {
    await arrives(() => numbersIn(raws(receiver)), upTo(60));
    assert.equal(receiver.requests.length, 2);
  }
  assert.ok(slack.bodies().every(({ text }) => text.length <= 4000));
  assert.ok(raws(teams).every((raw) => raw.length < 28_000));
});

test('Retry-After is obeyed, also over a test message and a reload', async (t) => {
  const { start } = n.simulatedSite(t);
  const hook = await r.httpReceiver(t, () =>
    hook.requests.length ? 200 : { status: 429, headers: { 'Retry-After': 2 } },
  );
  const daemon = await start(n.notifier('s', 'webhook', hook.url));
  await daemon.post('/api/v1/notifiers/s/test');
  await n.logs(daemon, /answered HTTP 429/);
  await daemon.post('/api/v1/notifiers/s/test');
  await daemon.reload();
  const [refused, taken] = await arrives(
    () => hook.requests,
    [429, 200, 200].map((status) => ({ status })),
  );
  assert.ok(taken.at - refused.at >= 1990, `${taken.at - refused.at} ms`);
});

test('Retry-After may be a date, counts for an hour at most, and may be nonsense', async (t) => {
  const { start } = n.simulatedSite(t);
  const inTenMinutes = new Date(Date.now() + 600_000).toUTCString();
  const cases = [
    [inTenMinutes, 540, 600],
    ['99999999999', 3599, 3600],
    ['soon', 1, 30],
  ];
  const hook = await r.httpReceiver(t, ({ url }) => ({
    status: 503,
    headers: { 'Retry-After': cases[url.slice(1)][0] },
  }));
  const daemon = await start(
    cases.map((_, i) => n.notifier(`n${i}`, 'slack', `${hook.url}/${i}`)).join(''),
  );
  for (const [i, [, least, most]] of cases.entries()) {
    await daemon.post(`/api/v1/notifiers/n${i}/test`);
    const read = async () => (await daemon.notifiers())[i];
    const status = await arrives(read, { next_attempt_at: /Z$/ });
    const seconds = Math.round(
      (Date.parse(status.next_attempt_at) - Date.parse(status.last_error_at)) / 1000,
    );
    assert.ok(seconds >= least && seconds <= most + 1, `${cases[i][0]}: ${seconds} s`);
  }
});

const teamsError = (status) => ({
  status: 200,
  body: `Webhook message delivery failed with error: Microsoft Teams endpoint returned HTTP error ${status} with ContextId T0P`,
});

test('an error in the body of a 200 from Teams is a failure', async (t) => {
  const site = n.simulatedSite(t);
  const teams = await r.httpReceiver(t, () =>
    teams.requests.length ? { status: 200, body: '1' } : teamsError(429),
  );
  const daemon = await n.startWithBacklog(site, n.notifier('t', 'teams', teams.url), raisings(1));
  await arrives(() => statusOf(daemon), {
    failed: 1,
    delivered: 1,
    queued: 0,
    last_error: /answered HTTP 429$/,
  });
  assert.deepEqual(numbersIn(raws(teams)), [0, 0]);
});

test('UDP sends a backlog whole and in order, and may broadcast', async (t) => {
  const site = n.simulatedSite(t);
  const broadcast = async () =>
    r.udpReceiver(t, { ...(await r.freeAddress()), host: '127.255.255.255' });
  const [logs, traps, wall] = [await broadcast(), await broadcast(), await broadcast()];
  const notifiers = n.notifier('logs', 'syslog', logs.url) + n.notifier('traps', 'snmp', traps.url);
  const daemon = await n.startWithBacklog(site, notifiers, raisings(100));
  // Each packet has its number twice: as the id and as the summary.
  for (const { packets } of [logs, traps])
    await arrives(() => packets.map((packet) => numbersIn([packet])[0]), upTo(100));
  // Each attempt waits once for a refusal.
  await arrives(() => statusOf(daemon), { queued: 0, delivered: 2 });

  site.site.edit(
    notifiers,
    n.notifier('wall', 'tsl', wall.url) +
      n.notifier('asks', 'snmp', traps.url, 'inform = yes\nheartbeat = 1s'),
  );
  await daemon.reload();
  await arrives(() => `${wall.packets.at(-1)}`, /Camera 1: 1080i50/);
  await n.logs(daemon, /notifier asks is failing: .*an inform cannot go to a broadcast address/);
});

test('a backlog for a closed UDP port is kept', async (t) => {
  const site = n.simulatedSite(t);
  const address = await r.freeAddress();
  const daemon = await n.startWithBacklog(
    site,
    n.notifier('logs', 'syslog', `udp://${address.text}`),
    raisings(3),
  );
  await arrives(() => statusOf(daemon), { failing: true, queued: 3 });
  const { packets } = await r.udpReceiver(t, address);
  await arrives(() => packets.map((packet) => numbersIn([packet])[0]), upTo(3));
});

test('RFC 3164 has local time, a padded day, and no host on a local socket', async (t) => {
  const site = n.simulatedSite(t);
  const log = site.site.spawn('socat', ['-u', 'UNIX-RECV:log', 'STDOUT']);
  await n.startWithBacklog(site, n.notifier('log', 'syslog', 'unix:log'), raisings(1), {
    TZ: 'Asia/Tokyo',
  });
  await log.prints(
    /^<26>Jan {2}5 11:14:09 sdimon\[\d+\]: #0# \[sdimon@32473 event="raised" time="2026-01-05T02:14:09.120Z" /,
  );
});

test('only the recovery of a whole incident looks good, in every format', async (t) => {
  const site = n.simulatedSite(t);
  const [teams, manager, logs] = [
    await r.httpReceiver(t),
    await r.httpReceiver(t),
    await r.udpReceiver(t),
  ];
  const trapd = await r.Snmptrapd.create(t);
  await trapd.start('public');
  const journal = site.site.spawn('socat', ['-u', 'UNIX-RECV:journal', 'STDOUT']);
  const back = { id: 7, cleared_because: 'recovered', source: 'OB "2"' };
  await n.startWithBacklog(
    site,
    n.notifier('teams', 'teams', teams.url) +
      n.notifier('am', 'alertmanager', manager.url) +
      n.notifier('logs', 'syslog', logs.url) +
      n.notifier('nms', 'snmp', trapd.url) +
      n.notifier('journal', 'journald', 'unix:journal'),
    [
      n.message('cleared', 'all back', [back], { still_active: [] }),
      n.message('cleared', 'one disarmed', [back, { id: 8, cleared_because: 'disarmed' }]),
      n.message('cleared', 'some left', [back], {
        still_active: [{ id: 9 }],
        still_active_count: 31,
      }),
      n.message('cleared', 'from an earlier release', [{ id: 6 }]),
    ],
  );
  const headings = () =>
    teams
      .bodies()
      .flatMap(({ attachments }) => attachments[0].content.body)
      .flatMap(({ inlines: [run] }) => (run.weight === 'bolder' ? run.color : []));
  await arrives(headings, ['good', 'default', 'default', 'good']);
  await arrives(
    () => trapd.traps(),
    [
      {
        sdimonAlarmId: '7',
        sdimonClearedBecause: 'recovered',
        sdimonStillActive: '0',
        sdimonSource: 'OB "2"',
      },
      { sdimonAlarmIds: '7,8', sdimonClearedBecause: 'disarmed', sdimonStillActive: '0' },
      { sdimonAlarmIds: '7', sdimonClearedBecause: 'recovered', sdimonStillActive: '31' },
      { sdimonAlarmId: '6', sdimonClearedBecause: '' },
    ],
  );
  await arrives(
    () => logs.packets.map(String),
    [
      / alarms="7" source="OB \\"2\\"" cleared_because="recovered"\]/,
      / alarms="7,8" .* cleared_because="disarmed"\]/,
      / still_active="31"\]/,
      / alarms="6"\]/,
    ],
  );
  await journal.prints(
    /SOURCE=OB "2"\n[^]*BECAUSE=disarmed\nSDIMON_ALARM=7\nSDIMON_ALARM=8\n[^]*STILL_ACTIVE=31\n/,
  );
  const [recovered] = await arrives(
    () => manager.bodies().find((alerts) => alerts.length === 2),
    [
      { annotations: { summary: /^Signal lost on Camera 1( \(OB "2"\))?$/, source: 'OB "2"' } },
      {
        annotations: {
          summary: 'Signal lost on Camera 1 (ended: disarmed)',
          cleared_because: 'disarmed',
          description: 'one disarmed',
        },
      },
    ],
  );
  assertLike(recovered.labels, { source: 'sdimon' });
});
