// What only some cores report, through the API, the metrics, probe and the command line.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const OPS = tokenSection('ops', 'control', 'secret');

/** Each map is a simulated board, with a channel of the same name. */
async function simulate(t, maps) {
  const site = new Site(t);
  const boards = Object.entries(maps).map(
    ([id, map]) =>
      `[device ${id}]\nbus = sim\nmap = ${map}\naccess = control\n[channel ${id}]\ndevice = ${id}\n`,
  );
  site.configure(boards.join('') + OPS);
  const daemon = Object.assign(await site.start(), { token: 'secret' });
  for (const id of Object.keys(maps)) await daemon.channel(id, { state: 'locked', faults: [] });
  return { site, daemon };
}

async function probe(t, map, words) {
  const site = new Site(t);
  const board = site.board('board.bin');
  for (const [offset, word] of words) board.write(offset, word);
  return site.sdimon(['probe', '--bus', 'mmap:board.bin', '--map', map]);
}

test('buffer faults, a power-down and strapped inputs show, and end with a restore', async (t) => {
  const { daemon } = await simulate(t, {
    rx: 'amd-uhd-sdi',
    tx: 'amd-uhd-sdi-tx',
    gtx: 'xilinx-triple-rate-duplex-example',
    intel: 'intel-sdi-example',
    intel2: 'intel-sdi2-example',
    lattice: 'lattice-tri-rate-example',
  });
  const faults = (...types) => ({ faults: types.map((type) => ({ type })) });
  const cases = [
    ['rx', 'overflow', faults('rx_overflow'), 'overflows'],
    ['rx', 'underflow', faults('rx_underflow'), 'underflows'],
    ['tx', 'overflow', faults('tx_overflow'), 'tx_overflows'],
    ['tx', 'underflow', faults('tx_underflow'), 'tx_underflows'],
    ['gtx', 'buffer_error', faults('rx_buffer_error', 'tx_buffer_error'), 'buffer_errors'],
    ['gtx', 'buffer_error', faults('rx_buffer_error', 'tx_buffer_error'), 'tx_buffer_errors'],
    ['intel', 'power_down', { state: 'no_signal', reason: /powered down/, tx: { sending: false } }],
    ['intel2', 'fractional_reference', { settings: { fractional_reference: true } }],
    ['lattice', 'sd_8_bit', { settings: { sd_8_bit: true } }],
  ];
  for (const [id, type, shown, counted] of cases) {
    const play = (type) => daemon.post(`/api/v1/channels/${id}/faults`, { type });
    await play(type);
    await daemon.channel(id, shown);
    await play('restore');
    await daemon.channel(id, { state: 'locked', faults: [] });
    if (!counted) continue;
    await eventually(async () => {
      const count = (await daemon.channel(id)).errors[counted];
      assert.ok(count > 0);
      const line = `^sdimon_channel_${counted}_total\\{channel="${id}"[^}]*\\} ${count}$`;
      assert.match(await daemon.get('/metrics'), new RegExp(line, 'm'));
    });
  }
  await daemon.channel('lattice', { settings: { sd_8_bit: false }, errors: { overflows: null } });
});

test('a dry run programs the timing controller, or says that it does not', async (t) => {
  const { site, daemon } = await simulate(t, { bare: 'amd-uhd-sdi-tx', vtc: 'amd-uhd-sdi-tx-vtc' });
  const order = { type: 'set_tx_format', format: '720p50' };
  const dryRun = async (id) =>
    (await daemon.post(`/api/v1/channels/${id}/commands`, { ...order, dry_run: true })).body;
  assert.match((await dryRun('bare')).note, /timing controller is not reprogrammed/);
  const { note, writes } = await dryRun('vtc');
  assert.equal(note, null);
  assert.equal(writes.find((write) => write.signals['vtc.hsize']).value, '0x000003DE');
  assertLike(await daemon.command('vtc', order), { status: 'succeeded' });
  const { signals, registers } = await daemon.get('/api/v1/channels/vtc/signals');
  assert.deepEqual([signals['vtc.hsize'], registers['0x10070']], [undefined, undefined]);

  const args = ['command', '--url', daemon.url, 'bare', order.type, 'format=720p50', '--dry-run'];
  assertLike(await site.sdimon(args, { SDIMON_TOKEN: 'secret' }), {
    status: 0,
    stdout: /Note: the timing controller is not reprogrammed/,
  });
});

test('probe has no hint for a healthy AMD 525i input, and names a latched overflow', async (t) => {
  const healthy = [
    [0x00, 0x301],
    [0x04, 0x3f30],
    [0x44, 0x09],
    [0x48, 0x681],
    [0x60, 0x01000005],
  ];
  const { stdout } = await probe(t, 'amd-uhd-sdi', healthy);
  assert.match(stdout, /locked: SD, 525i59.94/);
  assert.doesNotMatch(stdout, /Hint|Latched/);
  const overflowed = await probe(t, 'amd-uhd-sdi', [...healthy, [0x10, 0x200]]);
  assert.match(overflowed.stdout, /Latched: rx_overflow/);
  const shifted = await probe(t, 'amd-uhd-sdi', [...healthy, [0x18, 0x01200585]]);
  assert.match(shifted.stdout, /\+0x18 holds what looks like a VPID/);
});

test('probe shows the values of a board whose heartbeat has stopped', async (t) => {
  const { status, stdout } = await probe(t, 'intel-sdi-example', [
    [0x00, 0x0026101d],
    [0x14, 0x00071234],
  ]);
  assert.equal(status, 1);
  assert.match(stdout, /unreachable: its heartbeat has stopped/);
  assert.match(stdout, /rx_video_format +\[23:16\] +0x26\n/);
  assert.match(stdout, /heartbeat +\[15:0\] +0x1234\n/);
});
