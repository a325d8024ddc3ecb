// sdimon analyze, on a real capture and on files as people save them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import test from 'node:test';
import zlib from 'node:zlib';
import {
  REAL_CAPTURE,
  cooked,
  cooked2,
  ethernet,
  ipv4,
  ipv6,
  payloadsOf,
  pcap,
  pcapng,
  rtp,
  sharedCapture,
  withCapture,
  withRealCapture,
} from '../support/captures.mjs';
import { assertLike } from '../support/like.mjs';
import { SDIMON, run } from '../support/program.mjs';
import { Site } from '../support/site.mjs';

const CLEAN = { trs: 0, anc_checksum: 0, switching_line: 0, lock_losses: 0, packets_lost: 0 };
// What a hole may hide.
const HIDDEN = ['crc', 'lock_losses', 'trs', 'anc_checksum', 'crc_y', 'crc_c', 'switching_line'];

async function analyze(site, contents) {
  site.write('capture', contents);
  const { stdout } = assertLike(await site.sdimon(['analyze', 'capture', '--json']), { status: 0 });
  return JSON.parse(stdout);
}

async function packetsOf(site, format) {
  const args = ['generate', '--format', format, '--frames', '1', '--output', 'made.pcap'];
  assertLike(await site.sdimon(args), { status: 0 });
  return payloadsOf(site.path('made.pcap'));
}

const framed = (payloads, flow) => payloads.map((payload) => ethernet(ipv4(payload, flow)));

test('the real capture gives the figures of a separate reader', withRealCapture, async (t) => {
  const site = new Site(t);
  assertLike((await analyze(site, fs.readFileSync(REAL_CAPTURE))).streams, [
    {
      network: { destination: '239.0.0.1:20000', packets: 2249, header_matches_timing: true },
      link: { standard: 'HD', level: null, fractional: true },
      format: { name: '720p59.94', width: 1280, height: 720, frame_rate: '60000/1001' },
      vpid: null,
      errors: { ...CLEAN, crc: 0, crc_y: 0, crc_c: 0, edh: null, line_number: 0, lower_bound: [] },
      frames: 1,
      lines: 750,
      lines_checked: 749,
      words_per_line: 3300,
      black: { at_end: false },
      carries: { audio_groups: [1, 2], timecode: false },
      ancillary: [
        { did: 'e7', channel: 'C', packets: 801 },
        { did: 'e6', channel: 'C', packets: 801 },
        { did: 'e3', channel: 'Y', packets: 1 },
        { did: 'e2', channel: 'Y', packets: 1 },
      ],
    },
  ]);
  assertLike(await site.sdimon(['analyze', REAL_CAPTURE, '--thumbnail', 'small.png']), {
    status: 0,
    stdout: /720p59\.94 on HD\n[^]*1 frame, 750 lines[^]*Errors +none/,
    stderr: '',
  });
  const png = fs.readFileSync(site.path('small.png'));
  assert.deepEqual(
    [png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)],
    ['PNG', 256, 144],
  );
});

test('the real capture, damaged and repeated', withRealCapture, async (t) => {
  const site = new Site(t);
  const payloads = payloadsOf(REAL_CAPTURE);
  const again = payloads.map((payload) => Buffer.from(payload));
  for (const payload of again)
    payload.writeUInt16BE((payload.readUInt16BE(2) + payloads.length) & 0xffff, 2);
  assertLike((await analyze(site, pcap(framed([...payloads, ...again])))).streams, [
    { errors: { ...CLEAN, crc: 0 }, frames: 2, lines_checked: 1499, frozen: { at_end: true } },
  ]);

  // Word 1,100,800 starts this packet: a C word, 1,898 words into line 334.
  payloads[1000][24] ^= 0x10;
  payloads.splice(1500, 1);
  assertLike((await analyze(site, pcap(framed(payloads)))).streams, [
    {
      errors: { ...CLEAN, crc: 1, crc_c: 1, packets_lost: 1, lower_bound: HIDDEN },
      latest_errors: [{ type: 'crc_c', frame: 1, line: 334 }],
    },
  ]);
});

