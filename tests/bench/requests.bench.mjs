// The polls that floods of requests cost, with all but one of 1,024 channels in alarm. A second
// daemon, which gets no requests, shows how many the machine's own load would have cost.
import assert from 'node:assert/strict';
import http from 'node:http';
import { tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';
import { CHANNELS, CONNECTIONS, missedPolls, round, verdict } from './measure.mjs';

const FAILED = CHANNELS - 1;
const [busy, idle] = [x.crowdedSite(null, CHANNELS), x.crowdedSite(null, CHANNELS)];
busy.site.edit(/device = rack1\n/g, 'device = rack1\ngroup = all\n');
busy.site.edit('poll =', 'access = control\npoll =');
busy.site.edit(/$/, tokenSection('ops', 'control', 'key'));

const agent = new http.Agent({ keepAlive: true });
const send = (url, [method, path, body]) =>
  new Promise((resolve, reject) =>
    http
      .request(`${url}/api/v1/${path}`, { method, agent, headers: { Authorization: 'Bearer key' } })
      .on('response', (answer) => answer.resume().on('end', () => resolve(answer.statusCode)))
      .on('error', reject)
      .end(JSON.stringify(body)),
  );

/** Returns how many were refused for the sake of the polls. */
async function flood(url, count, requestOf) {
  let [next, refused] = [0, 0];
  const client = async () => {
    while (next < count) {
      const status = await send(url, requestOf(next++));
      assert.ok(status < 300 || status === 429, `${status}`);
      refused += status === 429;
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return refused;
}

const id = (i) => `in${1 + (i % FAILED)}`;
const floods = (alarms) => [
  ['silence each', FAILED, (i) => ['POST', 'silences', { channel: id(i), duration: '1h' }]],
  ['acknowledge each', FAILED, (i) => ['POST', `alarms/${alarms[i].id}/ack`, {}]],
  [
    'acknowledge all',
    100,
    (i) => ['POST', `incidents/${alarms[0].incident}/ack`, { note: `${i}` }],
  ],
  ['end each silence', FAILED, (i) => ['DELETE', `silences/${i + 1}`]],
  ['label', 10000, (i) => ['PATCH', `channels/${id(i)}`, { source: `${i}` }]],
  ['disarm each', FAILED, (i) => ['PATCH', `channels/${id(i)}`, { watch: 'off' }]],
  ['disarm or arm all', 100, (i) => ['PATCH', 'groups/all', { watch: i % 2 ? 'required' : 'off' }]],
  ['arm all', 1, () => ['PATCH', 'groups/all', { watch: 'required' }]],
  ['command', 4 * FAILED, (i) => ['POST', `channels/${id(i)}/commands`, { type: 'reset_rx' }]],
];

try {
  const daemons = [await busy.site.start(), await idle.site.start()];
  const [daemon] = daemons;
  const words = Buffer.alloc(busy.board.size);
  words.writeUInt32LE(x.LOCKED_1080I50, x.STATUS);
  busy.board.load(words);
  const alarms = await eventually(async () => {
    const active = (await daemon.get('/api/v1/alarms')).alarms;
    assert.equal(active.length, FAILED);
    return active;
  });
  const rows = [];
  for (const [name, count, requestOf] of floods(alarms)) {
    const [before, began] = [await Promise.all(daemons.map(missedPolls)), performance.now()];
    const refused = await flood(daemon.url, count, requestOf);
    const seconds = round((performance.now() - began) / 1000);
    await daemon.polls('rack1', 150);
    const after = await Promise.all(daemons.map(missedPolls));
    const [missed, byIdle] = after.map((polls, i) => polls - before[i]);
    rows.push({ name, count, refused, seconds, missed, 'by the idle daemon': byIdle });
  }
  console.log(`Requests on ${CONNECTIONS} connections, and the polls that they cost`);
  console.table(rows);
  const missed = rows.reduce((sum, row) => sum + row.missed, 0);
  verdict(missed === 0, `${missed} polls missed`, 'none');
} finally {
  agent.destroy();
  await Promise.all([busy.site.close(), idle.site.close()]);
}
