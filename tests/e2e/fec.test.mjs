// ST 2022-5 FEC, in captures and live. The test makes its own FEC packets.
import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import fs from 'node:fs';
import test from 'node:test';
import {
  ethernet,
  ipv4,
  payloadsOf,
  pcap,
  sharedCapture,
  withCapture,
} from '../support/captures.mjs';
import { channelOn } from '../support/feeds.mjs';
import { assertLike } from '../support/like.mjs';
import { freeAddress } from '../support/receivers.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const [COLUMNS, ROWS] = [5, 14];

/** Laid out as those of the real capture are. */
function fecOf(packets, step) {
  const fec = Buffer.alloc(packets[0].length + 16);
  for (const packet of packets) {
    fec[13] ^= packet[1];
    for (let at = 4; at < 8; at++) fec[12 + at] ^= packet[at];
    for (let at = 12; at < packet.length; at++) fec[16 + at] ^= packet[at];
  }
  fec.writeUInt16BE(0x8063, 0);
  packets[0].copy(fec, 14, 2, 4);
  fec.writeUInt16BE(step << 6, 24);
  fec.writeUInt16BE(packets.length << 6, 26);
  return fec;
}

/** Gives [ports up, datagram] for one matrix, without the packets at `lost`. */
function matrixOf(packets, lost) {
  for (const packet of packets) packet[14] |= 0x04; // which announces columns and rows
  const column = (first) => packets.filter((_, at) => at % COLUMNS === first);
  const row = (first) => packets.slice(first * COLUMNS, (first + 1) * COLUMNS);
  return [
    ...packets.filter((_, at) => !lost.includes(at)).map((packet) => [0, packet]),
    ...Array.from({ length: ROWS }, (_, first) => [4, fecOf(row(first), 1)]),
    ...Array.from({ length: COLUMNS }, (_, first) => [2, fecOf(column(first), COLUMNS)]),
  ];
}

async function generated(site) {
  await site.sdimon(['generate', '--format', '625i50', '--frames', '3', '--output', 'made.pcap']);
  return payloadsOf(site.path('made.pcap'));
}

async function analyze(site, path, ...options) {
  const { status, stdout } = await site.sdimon(['analyze', path, '--json', ...options]);
  return { status, ...JSON.parse(stdout) };
}

test('a capture is repaired, and its losses are counted before and after', async (t) => {
  const site = new Site(t);
  const packets = await generated(site);
  const capture = (lostIn) => {
    const frames = [];
    for (let at = 0; at + COLUMNS * ROWS <= packets.length; at += COLUMNS * ROWS)
      for (const [up, datagram] of matrixOf(packets.slice(at, at + COLUMNS * ROWS), lostIn(at)))
        frames.push(ethernet(ipv4(datagram, { port: 20000 + up })));
    site.write('capture', pcap(frames));
  };
  // The packet at 981 ends the first frame.
  capture((at) => (at === 980 ? [0, 1, 2, 3, 4, 5] : [9]));
  assertLike(await analyze(site, 'capture', '--strict'), {
    status: 0,
    streams: [
      {
        errors: { edh: 0, trs: 0, packets_lost: 0, packets_repaired: 47, lower_bound: [] },
        network: { fec: { columns: 5, rows: 14, lost_before_repair: 47, lost_after_repair: 0 } },
        edh_fields_checked: 5,
      },
    ],
    other_flows: [{ description: 'ST 2022-5 FEC' }, { description: 'ST 2022-5 FEC' }],
  });
  site.configure(channelOn('tape', 'file:capture'));
  const daemon = await site.start();
  await eventually(async () =>
    assert.ok((await daemon.metric('sdimon_channel_packets_repaired_total{channel="tape"}')) >= 47),
  );
  await daemon.channel('tape', { errors: { packets_lost: 0 } });
  await daemon.stop();

  capture((at) => (at === 700 ? [5, 6, 10, 11, 20] : []));
  assertLike(await site.sdimon(['analyze', 'capture', '--strict']), {
    status: 3,
    stdout: /FEC +5 columns of 14; 5 lost before repair, and 4 after\n/,
  });
});

const REAL = sharedCapture('SMPTE-2022-5-6.pcap');

test("a real sender's FEC is read", withCapture(REAL), async (t) => {
  const site = new Site(t);
  assertLike(await analyze(site, REAL), {
    streams: [{ network: { fec: { packets: 2, columns: 5, rows: 14, lost_before_repair: 0 } } }],
    other_flows: [{ description: 'ST 2022-5 FEC', packets: 2 }],
  });
  assert.ok(
    fs.readFileSync(REAL).includes(fecOf(Array(14).fill(Buffer.alloc(20)), 5).subarray(22, 28)),
  );
});

test('a live stream that announces FEC is repaired from the ports beside it', async (t) => {
  const site = new Site(t);
  const packets = await generated(site);
  const { host } = await freeAddress();
  site.configure(channelOn('ip', `st2022-6:${host}:20000`));
  const daemon = await site.start();
  const socket = dgram.createSocket('udp4');
  t.after(() => socket.close());
  let sent = 0;
  const next = () => {
    const packet = Buffer.from(packets[sent % packets.length]);
    packet.writeUInt16BE(sent++ & 0xffff, 2);
    return packet;
  };
  await eventually(async () => {
    for (const [up, datagram] of matrixOf(Array.from({ length: COLUMNS * ROWS }, next), [7, 8]))
      socket.send(datagram, 20000 + up, host);
    const { errors } = await daemon.get('/api/v1/channels/ip');
    assert.ok(errors.packets_repaired >= 10);
    assertLike(errors, { trs: 0 });
  });
});
