// Webhooks, syslog, the journal and TSL, as receivers of our own see them.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as n from '../support/notifying.mjs';
import * as r from '../support/receivers.mjs';
import { eventually } from '../support/wait.mjs';

const { arrives } = r;

test('a webhook is signed, and tells of an incident once', async (t) => {
  const { site, start, pull, plug } = n.boardSite(t);
  const [hook, studio] = [await r.httpReceiver(t, undefined, site), await r.httpReceiver(t)];
  pull('cam1', 'cam2');
  const daemon = await start(
    n.notifier('all', 'webhook', `${hook.url}/in?k=1`, 'secret = "s3 ;#"\nca_file = cert.pem') +
      n.notifier('wary', 'webhook', hook.url) +
      n.notifier('studio', 'webhook', studio.url, 'group = Studio\ntoken = abc'),
  );
  const alarms = ['cam1', 'cam2'].map((channel) => ({ channel, type: 'signal_lost' }));
  const raised = { event: 'raised', site: 'north 1', severity: 'critical', incident: 1, alarms };
  await arrives(hook.bodies, [raised]);
  await arrives(studio.bodies, [{ ...raised, alarms: [alarms[0]] }]);
  assert.equal(studio.requests[0].headers.authorization, 'Bearer abc');
  await n.logs(daemon, /notifier wary is failing: .*certificate/);

  const [{ url, headers, raw }] = hook.requests;
  const signed = `${headers['x-sdimon-timestamp']}.${raw}`;
  assert.ok(Math.abs(headers['x-sdimon-timestamp'] - Date.now() / 1000) < 300);
  assert.equal(url, '/in?k=1');
  assertLike(headers, {
    'content-type': 'application/json',
    'x-sdimon-signature': `sha256=${createHmac('sha256', 's3 ;#').update(signed).digest('hex')}`,
  });

  await daemon.post('/api/v1/incidents/1/ack', { note: 'router rebooting' });
  await arrives(hook.bodies, [raised, { event: 'acknowledged', summary: /ops: router rebooting/ }]);
  await n.queued(site, 2); // those of "wary"
  await daemon.stop();
  await start();
  plug('cam1');
  const cleared = { event: 'cleared', alarms: [{ channel: 'cam1', cleared_at: /Z$/ }] };
  await arrives(hook.bodies, [raised, {}, cleared]);
});

test('a failing receiver is retried in order, delays no other and leaks no secret', async (t) => {
  const { site, start } = n.simulatedSite(t);
  let status = 302;
  const flaky = await r.httpReceiver(t, () => status);
  const [stuck, good] = [await r.httpReceiver(t, () => null), await r.httpReceiver(t)];
  const daemon = await start(
    n.notifier('stuck', 'webhook', stuck.url) +
      n.notifier('flaky', 'webhook', `${flaky.url}/T0P?sig=T0P`, 'username = u\npassword = T0P') +
      n.notifier('good', 'webhook', good.url),
  );
  await n.pullCable(daemon);
  await n.logs(daemon, /notifier flaky is failing: \S+ port \d+: answered HTTP 302\n/);
  await arrives(good.bodies, [{ event: 'raised' }]);
  await n.plugCable(daemon);
  await arrives(good.bodies, [{ event: 'raised' }, { event: 'cleared' }]);
  await n.crashWithQueued(site, daemon, 4);
  assert.doesNotMatch(daemon.program.stderr, /T0P/);
  assert.doesNotMatch(await site.sql('SELECT * FROM entries', 'history.db-outbox'), /T0P/);

  status = 204;
  await start();
  const taken = () => flaky.requests.filter((request) => request.status === 204);
  await arrives(taken, [
    { body: flaky.requests[0].body, headers: { authorization: 'Basic dTpUMFA=' } },
    { body: { event: 'cleared' } },
  ]);
  assert.ok(flaky.requests.every(({ url }) => url === '/T0P?sig=T0P'));
});

test('a notifier that fails is an alarm for the others', async (t) => {
  const { site, start } = n.simulatedSite(t);
  const [dead, good] = [await r.freeAddress(), await r.httpReceiver(t)];
  const first = await start(
    n.notifier('pulse', 'webhook', `http://${dead.text}/T0P`, 'severity = none\nheartbeat = 1s') +
      n.notifier('good', 'webhook', good.url),
  );
  await first.stop();
  site.write('sdimon.conf', `${fs.readFileSync(site.path('sdimon.conf'))}`.replace('10m', '100ms'));
  await start();
  const detail = `pulse: ${dead.host} port ${dead.port}: Connection refused`;
  await arrives(good.bodies, [{ alarms: [{ type: 'notifier_failing', detail }] }]);
});

test('Slack and Teams show a name as text, and are reminded', async (t) => {
  const { start } = n.simulatedSite(t, '<!channel> & [a](b)');
  const [slack, teams] = [await r.httpReceiver(t), await r.httpReceiver(t, () => 202)];
  const daemon = await start(
    n.notifier('s', 'slack', slack.url, 'remind = 1s') + n.notifier('t', 'teams', teams.url),
  );
  await n.pullCable(daemon);
  await arrives(
    () => slack.bodies().slice(0, 2),
    [
      {
        text: /^\[north 1\] Critical: Signal lost on &lt;!channel&gt; &amp; \[a\]\(b\).*\nAt .*Z$/,
        mrkdwn: false,
      },
      { text: /^\[north 1\] Still active: Signal lost/ },
    ],
  );
  const run = { type: 'TextRun', text: /on <!channel> & \[a\]\(b\)/, color: 'attention' };
  const content = { type: 'AdaptiveCard', body: [{ type: 'RichTextBlock', inlines: [run] }, {}] };
  const contentType = 'application/vnd.microsoft.card.adaptive';
  await arrives(teams.bodies, [{ type: 'message', attachments: [{ contentType, content }] }]);
});

