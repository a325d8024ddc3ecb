// GET one channel and all 1,024, beside nginx with one worker that serves the same bytes from files.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { freeAddress, peer } from '../support/receivers.mjs';
import { eventually } from '../support/wait.mjs';
import { crowdedSite } from '../support/xilinx.mjs';
import { CHANNELS, cpuMs, median, round, verdict, wrk } from './measure.mjs';

const [ROUNDS, SECONDS] = [5, 2];
const ROUTES = [
  {
    name: 'one channel',
    path: '/api/v1/channels/in512',
    file: 'one.json',
    target: 1.5,
    each: true,
  },
  { name: 'all channels', path: '/api/v1/channels', file: 'all.json', target: 0.7 },
];

/** Debian's settings, less the access log and the limit on a connection's requests. */
const nginxConfig = (address, root) => `daemon off;
master_process off;
pid nginx.pid;
events {}
http {
  sendfile on;
  tcp_nopush on;
  access_log off;
  keepalive_requests 1000000000;
  default_type application/json;
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`).join(' ')}
  server {
    listen ${address};
    root ${root};
  }
}
`;

const bytesOf = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

async function startNginx(site) {
  const { text: address } = await freeAddress();
  site.write('nginx.conf', nginxConfig(address, site.folder));
  const args = ['-p', site.folder, '-c', 'nginx.conf', '-e', 'stderr'];
  const program = site.spawn(peer('sbin/nginx'), args);
  // It writes this once it listens.
  await eventually(() => assert.ok(fs.existsSync(site.path('nginx.pid')), program.stderr));
  return { program, url: `http://${address}` };
}

async function load({ program, url }, path) {
  const before = cpuMs(program.child);
  const { rate, requests } = await wrk(url + path, SECONDS);
  return { rate, microseconds: (1000 * (cpuMs(program.child) - before)) / requests };
}

const { site } = crowdedSite(null, CHANNELS);
try {
  const [daemon, nginx] = [await site.start(), await startNginx(site)];
  for (const { name, path, file, target, each } of ROUTES) {
    const body = await bytesOf(daemon.url + path);
    site.write(file, body);
    assert.ok(body.equals(await bytesOf(`${nginx.url}/${file}`)), 'nginx serves other bytes');

    // In turns, so that the machine's other work falls on both.
    const rounds = [];
    while (rounds.length < ROUNDS)
      rounds.push({ nginx: await load(nginx, `/${file}`), sdimon: await load(daemon, path) });
    const middle = (figure) => median(rounds.map(figure));
    const row = (server) => ({
      'requests/s': Math.round(middle((all) => all[server].rate)),
      'CPU µs each': round(
        middle((all) => all[server].microseconds),
        1,
      ),
    });
    console.log(`GET ${name}, ${body.length} bytes`);
    console.table({ nginx: row('nginx'), sdimon: row('sdimon') });
    const ratios = rounds.map(({ nginx, sdimon }) => round(sdimon.rate / nginx.rate));
    verdict(
      (each ? Math.min(...ratios) : median(ratios)) >= target,
      `${ratios.join(', ')} times nginx's rate`,
      `${target} or more ${each ? 'in each round' : 'in the median'}`,
    );
  }
} finally {
  await site.close();
}
