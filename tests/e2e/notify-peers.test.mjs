// Alarms arrive in the real Alertmanager, rsyslog, snmptrapd and Mosquitto.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { FaultInjector } from '../support/fault_injector.mjs';
import * as n from '../support/notifying.mjs';
import { inRepository, run } from '../support/program.mjs';
import * as r from '../support/receivers.mjs';

const { arrives } = r;
const LOST = { alertname: 'signal_lost', site: 'north 1', channel: 'cam1', severity: 'critical' };
const TOPIC = 'sdimon/north_1';

/** What Alertmanager has passed on about lost signals. */
const statuses = (hook) => () =>
  hook
    .bodies()
    .flatMap((body) => (body.groupLabels.alertname === 'signal_lost' ? body.status : []));

test('Alertmanager: an alarm fires, is sent again after a restart, and resolves', async (t) => {
  const { start } = n.simulatedSite(t);
  const [manager, hook] = [await r.Alertmanager.create(t), await r.httpReceiver(t)];
  await manager.start(hook);
  const daemon = await start(
    n.notifier('am', 'alertmanager', `${manager.url}/`, 'resend = 1s\nheartbeat = 1s'),
  );
  await n.pullCable(daemon);
  const firing = [
    { labels: { alertname: 'sdimon_heartbeat', site: 'north 1' } },
    { labels: { ...LOST, incident: '1' }, annotations: { summary: 'Signal lost on Camera 1' } },
  ];
  await arrives(() => manager.firing(), firing);
  await arrives(statuses(hook), ['firing']);
  await manager.kill();
  await manager.start(hook);
  await arrives(() => manager.firing(), firing);
  await arrives(statuses(hook), ['firing', 'firing']);
  await n.plugCable(daemon);
  await arrives(statuses(hook), ['firing', 'firing', 'resolved']);
});

test('Alertmanager: down at the time, and the daemon killed in between', async (t) => {
  const { site, start, pull, plug } = n.boardSite(t);
  const [manager, hook] = [await r.Alertmanager.create(t), await r.httpReceiver(t)];
  const daemon = await start(n.notifier('am', 'alertmanager', `${manager.url}/api/v2/alerts`));
  pull('cam1');
  await n.logs(daemon, /notifier am is failing: .*Connection refused/);
  await n.crashWithQueued(site, daemon, 1);
  await manager.start(hook);
  const again = await start();
  await arrives(() => manager.firing(), [{ labels: LOST }]);
  await arrives(statuses(hook), ['firing']);

  manager.program.child.kill('SIGSTOP');
  plug('cam1');
  await arrives(async () => (await again.get('/api/v1/alarms')).alarms, []);
  await n.crashWithQueued(site, again, 1);
  await start();
  manager.program.child.kill('SIGCONT');
  await arrives(statuses(hook), ['firing', 'resolved']);
});

