// Alarms arrive by e-mail, at a real SMTP server.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as n from '../support/notifying.mjs';
import { arrives } from '../support/receivers.mjs';
import { smtpReceiver } from '../support/smtp.mjs';
import { eventually } from '../support/wait.mjs';

const FROM = 'from = sdimon@ops.example';
const LOGIN = 'username = mon\npassword = hunter2';
const section = ({ url, cert }, more = '', to = 'mcr@ops.example') =>
  n.notifier('mail', 'email', url, `${FROM}\nto = ${to}\nca_file = ${cert}\n${more}`);
const status = (daemon, like) => arrives(() => daemon.notifiers(), [like]);

test('an incident is one mail, and what follows is a reply, after a restart too', async (t) => {
  const { site, start, pull, plug } = n.boardSite(t);
  const server = await smtpReceiver(t, site, { password: 'hunter2' });
  pull('cam1', 'cam2');
  const daemon = await start(section(server, LOGIN));
  await arrives(
    () => server.mails,
    [
      {
        secure: true,
        user: 'mon',
        from: { name: 'sdimon', address: 'sdimon@ops.example' },
        recipients: ['mcr@ops.example'],
        subject: /^\[north 1\] Critical: Signal lost, 2 alarms .*: Camera 1, Camera 2$/,
        text: /\nSignal lost on Camera 1: .*\r?\nSignal lost on Camera 2: /,
      },
    ],
  );
  const [first] = server.mails;
  assert.equal(first.inReplyTo, undefined);
  assert.ok(Math.abs(Date.parse(first.date) - Date.now()) < 60_000, first.date);
  const reply = (subject) => ({ subject, inReplyTo: first.messageId, references: first.messageId });
  await daemon.post('/api/v1/incidents/1/ack', {});
  await arrives(() => server.mails.slice(1, 2), [reply(/Acknowledged/)]);
  await status(daemon, { queued: 0 });
  await daemon.stop();

  await start();
  plug('cam1', 'cam2');
  await arrives(() => server.mails.slice(-1), [reply(/Cleared/)]);
  pull('cam1');
  await arrives(() => server.mails.slice(-1), [{ subject: /Critical/ }]);
  assert.equal(server.mails.at(-1).inReplyTo, undefined);
  assert.equal(new Set(server.mails.map((mail) => mail.messageId)).size, server.mails.length);
});

for (const name of ['Küche 第一 🎥 '.repeat(3).trim(), '=?UTF-8?Q?x=0D=0ABcc:_a@b?=', '.'])
  test(`the name ${name} stays text, over TLS from the start`, async (t) => {
    const { site, start } = n.simulatedSite(t, name);
    const server = await smtpReceiver(t, site, { tls: 'implicit' });
    await n.pullCable(await start(section(server)));
    const subject = `[north 1] Critical: Signal lost on ${name}: the input is not locked`;
    await arrives(() => server.mails, [{ secure: true, subject }]);
    const [{ text, raw }] = server.mails;
    assert.ok(text.startsWith(subject), text);
    assert.match(raw, /^([ -~]*\r\n)+$/);
    assert.doesNotMatch(raw, /^(?=.*=\?UTF-8\?B\?).{77}/m); // RFC 2047's limit
  });

