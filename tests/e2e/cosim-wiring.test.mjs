// Each line of each built-in shim map, against the port of that name on the Verilog wrapper.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CORES, Cosim, shimMap } from '../support/cosim.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const FIRST_CONTROL = 0x40;
/** The shim's own signals, and handshakes. cosim.test.mjs takes those. */
const NO_PLAIN_PORT =
  /^(heartbeat|epoch|refclk_ok|dual_link|port\..*|tx_(start_reconfig|reconfig_done))$/;
/** Intel's PLL flags. */
const ACTIVE_LOW = { rx_status: 0b100001, tx_status: 1 };
const LEVEL_B = {
  xilinx: { mode: 2, level_b_3G: 1 },
  intel: { rx_std: 2 },
  intel2: { rx_std: 2 },
  lattice: { rx_tg_hdn: 1, rx_lb_lan: 1 },
};

/** Takes in the lines that a map offers in comments. */
function fieldsOf(core) {
  const line = /^(?:; )?(\S+) += (0x\w+)\[(\d+)(?::(\d+))?\]( wrap)?$/gm;
  return [...shimMap(core).matchAll(line)].map(([, name, offset, high, low = high, counts]) => ({
    name,
    offset: Number(offset),
    unit: 2 ** low,
    width: high - low + 1,
    counts,
  }));
}

/** A value for each bit of a field alone, and none. */
const walk = ({ width }) => [...Array.from({ length: width }, (_, bit) => 2 ** bit), 0];

for (const [standIn, { core, base, wires }] of Object.entries(CORES)) {
  const fields = fieldsOf(core);
  const ports = fields.filter((field) => !field.counts && !NO_PLAIN_PORT.test(field.name));
  const read = async (cosim, field) =>
    Math.floor((await cosim.register(base + field.offset)) / field.unit) % 2 ** field.width;

  test(`${core}: each control reaches its port`, async (t) => {
    const cosim = await Cosim.start(new Site(t));
    const controls = ports.filter((field) => field.offset >= FIRST_CONTROL);
    assert.ok(controls.length > 7);
    for (const field of [...controls, { name: 'board_control', offset: 0x54, unit: 1, width: 16 }])
      for (const value of walk(field)) {
        await cosim.register(base + field.offset, value * field.unit);
        const found = await cosim.get(`${standIn}.${field.name.replace('.', '_')}`);
        assert.deepEqual([found, await read(cosim, field)], [value, value], field.name);
      }
  });

  test(`${core}: each status port reaches its field`, async (t) => {
    const cosim = await Cosim.start(new Site(t));
    const status = ports.filter((field) => field.offset < FIRST_CONTROL);
    assert.ok(status.length > 12);
    for (const field of [...status, { name: 'board_status', offset: 8, unit: 65536, width: 16 }]) {
      const [, port, bit = 0] = field.name.match(/^(\w+)(?:\[(\d+)\])?$/);
      const invert = ACTIVE_LOW[port] ?? 0;
      for (const value of walk(field)) {
        await cosim.set(`${standIn}.${port}`, ((value << bit) ^ invert) >>> 0);
        assert.equal(await read(cosim, field), value, field.name);
      }
    }
  });

  test(`${core}: each error port has a counter of its own, pulsed or held`, async (t) => {
    const cosim = await Cosim.start(new Site(t));
    for (const [port, value] of Object.entries(LEVEL_B[standIn]))
      await cosim.set(`${standIn}.${port}`, value);
    const expected = { lock_losses: 0, 'tx.lock_losses': 0, switching_errors: 0 };
    for (const [index, name] of wires.entries()) {
      await cosim.set(`${standIn}.source.wires`, 1 << index);
      for (const holds of [0, 1]) {
        await cosim.set(`${standIn}.source.holds`, holds);
        await cosim.cause(standIn, 'errors', 15 + index);
      }
      expected[name] = 2 * (15 + index);
    }
    await eventually(async () => {
      const found = {};
      for (const field of fields) if (field.counts) found[field.name] = await read(cosim, field);
      assert.deepEqual(found, expected);
    });
  });
}
