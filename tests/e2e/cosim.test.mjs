// The real daemon against the shim's Verilog, over Etherbone, with the built-in maps.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CORES, Cosim, shimMap } from '../support/cosim.mjs';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';

const STAND_INS = Object.keys(CORES);
const LOCKED = { state: 'locked', format: { name: '1080i50' } };
const eachCore = (run) => Promise.all(STAND_INS.map(run));

/** Each stand-in is a channel of its name. */
async function start(t, { xilinxMap } = {}) {
  const site = new Site(t);
  const cosim = await Cosim.start(site);
  if (xilinxMap) site.write('own.map', xilinxMap);
  const channels = Object.entries(CORES).map(([id, { core, base }]) => {
    const map = id === 'xilinx' && xilinxMap ? 'own.map' : `shim-${core}`;
    return `[channel ${id}]\ndevice = fpga\nbase = ${base}\nmap = ${map}\n`;
  });
  site.configure(
    `[device fpga]\nbus = etherbone:127.0.0.1:${cosim.port}\nbatch = 16\naccess = control\n` +
      `${channels.join('')}${tokenSection('ops', 'control', 'secret')}`,
  );
  const daemon = Object.assign(await site.start(), { token: 'secret' });
  await eachCore((id) => daemon.channel(id, LOCKED));
  return { cosim, daemon };
}

/** The counts reach these values, and then go no further. */
async function assertCounts(daemon, id, errors) {
  await daemon.channel(id, { errors });
  await daemon.polls('fpga', 10);
  assertLike(await daemon.channel(id, LOCKED), { errors });
}

test('every bad line, pulsed or held, and every brief loss of lock is counted', async (t) => {
  const { cosim, daemon } = await start(t);
  await eachCore(async (id) => {
    for (const holds of [0, 1]) {
      const [crc, switched] = [1000 * (holds + 1), 5 * holds];
      await cosim.set(`${id}.source.holds`, holds);
      await cosim.cause(id, 'errors', 1000);
      await assertCounts(daemon, id, { crc, switching_line: switched, lock_losses: 0 });
      await cosim.cause(id, 'switches', 5);
      await assertCounts(daemon, id, { crc, switching_line: switched + 5, lock_losses: 0 });
    }
    await cosim.cause(id, 'losses', 1);
    await assertCounts(daemon, id, { crc: 2000, switching_line: 10, lock_losses: 1 });
    await cosim.cause(id, 'losses', 299);
    await assertCounts(daemon, id, { crc: 2000, switching_line: 10, lock_losses: 300 });
  });
});

test('a stopped video clock is a lost signal, and a stopped reference a fault', async (t) => {
  const { cosim, daemon } = await start(t);
  await eachCore(async (id) => {
    await cosim.set(`${id}.source.stopped`, 1);
    await daemon.channel(id, { state: 'no_signal' });
    await cosim.set(`${id}.source.stopped`, 0);
    await assertCounts(daemon, id, { lock_losses: 1 });
  });
  await cosim.set('intel.refclk_stopped', 1);
  await daemon.channel('intel', { state: 'unreachable' });
  await cosim.set('intel.refclk_stopped', 0);
  await daemon.channel('intel', LOCKED);
});

test('each core switches its transmit clock, and back', async (t) => {
  const { cosim, daemon } = await start(t);
  for (const fractional of [true, false])
    await eachCore(async (id) => {
      const command = await daemon.command(id, { type: 'set_tx_clock', fractional });
      assert.equal(command.status, 'succeeded', JSON.stringify(command));
      assert.equal(await cosim.get(`${id}.tx_clock`), Number(fractional));
    });
  assert.equal(await cosim.get('intel2.handshakes'), 2);
  assert.equal(await cosim.get('intel2.faults'), 0);
});

test('the stand-in notices a clock switch that is out of order', async (t) => {
  const cosim = await Cosim.start(new Site(t));
  const control = CORES.intel2.base + 0x40;
  await cosim.set('intel2.reconfig_cycles', 1e9);
  await cosim.register(control, 0b1100); // tx_start_reconfig, tx_pll_sel
  assert.equal(await cosim.get('intel2.faults'), 0);
  await cosim.register(control, 0b1000);
  assert.ok(await cosim.get('intel2.faults'));
});

test('an attribute is set in a DRP word that the control module keeps rewriting', async (t) => {
  const xilinxMap = `${shimMap('xilinx-triple-rate')}[attributes]\ngain = 0x2D[4:2]\n`;
  const { cosim, daemon } = await start(t, { xilinxMap });
  const command = await daemon.command('xilinx', {
    type: 'set_attribute',
    attribute: 'gain',
    value: 6,
  });
  assert.equal(command.status, 'succeeded', JSON.stringify(command));
  assert.equal((await cosim.get('xilinx.attribute')) & 0xff, 0b101_110_01); // from 0xA5
  assert.ok(await cosim.get('xilinx.additions'));
  assert.equal(await cosim.get('xilinx.faults'), 0);
});
