// A real SMTP server on loopback, whose mail a parser that is not ours reads.
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { certificate, freeAddress } from './receivers.mjs';

const refusal = (responseCode) => responseCode && Object.assign(new Error('No'), { responseCode });

/**
 * `tls` is 'starttls', 'implicit' or 'none'. With a `password`, it wants a login. `refuse.recipient`
 * and `refuse.data` give a reply code, or nothing to accept; `refuse.data` may give 'hang'.
 */
export async function smtpReceiver(t, site, { tls = 'starttls', password, refuse = {} } = {}) {
  const { host, port } = await freeAddress();
  const { cert, key } = await certificate(site, host);
  const receiver = { cert, password, refuse, mails: [], logins: [], hanging: 0 };
  const server = new SMTPServer({
    cert: fs.readFileSync(cert),
    key: fs.readFileSync(key),
    secure: tls === 'implicit',
    disabledCommands: tls === 'none' ? ['STARTTLS'] : [],
    allowInsecureAuth: true,
    authOptional: !password,
    disableReverseLookup: true,
    closeTimeout: 1,
    onAuth(login, _, done) {
      receiver.logins.push(login.username);
      done(refusal(login.password !== receiver.password && 535), { user: login.username });
    },
    onRcptTo: ({ address }, _, done) => done(refusal(refuse.recipient?.(address))),
    async onData(stream, { envelope, secure, user }, done) {
      const raw = await text(stream);
      const mail = await PostalMime.parse(raw);
      const code = refuse.data?.(mail);
      if (code === 'hang') return void receiver.hanging++;
      const recipients = envelope.rcptTo.map(({ address }) => address);
      if (!code) receiver.mails.push({ ...mail, raw, recipients, secure, user });
      return done(refusal(code));
    },
  });
  server.on('error', () => {}); // a client that distrusts the certificate hangs up
  await once(server.listen(port, host), 'listening');
  t.after(() => new Promise((resolve) => server.close(resolve)));
  return Object.assign(receiver, { url: `smtp${tls === 'implicit' ? 's' : ''}://${host}:${port}` });
}
