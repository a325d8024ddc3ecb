// The polls that are missed when all 1,024 channels fail at once. A second daemon, whose channels
// stay steady, shows how many the machine's own load would have cost.
import assert from 'node:assert/strict';
import { crowdedSite } from '../support/xilinx.mjs';
import { CHANNELS, median, missedPolls, round, verdict } from './measure.mjs';
import { outage } from './outage.mjs';

const OUTAGES = Number(process.env.OUTAGES ?? 50);

const [failing, steady] = [crowdedSite(null, CHANNELS), crowdedSite(null, CHANNELS)];
try {
  const daemons = [await failing.site.start(), await steady.site.start()];
  for (const daemon of daemons) await daemon.get('/api/v1/events?limit=1'); // the start is over
  const rows = [];
  while (rows.length < OUTAGES) {
    const before = await Promise.all(daemons.map(missedPolls));
    const ms = await outage(daemons[0], failing.board);
    const after = await Promise.all(daemons.map(missedPolls));
    rows.push({
      'ms to the last event': round(ms, 1),
      'polls missed': after[0] - before[0],
      'by the steady daemon': after[1] - before[1],
    });
  }
  const stored = await failing.site.sql("SELECT sum(count) FROM events WHERE type = 'lock_lost'");
  assert.equal(Number(stored), OUTAGES * CHANNELS);
  console.log(`All ${CHANNELS} channels fail at once, raise their alarms, and recover`);
  const column = (name) => rows.map((row) => row[name]);
  const sum = (name) => column(name).reduce((a, b) => a + b);
  const [times, missed] = [column('ms to the last event'), sum('polls missed')];
  console.log(
    `The last event is out after ${median(times)} ms, and ${Math.max(...times)} at worst`,
  );
  console.log(`The steady daemon missed ${sum('by the steady daemon')} polls meanwhile`);
  verdict(missed === 0, `${missed} polls missed in ${OUTAGES} outages`, 'none');
} finally {
  await Promise.all([failing.site.close(), steady.site.close()]);
}
