// Runs the daemon for MINUTES under faults, clients and reloads. Fails if it dies, stalls or answers
// wrongly, or if its memory, descriptors or threads grow after the warm-up.
import assert from 'node:assert/strict';
import { setMaxListeners } from 'node:events';
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Site } from '../support/site.mjs';
import { usage } from '../support/usage.mjs';
import { PATIENCE_MS } from '../support/wait.mjs';
import { TENTHS, describe, judge } from './growth.mjs';
import { OPERATOR, VARIANTS, configure, makeBoards } from './plant.mjs';
import { startReceiver } from './receiver.mjs';
import { activities } from './workload.mjs';

const [SAMPLE_MS, PULSE_MS, RELOAD_MS, MAX_SHOWN] = [500, 5000, 20_000, 20];

const minutes = Number(process.argv[2] ?? 60);
if (!(minutes >= 1 && minutes < Infinity)) {
  console.error('Usage: ./dev soak [MINUTES], with at least 1');
  process.exit(2);
}

const ending = new AbortController();
setMaxListeners(0, ending.signal);
const pause = (ms) => sleep(ms, null, { signal: ending.signal }).catch(() => {});
const done = {};
let failures = 0;

function fail(text) {
  if (++failures <= MAX_SHOWN) console.log(`FAILED at ${new Date().toISOString()}: ${text}`);
}

/** A wrong answer fails the run but does not end it, since the figures are still worth having. */
async function repeat(name, [everyMs, turn], child) {
  const giveUp = () => {
    fail(`${name}: the daemon has stalled`);
    child.kill('SIGKILL');
  };
  done[name] = 0;
  while (!ending.signal.aborted) {
    const stalled = setTimeout(giveUp, PATIENCE_MS);
    try {
      if (await turn()) done[name]++;
    } catch (error) {
      fail(`${name}: ${error.message}`);
    }
    clearTimeout(stalled);
    await pause(everyMs);
  }
}

/** Health covers the polls and the disk; a newer event shows that they still come to something. */
function pulse(daemon) {
  let newest = 0;
  return async () => {
    await daemon.get('/healthz');
    const [{ id }] = (await daemon.get('/api/v1/events?limit=1')).events;
    assert.ok(id > newest, 'no event since the last look');
    newest = id;
    return true;
  };
}

/** Which variant the daemon serves, going by its channels and its guest's token. */
async function servedVariant(daemon) {
  const names = (channels) => channels.map(({ id, name }) => `${id} ${name}`).sort();
  const served = names((await daemon.get('/api/v1/channels')).channels);
  const variant = VARIANTS.find(({ channels }) => isDeepStrictEqual(names(channels), served));
  assert.ok(variant, 'the channels are those of neither variant');
  await daemon.get('/api/v1/session', { token: variant.guest });
  return variant;
}

async function sampleTenths(child) {
  const [tenths, start] = [[], performance.now()];
  while (tenths.length < TENTHS) {
    const end = start + ((tenths.length + 1) * minutes * 60_000) / TENTHS;
    const samples = [];
    do {
      if (ending.signal.aborted) throw new Error(ending.signal.reason);
      samples.push(usage(child));
      await pause(SAMPLE_MS);
    } while (performance.now() < end);
    tenths.push(samples);
    console.log(`Tenth ${tenths.length}: ${describe(samples)}; load ${loadavg()[0].toFixed(1)}`);
  }
  return tenths;
}

async function soak(site, receiver) {
  const boards = makeBoards(site);
  configure(site, VARIANTS[0], receiver.url);
  const daemon = await site.start({ env: { no_proxy: '*' } });
  const { child, closed } = daemon.program;
  daemon.token = OPERATOR;
  closed.then((status) => ending.abort(`the daemon ended with ${status}`));

  const reloads = { sent: 0, taken: 0, served: VARIANTS[0] };
  const reload = async () => {
    const served = await servedVariant(daemon);
    reloads.taken += served !== reloads.served;
    reloads.served = served;
    configure(site, VARIANTS[++reloads.sent % VARIANTS.length], receiver.url);
    return child.kill('SIGHUP');
  };
  const work = {
    ...activities(daemon, boards),
    'health checks': [PULSE_MS, pulse(daemon)],
    SIGHUPs: [RELOAD_MS, reload],
  };
  console.log(`Soaking ${VARIANTS[0].channels.length} channels for ${minutes} min`);
  const running = Object.entries(work).map(([name, activity]) => repeat(name, activity, child));
  const tenths = await sampleTenths(child).catch((error) => {
    console.log(daemon.program.stderr.split('\n').slice(-MAX_SHOWN).join('\n'));
    throw error;
  });
  ending.abort();
  await Promise.all(running);

  const [{ id: events }] = (await daemon.get('/api/v1/events?limit=1')).events;
  Object.assign(done, { events, 'webhook messages': receiver.messages });
  console.table({ ...done, 'reloads seen to take effect': reloads.taken });
  const share = (seconds) => `${((100 * seconds) / (minutes * 60)).toFixed(1)}%`;
  const { user, system } = process.cpuUsage();
  const [ofDaemon, ofClients] = [usage(child).cpuSeconds, (user + system) / 1e6].map(share);
  console.log(`Of a core, the daemon took ${ofDaemon} and its clients ${ofClients}`);

  for (const [name, count] of Object.entries(done)) if (!count) fail(`there were no ${name}`);
  // The last SIGHUP is not looked at.
  if (reloads.taken !== reloads.sent - 1) fail('some SIGHUPs had no effect');
  for (const { text, grew } of judge(tenths, minutes)) (grew ? fail : console.log)(text);
}

const [site, receiver] = [new Site(), await startReceiver()];
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => ending.abort(signal));
await soak(site, receiver).catch((error) => fail(error.message));
ending.abort();
await site.close().catch((error) => fail(error.message.slice(0, 200)));
receiver.close();
console.log(failures ? `soak: FAILED, ${failures} times` : 'soak: passed');
process.exit(failures ? 1 : 0);
