// Receivers for the notifiers: real servers from build/peers, and small ones of our own. Each has a
// loopback address to itself, so that its port stays free while it is down.
import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { userInfo } from 'node:os';
import { isAbsolute } from 'node:path';
import { text } from 'node:stream/consumers';
import { assertLike } from './like.mjs';
import { inRepository, run } from './program.mjs';
import { Site } from './site.mjs';
import { eventually } from './wait.mjs';

export const peer = (path) => inRepository(`build/peers/usr/${path}`);

const folders = (parent, pattern) =>
  fs
    .readdirSync(peer(parent))
    .flatMap((name) => (pattern.test(name) ? peer(`${parent}/${name}`) : []));

export const peerEnvironment = () => ({ LD_LIBRARY_PATH: folders('lib', /-linux-/).join(':') });

/** Where the standard MIB modules are, and ours. */
export const mibPath = () =>
  `${folders('lib/erlang/lib', /^snmp-/)[0]}/mibs:${inRepository('daemon/notify')}`;

const endings = new WeakMap();

/** Like t.after(), but a failure does not skip the rest, which would keep the run from ending. */
function atEnd(t, step) {
  if (!endings.has(t)) {
    endings.set(t, []);
    t.after(async () => {
      const errors = [];
      for (const end of endings.get(t)) await (async () => end())().catch((e) => errors.push(e));
      if (errors.length) throw errors[0];
    });
  }
  endings.get(t).push(step);
}

export function newSite(t) {
  const site = new Site();
  atEnd(t, () => site.close());
  return site;
}

export async function freeAddress() {
  const host = `127.${randomInt(1, 255)}.${randomInt(256)}.${randomInt(1, 255)}`;
  const server = net.createServer().listen(0, host);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return { host, port, text: `${host}:${port}` };
}

/** Waits until the list that `read` gives is like `pattern`, and returns it. */
export const arrives = (read, pattern) => eventually(async () => assertLike(await read(), pattern));

/** The paths of a new self-signed certificate and of its key. */
export async function certificate(site, host) {
  const [cert, key] = [site.path('cert.pem'), site.path('key.pem')];
  const args = ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'];
  args.push('-subj', '/CN=test', '-addext', `subjectAltName=IP:${host}`, '-config', '/dev/null');
  assertLike(await run(peer('bin/openssl'), [...args, '-out', cert, '-keyout', key]), {
    status: 0,
  });
  return { cert, key };
}

/**
 * `answer` gives each request's status, or {status, headers, body}, or null to leave it hanging.
 * With a `site` to keep its certificate in, it speaks TLS.
 */
export async function httpReceiver(t, answer = () => 200, site = null) {
  const { host } = await freeAddress();
  const { cert, key } = site ? await certificate(site, host) : {};
  const server = site
    ? https.createServer({ cert: fs.readFileSync(cert), key: fs.readFileSync(key) })
    : http.createServer();
  const requests = [];
  server.on('request', async (request, response) => {
    const raw = await text(request).catch(() => null);
    if (raw === null) return;
    const entry = { url: request.url, headers: { ...request.headers }, raw, body: JSON.parse(raw) };
    const reply = answer(entry);
    const { status = reply, headers, body = request.url } = reply ?? {};
    requests.push({ ...entry, status, at: performance.now() });
    if (status) response.writeHead(status, { Location: '/elsewhere', ...headers }).end(body);
  });
  await once(server.listen(0, host), 'listening');
  atEnd(t, () => server.close().closeAllConnections());
  const bodies = () => requests.map(({ body }) => body);
  return {
    url: `http${site ? 's' : ''}://${host}:${server.address().port}`,
    cert,
    requests,
    bodies,
  };
}

export async function udpReceiver(t, address) {
  const { host, port } = address ?? (await freeAddress());
  const packets = [];
  const socket = dgram.createSocket('udp4').on('message', (packet) => packets.push(packet));
  await once(socket.bind(port, host), 'listening');
  atEnd(t, () => socket.close());
  return { url: `udp://${host}:${port}`, packets };
}

export async function tcpReceiver(t) {
  const { host, port } = await freeAddress();
  const chunks = [];
  const sockets = [];
  const server = net.createServer((socket) => {
    sockets.push(socket.on('data', (chunk) => chunks.push(chunk)).on('error', () => {}));
  });
  await once(server.listen(port, host), 'listening');
  const hangUp = () => Promise.all(sockets.splice(0).map((one) => once(one.destroy(), 'close')));
  atEnd(t, () => server.close());
  return { url: `tcp://${host}:${port}`, bytes: () => Buffer.concat(chunks), hangUp };
}