test('every kind of capture reads alike', async (t) => {
  const site = new Site(t);
  const payloads = (await packetsOf(site, '720p59.94')).slice(0, 120);
  const packets = payloads.map((payload) => ipv4(payload));
  const withChecksum = (frame) => Buffer.concat([frame, Buffer.alloc(4, 0xee)]);
  for (const [file, network] of [
    [pcapng(framed(payloads)), { source: '192.0.2.9:5000', vlan: null }],
    [pcap(packets.map((packet) => withChecksum(ethernet(packet, [7])))), { vlan: 7 }],
    [pcap(packets.map((packet) => ethernet(packet, [7, 120]))), { vlan: 120 }],
    [pcap(packets.map(cooked), { link: 113 }), {}],
    [pcap(packets.map(cooked2), { link: 276 }), {}],
    [pcap(packets, { link: 101 }), {}],
    [pcap(payloads.map((payload) => ethernet(ipv6(payload)))), { destination: '[ff3e::1]:20000' }],
  ])
    assertLike((await analyze(site, file)).streams, [
      { network, format: { name: '720p59.94' }, vpid: { raw: '844a0001' }, lines: 41 },
    ]);
});

test('several flows, with FEC beside them', async (t) => {
  const site = new Site(t);
  const sd = framed(await packetsOf(site, '625i50'), { group: 1 });
  const hd = framed(await packetsOf(site, '1080i59.94'), { group: 2 });
  const fec = (number) =>
    ethernet(
      ipv4(rtp(number, Buffer.alloc(1400).fill(0x40, 13, 14).fill(0x40, 15, 16)), { port: 20002 }),
    );
  const frames = sd.flatMap((frame, index) => [frame, hd[index], fec(index)]);
  assertLike(await analyze(site, pcap(frames)), {
    streams: [
      {
        format: { name: '625i50' },
        errors: { ...CLEAN, crc: null, edh: 0, crc_applicable: false },
      },
      { format: { name: '1080i59.94' }, errors: { ...CLEAN, crc: 0 } },
    ],
    other_flows: [{ description: 'ST 2022-5 FEC', destination: '233.252.0.1:20002', packets: 982 }],
  });
  assertLike(await site.sdimon(['analyze', 'capture', '--thumbnail', 'a.png', '--stream', '3']), {
    status: 1,
    stderr: /stream 3 does not exist/,
  });
});

test('a start in mid-frame, a few lines, a cut-off end', async (t) => {
  const site = new Site(t);
  const frames = framed(await packetsOf(site, '1080i59.94'));
  const format = { name: '1080i59.94' };
  assertLike((await analyze(site, pcap(frames.slice(1001, 1014)))).streams, [
    { format, lock: 'aligned', frames: 0, lines: 3, errors: { ...CLEAN, crc: 0 } },
  ]);
  assertLike((await analyze(site, pcap(frames.slice(1001, 1002)))).streams, [
    { format: null, lines: 0, errors: { crc: null, trs: null } },
  ]);
  assertLike(await analyze(site, pcap(frames.slice(0, 200)).subarray(0, -700)), {
    streams: [{ format, errors: { ...CLEAN, crc: 0 } }],
    warning: /cut off or damaged after packet 199/,
  });
});

