// What walks of 1,024 channels through snmpd cost in polls. A second daemon of that size, which
// nobody asks, shows how many the machine's own load would have cost.
import assert from 'node:assert/strict';
import { Snmpd } from '../support/receivers.mjs';
import { eventually } from '../support/wait.mjs';
import { crowdedSite } from '../support/xilinx.mjs';
import { CHANNELS, cpuMs, missedPolls, round, verdict } from './measure.mjs';

const WALKS = 5;

const snmpd = await Snmpd.create({ after() {} });
const [walked, idle] = [crowdedSite(null, CHANNELS), crowdedSite(null, CHANNELS)];
walked.site.edit(/$/, `[snmp]\nagentx = ${snmpd.socket}\n`);

try {
  await snmpd.start();
  const daemons = [await walked.site.start(), await idle.site.start()];
  await eventually(async () => assert.ok((await daemons[0].get('/api/v1/snmp')).agent.connected));
  const cpu = () => daemons.map(({ program }) => cpuMs(program.child));
  const rows = [];
  for (const [command, version] of [
    ['snmpbulkwalk', 'v2c'],
    ['snmpbulkwalk', 'v3'],
    ['snmpwalk', 'v2c'],
  ]) {
    const [before, cpuBefore] = [await Promise.all(daemons.map(missedPolls)), cpu()];
    const began = performance.now();
    let objects;
    for (let i = 0; i < WALKS; i++)
      objects = Object.keys(await snmpd.walk('sdimonStatus', snmpd[version], command));
    const seconds = round((performance.now() - began) / 1000 / WALKS);
    const [busyMs, idleMs] = cpu().map((ms, i) => ms - cpuBefore[i]);
    const after = await Promise.all(daemons.map(missedPolls));
    const [missed, byIdle] = after.map((polls, i) => polls - before[i]);
    assert.equal(objects.filter((name) => name.startsWith('sdimonChannelState')).length, CHANNELS);
    rows.push({
      walk: `${command} ${version}`,
      objects: objects.length,
      'seconds each': seconds,
      "daemon's CPU ms each": round((busyMs - idleMs) / WALKS, 0),
      missed,
      'by the idle daemon': byIdle,
    });
  }
  console.table(rows);
  const sum = (column) => rows.reduce((total, row) => total + row[column], 0);
  verdict(
    sum('missed') <= sum('by the idle daemon'),
    `${sum('missed')} polls missed in ${WALKS * rows.length} walks of ${CHANNELS} channels`,
    `no more than the idle daemon's ${sum('by the idle daemon')}`,
  );
} finally {
  await Promise.all([walked.site, idle.site, snmpd.site].map((site) => site.close()));
}