test('a passing refusal is retried for that recipient alone', async (t) => {
  const { site, start } = n.simulatedSite(t);
  const refuse = { recipient: (address) => address === "o'neill@ops.example" && 450 };
  const server = await smtpReceiver(t, site, { refuse });
  const daemon = await start(section(server, '', "o'neill@ops.example; mcr@ops.example"));
  await n.pullCable(daemon);
  await n.logs(daemon, /mail is failing: .* answered SMTP 450 to the mail for o'neill@ops.example/);
  await daemon.reload();
  refuse.recipient = null;
  await status(daemon, { delivered: 1, queued: 0, dropped: 0 });
  const to = [{ address: "o'neill@ops.example" }, { address: 'mcr@ops.example' }];
  assertLike(server.mails, [
    { to, recipients: ['mcr@ops.example'] },
    { to, recipients: ["o'neill@ops.example"], messageId: server.mails[0].messageId },
  ]);
});

test('a lasting refusal drops that mail, and the next goes', async (t) => {
  const { site, start } = n.simulatedSite(t);
  const refuse = { data: ({ subject }) => subject.includes('Critical') && 554 };
  const server = await smtpReceiver(t, site, { refuse });
  const daemon = await start(section(server));
  await n.pullCable(daemon);
  await n.logs(daemon, /mail dropped a message: .* answered SMTP 554/);
  await n.plugCable(daemon);
  await arrives(() => server.mails, [{ subject: /Cleared/ }]);
  await status(daemon, { dropped: 1 });
});

test('a refused login drops nothing, and shows no password', async (t) => {
  const { site, start } = n.simulatedSite(t);
  const server = await smtpReceiver(t, site, { password: 'another' });
  const daemon = await start(section(server, LOGIN));
  await n.pullCable(daemon);
  await n.logs(daemon, /refused the login \(SMTP 535\)/);
  await eventually(() => assert.ok(server.logins.length >= 3));
  server.password = 'hunter2';
  await arrives(() => server.mails, [{ subject: /Critical/ }]);
  assert.doesNotMatch(daemon.program.stderr, /hunter2/);
});

test('nothing goes in the clear, or to a stranger, unless the file says so', async (t) => {
  const { site, start } = n.simulatedSite(t);
  const stranger = await smtpReceiver(t, site);
  const plain = await smtpReceiver(t, site, { tls: 'none' }); // whose certificate is then on file
  const relay = `${FROM}\nto = relayed@ops.example\nstarttls = no`;
  const daemon = await start(
    section(plain, LOGIN) +
      section(stranger, LOGIN).replace('mail]', 'stranger]') +
      n.notifier('relay', 'email', plain.url, relay),
  );
  await n.pullCable(daemon);
  await n.logs(daemon, /mail is failing: .* does not offer STARTTLS/);
  await n.logs(daemon, /stranger is failing: .* certificate/);
  await arrives(() => plain.mails, [{ secure: false, recipients: ['relayed@ops.example'] }]);
  assert.deepEqual([plain.logins, stranger.logins, stranger.mails], [[], [], []]);
});

test('a server that hangs holds up no stop, and the mail goes after the start', async (t) => {
  const { site, start, pull } = n.boardSite(t);
  const refuse = { data: () => 'hang' };
  const server = await smtpReceiver(t, site, { refuse });
  pull('cam1');
  const daemon = await start(section(server));
  await eventually(() => assert.equal(server.hanging, 1));
  await daemon.stop();
  refuse.data = null;
  await start();
  await arrives(() => server.mails, [{ subject: /Critical/ }]);
});

test('a mistake in the section is named', async (t) => {
  const { site } = n.simulatedSite(t);
  const many = Array.from({ length: 33 }, (_, i) => `a${i}@ops.example`).join(',');
  for (const [keys, complaint] of [
    [FROM, /needs .*'to'/],
    [`${FROM}\nto = MCR <mcr@ops.example>`, /:5: .*'MCR' is not a plain address/],
    ['from = sdimon\nto = a@b', /:4: .*'sdimon' is not a plain address/],
    [`${FROM}\nto = ${many}`, /'to' takes 1 to 32 addresses/],
    [`${FROM}\nto = a@b\nstarttls = no\n${LOGIN}`, /:6: .*in the clear/],
    [`${FROM}\nto = a@b ; c@d`, /:5: .*c@d/],
  ]) {
    site.write('mail.conf', n.notifier('mail', 'email', 'smtp://127.0.0.1', keys));
    const { stdout, stderr } = await site.sdimon(['config', 'check', site.path('mail.conf')]);
    assert.match(stdout + stderr, complaint);
  }
});