test('what is not SDI is named', async (t) => {
  const site = new Site(t);
  const several = (payload, ticks = 0) =>
    Array.from({ length: 9 }, (_, number) => rtp(number, payload, number * ticks));
  // Queries for example.com, whose ids start as RTP does.
  const dns = [0x80, 0xa1, 0x80].map((id, number) =>
    Buffer.from(
      `${id.toString(16)}0${number}01000001000000000000076578616d706c6503636f6d0000010001`,
      'hex',
    ),
  );
  const ts = Buffer.from(Array.from({ length: 7 * 188 }, (_, at) => (at % 188 ? 0xff : 0x47)));
  const video = Buffer.concat([Buffer.from([0, 0, 4, 176, 0, 9, 0, 0]), Buffer.alloc(1200, 0x80)]);
  const sdi = framed((await packetsOf(site, '625i50')).slice(0, 20));
  for (const [contents, stderr] of [
    [pcap(framed(several(video))), /no ST 2022-6\. It has ST 2110-20 video \(to 233\.252\.0\.1:/],
    [pcap(framed(several(Buffer.alloc(288, 1), 48))), /ST 2110-30/],
    [pcap(framed(several(Buffer.alloc(288, 1), 1501))), /has RTP of another kind \(/],
    [pcap(framed(dns)), /has unknown \(/],
    [pcap(framed(several(ts))), /MPEG transport stream/],
    [pcap(framed([ts])), /MPEG transport stream/],
    [pcap(sdi, { snapshot: 96 }), /snapshot length/],
    [pcap(sdi, { link: 105 }), /is a capture of 802\.11/],
    [pcap([]), /no UDP at all/],
    [pcap([]).subarray(0, 10), /cannot be read as a packet capture/],
    [ts, /is an MPEG transport stream/],
    [zlib.gzipSync('[server]\n'), /is text/],
    ['[server]\n', /is text/],
    ['', /is empty/],
    [Buffer.alloc(50000), /no whole line of SDI/],
  ]) {
    site.write('other', contents);
    assertLike(await site.sdimon(['analyze', 'other']), { status: 1, stdout: '', stderr });
  }
});

const TRANSPORT = sharedCapture('SMPTE-2022-1-2.pcap');

test('a real transport stream and its FEC are named', withCapture(TRANSPORT), async () => {
  assertLike(await run(SDIMON, ['analyze', TRANSPORT]), {
    status: 1,
    stderr:
      /It has ST 2022-1 FEC \(to [\d.]+:20002\); an MPEG transport stream \(to [\d.]+:20000\)\n/,
  });
});

test('a gzipped capture reads as a plain one, also if it is cut off', async (t) => {
  const site = new Site(t);
  const plain = pcap(framed(await packetsOf(site, '625i50')));
  const zipped = zlib.gzipSync(plain);
  assert.deepEqual(await analyze(site, zipped), await analyze(site, plain));
  assertLike(await analyze(site, zipped.subarray(0, -200)), {
    streams: [{ format: { name: '625i50' } }],
    warning: /cut off or damaged after packet \d+: unexpected end of file$/,
  });
});

test('a pipe, progress, and mistakes', async (t) => {
  const site = new Site(t);
  await packetsOf(site, '625i50');
  const input = fs.readFileSync(site.path('made.pcap'));
  assertLike(await run(SDIMON, ['analyze', '-'], { input }), { status: 0, stdout: /625i50 on SD/ });
  for (const [args, status, stderr] of [
    [['made.pcap', '--progress'], 0, /read \d+ MB, \d+%/],
    [[], 2, /Name the FILE/],
    [['absent'], 1, /cannot open absent: No such file/],
    [['.'], 1, /Is a directory/],
    [['made.pcap', '--as', 'wrods'], 2, /Did you mean 'words'/],
    [['made.pcap', '--as', 'serial'], 1, /no line of SDI as serial/],
    [['made.pcap', '--format', '625i50'], 2, /is for raw files/],
    [['made.pcap', '--thumbnail', 'made.pcap'], 2, /would overwrite/],
    [['made.pcap', '--thumbnail', 'absent/a.png'], 1, /cannot write absent\/a\.png/],
  ])
    assertLike(await site.sdimon(['analyze', ...args]), { status, stderr });
});

test('--strict and --expect fail on errors, another format, or doubt', async (t) => {
  const site = new Site(t);
  for (const [made, checks, status, stderr] of [
    ['a.pcap 1080i50', '--strict --expect 1080i50', 0, /^$/],
    ['a.pcap 625i50 --fault reorder=1%,duplicate=1%', '--strict --expect 625i50', 0, /^$/],
    ['a.pcap 1080i50 --fault crc=3', '--expect 1080i50', 0, /^$/],
    ['a.pcap 1080i50 --fault crc=3', '--strict', 3, /failed: stream 1 has crc_y = \d/],
    ['a.pcap 720p50 --fault loss=1%', '--strict', 3, /has packets_lost = \d/],
    ['a.pcap 720p50', '--expect 1080i50', 3, /is 720p50 from frame \d, not 1080i50/],
    ['a.pcap 720p60', '--expect 720p59.94', 3, /is 720p60 from/],
    ['a.pcap 720p50 --frames 8 --change-to 1080i50', '--expect 1080i50', 3, /is 720p50 from/],
    ['a.words 720p60 --no-vpid', '--expect 720p60', 3, /does not show whether it is 720p60/],
    ['a.words 720p60 --no-vpid', '--expect 720p60 --format 720p60', 0, /^$/],
  ]) {
    const [file, format, ...more] = made.split(' ');
    const args = ['generate', '--output', file, '--format', format, ...more];
    assertLike(await site.sdimon(args), { status: 0 });
    const result = await site.sdimon(['analyze', file, '--json', ...checks.split(' ')]);
    assertLike({ made, ...result }, { made, status, stderr, stdout: /"streams"/ });
  }
  assertLike(await site.sdimon(['analyze', 'a.pcap', '--expect', '1080']), { status: 2 });
  site.write('cut.pcap', fs.readFileSync(site.path('a.pcap')).subarray(0, 1_000_001));
  assertLike(await site.sdimon(['analyze', 'cut.pcap', '--strict']), {
    status: 3,
    stderr: /a part of the file was not checked/,
  });
});

test('the real capture passes as 720p59.94 and as nothing else', withRealCapture, async () => {
  const check = (format) => run(SDIMON, ['analyze', REAL_CAPTURE, '--strict', '--expect', format]);
  assertLike(await check('720p59.94'), { status: 0 });
  assertLike(await check('720p60'), { status: 3 });
});
