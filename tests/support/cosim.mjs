// The shim's Verilog, running behind Etherbone with a stand-in for each vendor's core.
import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { inRepository } from './program.mjs';
import { eventually } from './wait.mjs';

/** By stand-in: its core, its base, and the map's name for each of its source's error wires. */
export const CORES = {
  xilinx: {
    core: 'xilinx-triple-rate',
    base: 0x000,
    wires: ['crc_err_a', 'crc_err_b', 'nsp', 'edh_errcnt', 'rxbufstatus2', 'txbufstatus1'],
  },
  intel: {
    core: 'intel-sdi',
    base: 0x080,
    wires: [
      ...['y[0]', 'c[0]', 'y[1]', 'c[1]'].map((name) => `crc_error_${name}`),
      ...[0, 1, 2, 3].map((bit) => `rx_anc_error[${bit}]`),
      'xyz_error',
    ],
  },
  intel2: {
    core: 'intel-sdi2',
    base: 0x100,
    wires: ['y', 'c', 'y_b', 'c_b'].map((name) => `rx_crc_error_${name}`),
  },
  lattice: {
    core: 'lattice-tri-rate',
    base: 0x180,
    wires: ['y1_crc', 'c1_crc', 'y2_crc', 'c2_crc', 'eav', 'sav'].map((name) => `${name}_error`),
  },
};

export const shimMap = (core) =>
  fs.readFileSync(inRepository(`core/hal/regs/maps/shim-${core}.map`), 'utf8');

export class Cosim {
  #input;
  #lines;

  /** It ends with the site. */
  static async start(site) {
    const cosim = new Cosim();
    const { child } = site.spawn(inRepository('build/rtl/cosim/cosim'), []);
    cosim.#input = child.stdin;
    cosim.#lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    cosim.port = await cosim.#answer('its port; ./dev test e2e builds it');
    return cosim;
  }

  async #answer(subject) {
    const { value } = await this.#lines.next();
    if (!/^\d+$/.test(value)) throw new Error(`the co-simulation said ${value} to ${subject}`);
    return Number(value);
  }

  /** `path` is a variable of a stand-in, such as xilinx.source.errors. */
  get(path) {
    this.#input.write(`${path}\n`);
    return this.#answer(path);
  }

  set(path, value) {
    return this.get(`${path} ${value}`);
  }

  /** Has a source make `count` faults of one kind, and waits until it has. */
  async cause(standIn, kind, count) {
    await this.set(`${standIn}.source.${kind}`, count);
    await eventually(async () => assert.equal(await this.get(`${standIn}.source.${kind}`), 0));
  }

  /** Reads a register without the daemon, after writing `word` to it if that is given. */
  async register(address, word) {
    const socket = dgram.createSocket('udp4');
    const hex = (value) => value.toString(16).padStart(8, '0');
    const send = (record) =>
      socket.send(Buffer.from(`4e6f104400000000${record}`, 'hex'), this.port, '127.0.0.1');
    socket.bind(0, '127.0.0.1');
    if (word !== undefined) send(`000f0100${hex(address)}${hex(word)}`);
    send(`000f000100000000${hex(address)}`);
    const [reply] = await once(socket, 'message');
    socket.close();
    return reply.readUInt32BE(16);
  }
}
