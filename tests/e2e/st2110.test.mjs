// sdimon analyze, on real captures of ST 2110-40. The figures are those of a separate reader.
import assert from 'node:assert/strict';
import test from 'node:test';
import {
  ethernet,
  ipv4,
  payloadsOf,
  pcap,
  rtp,
  sharedCapture,
  withCapture,
} from '../support/captures.mjs';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';

const real = (name) => sharedCapture(`st2110-40/${name}`);
const CLEAN = { anc_checksum: 0, anc_parity: 0, packets_ignored: 0, crc: null, trs: null };

async function analyze(site, path, ...options) {
  const { status, stdout } = await site.sdimon(['analyze', path, '--json', ...options]);
  return { status, ...JSON.parse(stdout) };
}

test('real flows are streams without a format', withCapture(real('')), async (t) => {
  const site = new Site(t);
  for (const [name, expected, text] of [
    [
      'ST2110-40-Closed_Captions.cap',
      { captions: { packets: 1799, errors: 0 }, timecode: null },
      /POLITICAL CLIMATE AS A NATURAL/,
    ],
    [
      'ST2110-40-OP47_Teletext.pcap',
      { timecode: { first: '00:00:50:19', last: '00:00:21:19', jumps: 1 } },
      /This is a one row subtitle/,
    ],
    [
      'anc_with_timecode_CC_AFD.pcap',
      {
        timecode: { first: '10:19:49;17', last: '10:19:50;11', jumps: 0 },
        captions: { packets: 25 },
        afd: { code: 8, aspect: '16:9' },
      },
      /SCTE 104 \(DID 41, SDID 07\): 1 packet/,
    ],
    [
      'anc_with_some_rtp_padding.pcap',
      { timecode: { first: '11:16:44;02', last: '11:16:44;10' } },
      /^Stream 1: ST 2110-40 to /,
    ],
  ]) {
    assertLike(await analyze(site, real(name)), {
      status: 0,
      streams: [{ format: null, audio: null, errors: CLEAN, ...expected }],
      other_flows: [],
    });
    assertLike(await site.sdimon(['analyze', real(name)]), { stdout: text });
  }
});

test('a flow beside SDI comes after it, and has its own losses and errors', async (t) => {
  const site = new Site(t);
  await site.sdimon(['generate', '--format', '625i50', '--output', 'made.pcap']);
  const sdi = payloadsOf(site.path('made.pcap')).map((packet) => ethernet(ipv4(packet)));
  // AFD 8 in 16:9 on line 11: 241 205 108, then 244 and seven times 200, and the checksum.
  const afd = (checksum) => {
    const words = [0x241, 0x205, 0x108, 0x244, ...Array(7).fill(0x200), checksum];
    const bits = words.reduce((sum, word) => (sum << 10n) | BigInt(word), 0n) << 8n;
    return Buffer.from(`000000140100000000b00000${bits.toString(16)}`, 'hex');
  };
  const flow = (numbers, bad) =>
    numbers.map((number) =>
      ethernet(ipv4(rtp(number, afd(number === bad ? 0x193 : 0x192), 1800 * number), { group: 2 })),
    );

  site.write('clean', pcap([...flow([1, 2, 3]), ...sdi]));
  assertLike(
    await analyze(site, 'clean', '--strict', '--expect', '625i50', '--thumbnail', 'a.png'),
    {
      status: 0,
      streams: [{ format: { name: '625i50' } }, { format: null, afd: { code: 8, aspect: '16:9' } }],
    },
  );
  site.write('damaged', pcap(flow([1, 2, 2, 4, 3, 7], 4)));
  assertLike(await analyze(site, 'damaged', '--strict'), {
    status: 3,
    streams: [
      {
        errors: { anc_checksum: 1, packets_lost: 3, packets_reordered: 1, packets_duplicated: 1 },
        latest_errors: [{ type: 'anc_checksum', line: 11 }],
      },
    ],
  });
  assert.equal((await analyze(site, 'damaged', '--expect', '625i50')).status, 3);
});
