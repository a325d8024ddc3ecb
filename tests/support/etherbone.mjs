// A board on a loopback UDP port, behind a network that may lose, double and reorder packets.
// It has a thread of its own, since a busy test would otherwise look like a dead board.
import dgram from 'node:dgram';
import { once } from 'node:events';
import { Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';
import { seeded } from './random.mjs';

// The places in the memory that the two threads share.
const [LOST, DOUBLED, OVERTAKEN, DEAD, FIRST_WORD] = [0, 1, 2, 3, 4];

export class NetworkBoard {
  #shared = new Uint32Array(new SharedArrayBuffer(0x10000));

  /** `chaos` is the share of packets lost each way; as many again are doubled, and overtaken. */
  static async start(t, { base, chaos = 0 }) {
    const board = new NetworkBoard();
    const worker = new Worker(new URL(import.meta.url), {
      workerData: { shared: board.#shared, base, chaos },
    });
    t.after(() => worker.terminate());
    board.address = `127.0.0.1:${(await once(worker, 'message'))[0]}`;
    return board;
  }

  read(offset) {
    return this.#shared[FIRST_WORD + offset / 4];
  }

  write(offset, word) {
    this.#shared[FIRST_WORD + offset / 4] = word;
  }

  set dead(dead) {
    this.#shared[DEAD] = dead;
  }

  /** How many packets were lost, doubled and overtaken. */
  get faults() {
    return this.#shared.slice(LOST, DEAD);
  }
}

function serve({ shared, base, chaos }) {
  const random = seeded().fraction;
  function carrier(arrive) {
    let overtaken = null;
    return (...packet) => {
      if (shared[DEAD]) return;
      const fate = Math.floor(random() / chaos);
      const late = overtaken;
      overtaken = fate === OVERTAKEN ? packet : null;
      if (fate <= OVERTAKEN) shared[fate]++;
      if (fate === DOUBLED) arrive(...packet);
      if (fate !== LOST && fate !== OVERTAKEN) arrive(...packet);
      if (late) arrive(...late);
    };
  }

  const socket = dgram.createSocket('udp4');
  const reply = carrier((packet, to) => socket.send(packet, to.port, to.address));
  function obey(packet, from) {
    const place = (at) => FIRST_WORD + (packet.readUInt32BE(at) - base) / 4;
    const [writes, reads] = packet.subarray(10, 12);
    if (writes) shared[place(12)] = packet.readUInt32BE(16);
    if (!reads) return;
    const answer = Buffer.from(packet);
    answer.writeUInt32BE(0x000f0000 | (reads << 8), 8);
    for (let at = 16; at < answer.length; at += 4) answer.writeUInt32BE(shared[place(at)] ?? 0, at);
    reply(answer, from);
  }
  socket.on('message', carrier(obey));
  socket.bind(0, '127.0.0.1', () => parentPort.postMessage(socket.address().port));
}

if (!isMainThread) serve(workerData);