/** It outlasts the daemon's site, which must be made first. */
class Server {
  static async create(t, ...options) {
    return new this(t, await freeAddress(), ...options);
  }

  constructor(t, address) {
    this.site = newSite(t);
    this.address = address;
  }

  launch(path, args, env) {
    return this.site.spawn(isAbsolute(path) ? path : peer(path), args, {
      ...peerEnvironment(),
      ...env,
    });
  }

  async serve(path, args, ready, env) {
    const program = (this.program = this.launch(path, args, env));
    await eventually(() => assert.match(program.stdout + program.stderr, ready));
  }

  kill() {
    return this.program.finish('SIGKILL');
  }
}

export class Alertmanager extends Server {
  url = `http://${this.address.text}`;

  /**
   * Debian's build will not start without its templates in /usr/share, and no flag moves them. In
   * a copy, that path is made relative, with the same length, so that it finds the unpacked ones.
   */
  #relocate() {
    const copy = this.site.path('alertmanager');
    if (fs.existsSync(copy)) return copy;
    const program = fs.readFileSync(peer('bin/prometheus-alertmanager'));
    for (let at = 0; (at = program.indexOf('/usr/share/prometheus/alertmanager', at)) >= 0;)
      program.write('usr//', at);
    fs.writeFileSync(copy, program, { mode: 0o755 });
    fs.symlinkSync(peer(''), this.site.path('usr'));
    return copy;
  }

  /** It passes its notifications on to `hook`, by the routes of `config` if that is given. */
  async start(hook, config) {
    this.site.write(
      'alertmanager.yml',
      config?.replace(/(?<=- url: ).*/, hook.url) ??
        `route: {receiver: hook, group_by: [alertname, incident], group_wait: 0s, group_interval: 1s}
receivers: [{name: hook, webhook_configs: [{url: "${hook.url}"}]}]\n`,
    );
    const args = ['--config.file=alertmanager.yml', '--storage.path=data'];
    args.push(`--web.listen-address=${this.address.text}`, '--cluster.listen-address=');
    await this.serve(this.#relocate(), args, /Listening on/);
  }

  async firing() {
    const [response] = await once(http.get(`${this.url}/api/v2/alerts`), 'response');
    const alerts = JSON.parse(await text(response));
    return alerts.sort((a, b) => a.labels.alertname.localeCompare(b.labels.alertname));
  }
}

export class Snmptrapd extends Server {
  url = `udp://${this.address.text}`;

  /** It takes only this community, and names what it gets by our MIB. */
  async start(community) {
    this.site.write('snmptrapd.conf', `authCommunity log ${community}\n`);
    const args = ['-f', '-Lo', '-n', '-X', '-C', '-c', 'snmptrapd.conf', '-OsQa'];
    args.push('-M', mibPath(), '-m', 'SNMPv2-MIB:SDIMON-MIB', '-F', 'TRAP %P\\t%v\\n');
    await this.serve('sbin/snmptrapd', [...args, `udp:${this.address.text}`], /NET-SNMP version/, {
      SNMP_PERSISTENT_DIR: this.site.path('state'),
    });
  }

  traps() {
    return [...this.program.stdout.matchAll(/^TRAP (\w+).*?\t(.*)\n/gm)].map(([, pdu, rest]) => ({
      pdu,
      ...Object.fromEntries(
        rest.split('\t').map((pair) => pair.match(/^(\w+)\.0 = (.*)/).slice(1)),
      ),
    }));
  }
}

export class Rsyslog extends Server {
  url = `udp://${this.address.text}`;
  socket = this.site.path('log');

  /** It listens on a socket of its own, as it would on /dev/log, and keeps its own log to itself. */
  async start() {
    const { host, port } = this.address;
    const fields = ['inputname', 'syslogseverity-text', 'app-name', 'procid', 'msgid', 'msg'];
    this.site.write(
      'rsyslog.conf',
      `global(processInternalMessages="on" net.enableDNS="off" localHostname="test")
module(load="imuxsock" SysSock.Use="off")
module(load="imudp")
input(type="imuxsock" Socket="${this.socket}")
input(type="imudp" address="${host}" port="${port}")
template(name="fields" type="string" string="${fields.map((name) => `%${name}%`).join('|')}\\n")
action(type="omfile" file="${this.site.path('messages')}" template="fields")\n`,
    );
    const modules = `${folders('lib', /-linux-/)[0]}/rsyslog`;
    const args = ['-n', '-i', 'NONE', '-f', this.site.path('rsyslog.conf'), '-M', modules];
    this.site.write('messages', '');
    const program = this.launch('sbin/rsyslogd', args, { RSYSLOG_DFLT_LOG_INTERNAL: '1' });
    await eventually(() => assert.ok(this.#lines().length, program.stderr));
  }

  #lines() {
    return fs.readFileSync(this.site.path('messages'), 'utf8').split('\n').slice(0, -1);
  }

  /** What came by the input module "imuxsock" or "imudp", as rsyslog has parsed it. */
  messages(input) {
    return this.#lines()
      .map((line) => line.split('|'))
      .filter(([name]) => name === input)
      .map(([, severity, app, pid, event, text]) => ({ severity, app, pid, event, text }));
  }
}

export class Nginx extends Server {
  /** `locations` go into its one server block. */
  start(locations) {
    return this.startServers(`server { listen ${this.address.text};\n${locations}\n}`);
  }