// Alertmanager's resolve_timeout is five minutes.
for (const [ahead, logged] of [
  [600, /Alertmanager's clock is (599|60\d) s behind ours/],
  [-600, /Alertmanager's clock is (59\d|600) s ahead of ours/],
])
  test(`Alertmanager: with our clock ${ahead} s ahead, alarms fire and resolve`, async (t) => {
    const { site, start, pull, plug } = n.boardSite(t);
    const [manager, hook] = [await r.Alertmanager.create(t), await r.httpReceiver(t)];
    await manager.start(hook);
    const injector = new FaultInjector(site);
    injector.setClockAhead(ahead);
    pull('cam1');
    const daemon = await start(
      n.notifier('am', 'alertmanager', manager.url, 'heartbeat = 20s'),
      injector.env,
    );
    const [heartbeat, lost] = await arrives(
      () => manager.firing(),
      [{ labels: { alertname: 'sdimon_heartbeat' } }, { labels: LOST }],
    );
    const offBy = (time, expected) => Math.abs(Date.parse(time) - expected) / 1000;
    assert.ok(offBy(heartbeat.endsAt, Date.parse(heartbeat.updatedAt) + 60_000) < 30);
    assert.ok(offBy(lost.startsAt, Date.now()) < 60);
    assert.ok(offBy(lost.annotations.began_at, Date.now() + 1000 * ahead) < 60);
    await n.logs(daemon, logged);
    await arrives(statuses(hook), ['firing']);

    injector.setClockAhead(-ahead); // a step while the alarm is active
    plug('cam1');
    await arrives(statuses(hook), ['firing', 'resolved']);
    assertLike(await daemon.notifiers(), [{ failed: 0 }]);
  });

test('Alertmanager: alarms fire behind a proxy that hides its clock', async (t) => {
  const { site, start, pull } = n.boardSite(t);
  const manager = await r.Alertmanager.create(t);
  await manager.start(await r.httpReceiver(t));
  const proxy = http.createServer((request, response) => {
    const { method, headers } = request;
    const upstream = http.request(manager.url + request.url, { method, headers }, (answer) => {
      const date = new Date(Date.now() + 600_000).toUTCString();
      answer.pipe(response.writeHead(answer.statusCode, { date }));
    });
    request.pipe(upstream.on('error', () => response.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  t.after(() => proxy.close().closeAllConnections());
  const injector = new FaultInjector(site);
  injector.setClockAhead(600);
  pull('cam1');
  await start(
    n.notifier('am', 'alertmanager', `http://127.0.0.1:${proxy.address().port}`),
    injector.env,
  );
  await arrives(() => manager.firing(), [{ labels: LOST }]);
});

test('rsyslog parses what comes on its local socket, and both formats over UDP', async (t) => {
  const { start, pull } = n.boardSite(t);
  const [local, old] = [await r.Rsyslog.create(t), await r.Rsyslog.create(t)];
  await Promise.all([local.start(), old.start()]);
  pull('cam1');
  const daemon = await start(
    n.notifier('local', 'syslog', `unix:${local.socket}`) +
      n.notifier('new', 'syslog', local.url) +
      n.notifier('old', 'syslog', old.url, 'format = RFC3164'),
  );
  const header = { severity: 'crit', app: 'sdimon', pid: `${daemon.program.child.pid}` };
  const text =
    /^ \[north 1\] Critical: Signal lost on Camera 1.* \[sdimon@32473 event="raised" .* alarms="1"\]$/;
  await arrives(() => local.messages('imuxsock'), [{ ...header, text }]);
  await arrives(() => old.messages('imudp'), [{ ...header, text }]);
  await arrives(
    () => local.messages('imudp'),
    [{ ...header, event: 'raised', text: /^\uFEFF\[north 1\] Critical/ }],
  );
});

test('the MIB passes smilint at its strictest', async () => {
  const args = ['-c', '/dev/null', '-l', '6', inRepository('daemon/notify/SDIMON-MIB.txt')];
  const env = { ...r.peerEnvironment(), SMIPATH: r.mibPath() };
  assertLike(await run(r.peer('bin/smilint'), args, { env }), { status: 0, stderr: '' });
});

const trap = (name, more) => ({
  snmpTrapOID: name,
  sdimonSite: 'north 1',
  sdimonAlarmType: 'signal_lost',
  sdimonSeverity: 'critical',
  sdimonChannels: 'cam1',
  ...more,
});

for (const [pdu, inform] of [
  ['TRAP2', 'no'],
  ['INFORM', 'yes'],
])
  test(`snmptrapd gets each ${pdu}, also after an outage and a kill`, async (t) => {
    const { site, start } = n.simulatedSite(t);
    const trapd = await r.Snmptrapd.create(t);
    await trapd.start('hush');
    const daemon = await start(
      n.notifier('nms', 'snmp', trapd.url, `community = hush\ninform = ${inform}`),
    );
    await n.pullCable(daemon);
    const raised = trap('sdimonAlarmRaised', {
      pdu,
      sdimonSummary: /^\[north 1\] Critical: Signal lost on Camera 1/,
      sdimonTime: /^\d{4}-.*Z$/,
      sdimonAlarmCount: '1',
      sdimonDevice: 'rack1',
    });
    const both = (sdimonIncident) => [
      { ...raised, sdimonIncident, sdimonAlarmId: sdimonIncident },
      trap('sdimonAlarmCleared', { sdimonIncident, sdimonAlarmId: sdimonIncident }),
    ];
    await arrives(() => trapd.traps(), [raised]);
    await n.plugCable(daemon);
    await arrives(() => trapd.traps(), both('1'));
    await n.queued(site, 0);

    await trapd.kill();
    await n.pullCable(daemon);
    await n.logs(daemon, /notifier nms is failing: .*Connection refused/);
    await n.crashWithQueued(site, daemon, 1);
    assert.doesNotMatch(daemon.program.stderr, /hush/);
    await trapd.start('hush');
    await start(); // with a new simulator, whose cable is in
    await arrives(() => trapd.traps(), both('2'));
  });

test('Mosquitto: events, retained state and the last will', async (t) => {
  const { start } = n.simulatedSite(t);
  const broker = await r.Mosquitto.create(t);
  await broker.start();
  const live = await broker.subscribe();
  const daemon = await start(n.notifier('bus', 'mqtt', broker.url, 'heartbeat = 1s'));
  const last = (on, topic) => () => on(`${TOPIC}/${topic}`).at(-1);
  const [state, alarm] = ['channels/cam1/state', 'channels/cam1/alarms/signal_lost'];
  await arrives(last(live, state), { site: 'north 1', state: 'locked', format: '1080i50' });
  await arrives(last(live, 'heartbeat'), { event: 'heartbeat', site: 'north 1' });
  await n.pullCable(daemon);
  await arrives(() => live(`${TOPIC}/events`), [{ event: 'raised', site: 'north 1' }]);

  await broker.kill(); // and with it all that was retained
  await broker.start();
  const fresh = await broker.subscribe();
  await arrives(last(fresh, alarm), { active: true, incident: 1, site: 'north 1' });
  await arrives(last(fresh, state), { state: 'no_signal', format: null });
  await arrives(last(fresh, 'status'), { status: 'online' });
  await n.plugCable(daemon);
  await arrives(last(fresh, 'events'), { event: 'cleared' });
  await arrives(last(fresh, state), { state: 'locked' });
  await daemon.crash();
  await arrives(last(fresh, 'status'), { status: 'offline' });

  const late = await broker.subscribe();
  await arrives(last(late, 'status'), { retained: true, status: 'offline', site: 'north 1' });
  await arrives(last(late, alarm), { retained: true, active: false });
  await arrives(last(late, state), { retained: true, state: 'locked' });
});

test('Mosquitto: down at the time, and the daemon killed in between', async (t) => {
  const { site, start } = n.simulatedSite(t);
  const broker = await r.Mosquitto.create(t);
  const daemon = await start(n.notifier('bus', 'mqtt', broker.url, 'topic = plant/sdi/'));
  await n.pullCable(daemon);
  await n.logs(daemon, /notifier bus is failing: .*Connection refused/);
  await n.crashWithQueued(site, daemon, 1);
  await broker.start();
  const live = await broker.subscribe();
  await start();
  const alarms = [{ channel: 'cam1', type: 'signal_lost' }];
  await arrives(
    () => live('plant/sdi/events'),
    ['raised', 'cleared'].map((event) => ({ event, alarms })),
  );
  assertLike(live('plant/sdi/channels/cam1/alarms/signal_lost').at(-1), { active: false });
});

test('Mosquitto over TLS: the certificate and the password are both checked', async (t) => {
  const { start } = n.simulatedSite(t);
  const broker = await r.Mosquitto.create(t);
  const { cert, key } = await r.certificate(broker.site, broker.address.host);
  const passwords = ['-c', '-b', 'passwords', 'mon', 'open sesame'];
  assertLike(await broker.launch('bin/mosquitto_passwd', passwords).finish(), { status: 0 });
  await broker.start(`certfile ${cert}\nkeyfile ${key}\npassword_file passwords\n`);
  const live = await broker.subscribe(['--cafile', cert]);
  const secure = (id, more) =>
    n.notifier(
      id,
      'mqtt',
      `mqtts://${broker.address.text}`,
      `topic = ${id}\nusername = mon\n${more}`,
    );
  const daemon = await start(
    secure('good', `ca_file = ${cert}\npassword = open sesame`) +
      secure('wrong', `ca_file = ${cert}\npassword = open barley`) +
      secure('wary', 'password = open sesame') +
      n.notifier('gone', 'mqtt', `mqtts://${(await r.freeAddress()).text}`),
  );
  await n.pullCable(daemon);
  await arrives(() => live('good/events'), [{ event: 'raised' }]);
  await n.logs(daemon, /notifier wrong is failing: .*not authorised/);
  await n.logs(daemon, /notifier wary is failing: .*TLS/);
  await n.logs(daemon, /notifier gone is failing: .*(refused|lost)/);
  assert.doesNotMatch(daemon.program.stderr, /sesame|barley/);
});

test('a test message, asked for over the API, reaches each of them', async (t) => {
  const { start } = n.simulatedSite(t);
  const [manager, trapd, broker] = await Promise.all(
    [r.Alertmanager, r.Snmptrapd, r.Mosquitto].map((server) => server.create(t)),
  );
  await Promise.all([
    manager.start(await r.httpReceiver(t)),
    trapd.start('public'),
    broker.start(),
  ]);
  const live = await broker.subscribe();
  const urls = { alertmanager: manager.url, snmp: trapd.url, mqtt: broker.url };
  const types = Object.keys(urls);
  const daemon = await start(types.map((type) => n.notifier(type, type, urls[type])).join(''));
  for (const id of types)
    assertLike(await daemon.post(`/api/v1/notifiers/${id}/test`), { status: 202 });
  await arrives(
    () => manager.firing(),
    [{ labels: { alertname: 'sdimon_test', site: 'north 1' } }],
  );
  await arrives(() => trapd.traps(), [{ snmpTrapOID: 'sdimonTest', sdimonSite: 'north 1' }]);
  await arrives(() => live(`${TOPIC}/events`), [{ event: 'test', site: 'north 1' }]);
  await arrives(
    () => daemon.notifiers(),
    types.map((type) => ({ id: type, type, queued: 0, failed: 0 })),
  );
});
