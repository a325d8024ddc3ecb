// The CPU time of a daemon that polls 1,024 steady channels at 100 Hz, beside a bare loop over the
// same registers at the same time; and what those polls read and allocate.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Site } from '../support/site.mjs';
import { CONTROL, COUNTERS, STATUS, STRIDE, VPID, crowdedSite } from '../support/xilinx.mjs';
import { CHANNELS, POLL_MS, built, cpuMs, median, outputOf, round, verdict } from './measure.mjs';

const [WINDOWS, WINDOW_MS, AUDITED_POLLS] = [5, 2000, 1000];
const STATUS_REGISTERS = [STATUS, VPID, COUNTERS];

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Each channel has three status registers and a control of its own. */
function ownRegisters() {
  const bases = range(CHANNELS).map((i) => i * STRIDE);
  return {
    ...crowdedSite(null, CHANNELS),
    name: 'with registers of their own',
    polled: bases.flatMap((base) => STATUS_REGISTERS.map((offset) => base + offset)),
    seldom: bases.map((base) => base + CONTROL),
    bare: [CHANNELS, STRIDE, STATUS_REGISTERS.length],
  };
}

/** Each channel has 22 bits in words that it shares. All are locked to 1080i50. */
function sharedRegisters() {
  const [site, size] = [new Site(null), 0xb00];
  const board = site.board('rack1.bin', size);
  board.load(Buffer.alloc(size).fill(0xff, 0, 0x80).fill(0x11, 0x100, 0x300));
  site.write(
    'board.map',
    `[map]\ncore = generic\n[signals]\nlocked = @0x000[n]\nlock_losses = @0x080[n] sticky
format_code = @0x100[4n+3:4n]\ncrc_errors = @0x300[16n+15:16n] wrap\n[formats]\n1 = 1080i50\n`,
  );
  const channels = range(CHANNELS).map((i) => `[channel in${i}]\ndevice = rack1\nindex = ${i}\n`);
  site.configure(`[device rack1]\nbus = mmap:rack1.bin\nmap = board.map\n${channels.join('')}`);
  const polled = range(size / 4).map((word) => 4 * word);
  return {
    site,
    board,
    name: 'that share status words',
    polled,
    seldom: [],
    bare: [1, size, size / 4],
  };
}

async function audit({ site, polled, seldom }) {
  const { allocations, words } = JSON.parse(
    await outputOf(built('audit_poll'), [site.path('sdimon.conf'), AUDITED_POLLS]),
  );
  assert.ok(allocations.toStart > 0, 'allocations are not being counted');
  assert.equal(allocations.steady, 0, 'steady polls allocate');
  for (const offset of polled)
    assert.deepEqual(words[offset / 4], { polls: AUDITED_POLLS, mostInAPoll: 1 });
  const onceASecond = (AUDITED_POLLS * POLL_MS) / 1000;
  for (const offset of seldom)
    assert.deepEqual(words[offset / 4], { polls: onceASecond, mostInAPoll: 1 });
  console.log(`Each of ${AUDITED_POLLS} polls read each status register once, and none allocated`);
}

async function compare({ site, board, bare: layout }) {
  const daemon = await site.start();
  await daemon.channel(`in${CHANNELS - 1}`, { state: 'locked' });
  await daemon.get('/api/v1/events?limit=1'); // which waits until the start is on the disk
  const args = [board.path, ...layout, POLL_MS];
  const bare = site.spawn(built('bare_poll'), args.map(String));
  await bare.prints(/polling/);

  const polls = () => daemon.metric('sdimon_device_polls_total{device="rack1"}');
  const read = () => [bare, daemon.program].map(({ child }) => cpuMs(child));
  const [pollsBefore, start, windows] = [await polls(), performance.now(), []];
  while (windows.length < WINDOWS) {
    const before = read();
    await sleep(WINDOW_MS);
    windows.push(read().map((ms, i) => (100 * (ms - before[i])) / WINDOW_MS));
  }
  const rate = (1000 * ((await polls()) - pollsBefore)) / (performance.now() - start);

  const share = (i) => ({ '% of a core': round(median(windows.map((shares) => shares[i]))) });
  console.table({ 'bare loop': share(0), 'the whole daemon': share(1) });
  const ratio = round(median(windows.map(([ofBare, ofDaemon]) => ofDaemon / ofBare)));
  const figure = `${ratio} times the bare loop's CPU, at ${round(rate, 1)} polls a second`;
  verdict(ratio <= 2 && rate * POLL_MS > 990, figure, '2 at most');
}

for (const make of [ownRegisters, sharedRegisters]) {
  const plant = make();
  console.log(`Polling ${CHANNELS} steady channels ${plant.name}, every ${POLL_MS} ms`);
  try {
    await audit(plant);
    await compare(plant);
  } finally {
    await plant.site.close();
  }
}