  async startServers(servers) {
    const kinds = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
    this.site.write(
      'nginx.conf',
      `daemon off; master_process off; pid nginx.pid; events {}
http { access_log off; ${kinds.map((kind) => `${kind}_temp_path temp;`).join(' ')}
${servers} }\n`,
    );
    const args = ['-p', this.site.folder, '-c', 'nginx.conf', '-e', 'stderr'];
    const program = this.launch('sbin/nginx', args);
    // It writes this once it listens.
    await eventually(() => assert.ok(fs.existsSync(this.site.path('nginx.pid')), program.stderr));
  }
}

export class Mosquitto extends Server {
  url = `mqtt://${this.address.text}`;

  /** `more` goes at the end of its configuration. */
  async start(more = '') {
    const { host, port } = this.address;
    this.site.write(
      'mosquitto.conf',
      `user ${userInfo().username}\nlistener ${port} ${host}\nallow_anonymous true\nlog_type all\n${more}`,
    );
    await this.serve('sbin/mosquitto', ['-c', 'mosquitto.conf'], /mosquitto version \S+ running/);
  }

  /** Returns a function that lists what has come on a topic, and `retained` if it was. */
  async subscribe(more = []) {
    const { host, port } = this.address;
    const id = `test${randomInt(1e9)}`;
    const args = ['-h', host, '-p', port, '-i', id, '-t', '#', '-F', '%r %t %p', ...more];
    const client = this.launch('bin/mosquitto_sub', args);
    await eventually(() => assert.match(this.program.stderr, new RegExp(`SUBACK to ${id}`)));
    return (wanted) =>
      [...client.stdout.matchAll(/^(\d) (\S+) (.*)\n/gm)]
        .filter(([, , topic]) => topic === wanted)
        .map(([, retained, , payload]) => ({ retained: retained === '1', ...JSON.parse(payload) }));
  }
}

const V3 = ['-v3', '-l', 'authPriv', '-u', 'nms', '-a', 'SHA-256', '-x', 'AES'];

/** The real snmpd, set up as the manual says, and Net-SNMP's commands to ask it. */
export class Snmpd extends Server {
  socket = this.site.path('agentx/master');
  v2c = ['-v2c', '-c', 'private'];
  v3 = [...V3, '-A', 'first-pass-phrase', '-X', 'second-pass-phrase'];
  #env = { SNMP_PERSISTENT_DIR: this.site.path('state'), SNMPCONFPATH: this.site.path('none') };

  async start(agentx = this.socket) {
    const manual = fs.readFileSync(inRepository('docs/snmp.md'), 'utf8');
    const { uid, gid } = userInfo();
    const lines = manual.match(/^master agentx\n[^`]*/m)[0].replace('root sdimon', `${uid} ${gid}`);
    this.site.write('snmpd.conf', `${lines}agentXSocket ${agentx}\nrwcommunity private\n`);
    const args = ['-f', '-Lo', '-r', '-C', '-c', 'snmpd.conf', '-m', '', '-I', 'vacm_conf,usmConf'];
    await this.serve('sbin/snmpd', [...args, `udp:${this.address.text}`], /NET-SNMP v/, this.#env);
  }

  /** Runs a command such as snmpwalk, which names objects by our MIB. */
  ask(command, options, ...objects) {
    const args = ['-M', mibPath(), '-m', 'SDIMON-MIB', '-OsQ', ...options, this.address.text];
    return run(peer(`bin/${command}`), [...args, ...objects], { env: this.#env });
  }

  /** The values under an object, by names such as sdimonChannelState."cam1". */
  async walk(object, options = this.v2c, command = 'snmpbulkwalk') {
    const { status, stdout, stderr } = await this.ask(command, options, object);
    assert.equal(status, 0, stderr);
    const lines = [...stdout.matchAll(/^(\S+) = (?!No more var|No Such)(.*)$/gm)];
    return Object.fromEntries(lines.map(([, name, value]) => [name, value]));
  }
}
