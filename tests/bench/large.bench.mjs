// What a reload, an acknowledgement and a disarming of 10,000 channels cost in polls. A second
// daemon of that size, which is left alone, shows how many the machine's own load would have cost.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import { crowdedSite } from '../support/xilinx.mjs';
import { missedPolls, round, verdict } from './measure.mjs';

const [CHANNELS, RULES, RELOADS] = [10000, 1000, 5];
/** Polls are counted for this long after each action, since its work goes on. */
const WINDOW_MS = 3000;

const [busy, idle] = [crowdedSite(null, CHANNELS), crowdedSite(null, CHANNELS)];
const rule = (_, i) => `[alarm r${i}]\ntype = error_rate\nchannel = in${i}\nseverity = critical\n`;
busy.site.edit(/device = rack1\n/g, 'device = rack1\ngroup = all\n');
busy.site.edit(
  /$/,
  tokenSection('ops', 'control', 'key') + Array.from({ length: RULES }, rule).join(''),
);

try {
  const daemons = [await busy.site.start(), await idle.site.start()];
  const [daemon] = daemons;
  daemon.token = 'key';
  const rows = [];
  const measure = async (name, act) => {
    await setTimeout(WINDOW_MS); // whatever came before is over
    const [before, began] = [await Promise.all(daemons.map(missedPolls)), performance.now()];
    await act();
    const seconds = round((performance.now() - began) / 1000);
    await setTimeout(WINDOW_MS);
    const after = await Promise.all(daemons.map(missedPolls));
    const [missed, byIdle] = after.map((polls, i) => polls - before[i]);
    rows.push({ name, seconds, missed, 'by the idle daemon': byIdle });
  };
  const succeed = async (...request) => assert.ok((await daemon.request(...request)).status < 300);

  const from = new Date().toISOString();
  for (let i = 0; i < RELOADS; i++) await measure('reload', () => daemon.reload());
  const history = await daemon.history('in9999', `from=${from}`);
  const gapMs = history.intervals
    .filter((interval) => interval.state === 'unobserved')
    .reduce((sum, interval) => sum + Date.parse(interval.to) - Date.parse(interval.from), 0);

  busy.board.load(Buffer.alloc(busy.board.size));
  const active = "SELECT count(*) FROM alarms WHERE cleared_ms IS NULL AND type = 'signal_lost'";
  await eventually(async () => assert.equal(Number(await busy.site.sql(active)), CHANNELS));
  const incident = await busy.site.sql('SELECT DISTINCT incident FROM alarms');
  await measure('acknowledge all', () =>
    succeed('POST', `/api/v1/incidents/${incident}/ack`, { body: {} }),
  );
  await measure('disarm all', () =>
    succeed('PATCH', '/api/v1/groups/all', { body: { watch: 'off' } }),
  );
  assert.equal(Number(await busy.site.sql(active)), 0);

  console.log(`${CHANNELS} channels with ${RULES} [alarm] sections`);
  console.table(rows);
  verdict(gapMs === 0, `${gapMs} ms unobserved in ${RELOADS} reloads`, 'none');
  const missed = rows.slice(RELOADS).reduce((sum, row) => sum + row.missed, 0);
  verdict(missed === 0, `${missed} polls missed in acknowledging and disarming`, 'none');
} finally {
  await Promise.all([busy.site.close(), idle.site.close()]);
}
