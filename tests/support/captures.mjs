// Reads and writes packet captures, so that tests can rebuild one the way other tools save it.
import fs from 'node:fs';
import { inRepository } from './program.mjs';

export const sharedCapture = (name) => inRepository(`../shared/captures/${name}`);
export const withCapture = (path) => ({
  skip: !fs.existsSync(path) && 'not in ../shared/captures',
});

export const REAL_CAPTURE = sharedCapture('one_frame_smpte_2022_6.pcap');
export const withRealCapture = withCapture(REAL_CAPTURE);

const be16 = (number) => [number >> 8, number & 255];
const le32 = (...numbers) => Buffer.from(new Uint32Array(numbers).buffer);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** The UDP payloads in a little-endian pcap of plain Ethernet and IPv4. */
export function payloadsOf(path) {
  const file = fs.readFileSync(path);
  const payloads = [];
  for (let at = 24; at < file.length; at += 16 + file.readUInt32LE(at + 8))
    payloads.push(file.subarray(at + 16 + 42, at + 16 + file.readUInt32LE(at + 8)));
  return payloads;
}

const udp = (payload, port) =>
  join(be16(5000), be16(port), be16(8 + payload.length), [0, 0], payload);

export const ipv4 = (payload, { port = 20000, group = 1 } = {}) =>
  join(
    [0x45, 0, ...be16(28 + payload.length), 0, 0, 0x40, 0, 64, 17, 0, 0],
    [192, 0, 2, 9, 233, 252, 0, group],
    udp(payload, port),
  );

export const ipv6 = (payload) =>
  join(
    [0x60, 0, 0, 0, ...be16(8 + payload.length), 17, 64],
    Buffer.from('20010db8000000000000000000000001ff3e0000000000000000000000000001', 'hex'),
    udp(payload, 20000),
  );

export const ethernet = (packet, vlans = []) =>
  join(
    Buffer.alloc(12),
    vlans.flatMap((id, index) => [
      ...be16(index < vlans.length - 1 ? 0x88a8 : 0x8100),
      ...be16(id),
    ]),
    be16(packet[0] === 0x60 ? 0x86dd : 0x0800),
    packet,
  );

export const cooked = (packet) => join(Buffer.alloc(14), be16(0x0800), packet);
export const cooked2 = (packet) => join(be16(0x0800), Buffer.alloc(18), packet);

export const rtp = (number, payload, ticks = 0) =>
  join([0x80, 96, ...be16(number), 0, 0, ...be16(ticks), 0, 0, 0, 1], payload);

export function pcap(frames, { link = 1, snapshot = 65535 } = {}) {
  const records = frames.flatMap((frame, index) => [
    le32(0, index, Math.min(frame.length, snapshot), frame.length),
    frame.subarray(0, snapshot),
  ]);
  return Buffer.concat([le32(0xa1b2c3d4, 0x40002, 0, 0, snapshot, link), ...records]);
}

function block(type, ...parts) {
  const body = Buffer.concat(parts);
  const padding = Buffer.alloc(-body.length & 3);
  const length = 12 + body.length + padding.length;
  return Buffer.concat([le32(type, length), body, padding, le32(length)]);
}

export const pcapng = (frames) =>
  Buffer.concat([
    block(0x0a0d0d0a, le32(0x1a2b3c4d, 1, -1, -1)),
    block(1, le32(1, 65535)),
    ...frames.map((frame, index) => block(6, le32(0, 0, index, frame.length, frame.length), frame)),
  ]);