/** Splits a stream by the octet counts of RFC 6587. */
function frames(bytes) {
  const space = bytes.indexOf(' ');
  const end = space + 1 + Number(bytes.subarray(0, space));
  if (space < 0 || end > bytes.length) return [];
  return [`${bytes.subarray(space + 1, end)}`, ...frames(bytes.subarray(end))];
}

test('syslog has structured data, and outlasts a receiver that is down or hangs up', async (t) => {
  const { site, start } = n.simulatedSite(t, 'Kamera ö');
  const [tcp, address] = [await r.tcpReceiver(t), await r.freeAddress()];
  const first = await start(
    n.notifier('tcp', 'syslog', tcp.url, 'facility = LOCAL3') +
      n.notifier('udp', 'syslog', `udp://${address.text}`),
  );
  await first.stop();
  const config = `${fs.readFileSync(site.path('sdimon.conf'))}`;
  site.write('sdimon.conf', config.replace('north 1', 'a"b\\c]'));
  const daemon = await start();
  const line = (priority, event, word) =>
    new RegExp(
      `^<${priority}>1 \\d{4}-\\S+Z \\S+ sdimon ${daemon.program.child.pid} ${event} ` +
        String.raw`\[sdimon@32473 id="\w+" site="a\\"b\\\\c\\]" incident="1" count="1" ` +
        String.raw`type="signal_lost" severity="critical" device="rack1" channels="cam1" ` +
        String.raw`alarms="1"( cleared_because="recovered")?\] ` +
        `\uFEFF\\[.*\\] ${word}: Signal lost on Kamera ö`,
    );
  await n.pullCable(daemon);
  await arrives(() => frames(tcp.bytes()), [line(154, 'raised', 'Critical')]);
  await n.logs(daemon, /notifier udp is failing: .*Connection refused/);
  await tcp.hangUp();
  const udp = await r.udpReceiver(t, address);
  await n.plugCable(daemon);
  await arrives(() => frames(tcp.bytes()), [/raised/, line(157, 'cleared', 'Cleared')]);
  await arrives(
    () => udp.packets.map(String),
    [line(26, 'raised', 'Critical'), line(29, 'cleared', 'Cleared')],
  );
});

test('the journal gets a field for each channel, once its socket is there', async (t) => {
  const { site, start, pull } = n.boardSite(t);
  pull('cam1', 'cam2');
  const daemon = await start(n.notifier('j', 'journald', 'unix:journal'));
  await n.logs(daemon, /notifier j is failing: .*journal: No such file/);
  const journal = site.spawn('socat', ['-u', 'UNIX-RECV:journal', 'STDOUT']);
  await journal.prints(/SDIMON_CHANNEL=cam1\nSDIMON_CHANNEL=cam2\n$/);
  const fields = journal.stdout.trimEnd().split('\n');
  assertLike(Object.fromEntries(fields.map((field) => field.match(/^(\w+)=(.*)$/).slice(1))), {
    MESSAGE: /^\[north 1\] Critical: Signal lost, 2 alarms.*: Camera 1, Camera 2$/,
    PRIORITY: '2',
    SYSLOG_IDENTIFIER: 'sdimon',
    SDIMON_SITE: 'north 1',
    SDIMON_EVENT: 'raised',
    SDIMON_TYPE: 'signal_lost',
    SDIMON_INCIDENT: '1',
    SDIMON_COUNT: '2',
    SDIMON_ALARM: '2',
  });
});

const packet = (header, text, encoding) =>
  header.replaceAll(' ', '') + Buffer.from(text, encoding).toString('hex');

test('TSL shows green, red, and amber once nobody is watching', async (t) => {
  const { start } = n.simulatedSite(t);
  const wall = await r.udpReceiver(t);
  const daemon = await start(n.notifier('mv', 'tsl', wall.url, 'screen = 2\ndisplays = cam1=258'));
  const shows = (expected) => arrives(() => wall.packets.at(-1)?.toString('hex'), expected);
  // Byte count, version, flags, screen, index, control and length; each word with its low byte first.
  const green = packet('1b00 00 00 0200 0201 c800 1100', 'Camera 1: 1080i50');
  await shows(green);
  await n.pullCable(daemon);
  await shows(packet('1f00 00 00 0200 0201 c400 1500', 'Camera 1: Signal lost'));
  await n.plugCable(daemon);
  await shows(green);
  await daemon.stop();
  await shows(packet('1f00 00 00 0200 0201 cc00 1500', 'Camera 1: not watched'));
});

test('TSL over TCP is wrapped and stuffed, and takes any text', async (t) => {
  const { start } = n.simulatedSite(t, 'Ω🎥');
  const wall = await r.tcpReceiver(t);
  await start(n.notifier('mv', 'tsl', wall.url, 'displays = cam1 = 254\nresend = 1s'));
  const green = packet('fe02 2200 00 01 0000 fefe00 c800 1800', 'Ω🎥: 1080i50', 'utf16le');
  await eventually(() =>
    assert.ok(
      wall
        .bytes()
        .toString('hex')
        .endsWith(green + green),
    ),
  );
});
