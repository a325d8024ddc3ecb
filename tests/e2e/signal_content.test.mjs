// The audio and ancillary data of a file: what generate puts in, and what analyze says of it.
import assert from 'node:assert/strict';
import test from 'node:test';
import { REAL_CAPTURE, withRealCapture } from '../support/captures.mjs';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';

async function analyse(site, ...args) {
  const { stdout } = assertLike(await site.sdimon(['analyze', '--json', ...args]), { status: 0 });
  return JSON.parse(stdout).streams[0];
}

test('the real frame has tone on two pairs, and silence on two', withRealCapture, async (t) => {
  const stream = await analyse(new Site(t), REAL_CAPTURE);
  assertLike(stream, { timecode: null, captions: null, teletext: null, afd: null, scte104: null });
  assert.equal(stream.audio.channels.length, 8);
  for (const [index, channel] of stream.audio.channels.entries())
    assertLike(channel, {
      channel: index + 1,
      samples: 801,
      peak_dbfs: index % 4 < 2 ? -30.46 : null,
      rms_dbfs: index % 4 < 2 ? -39.06 : null,
      silent: index % 4 >= 2,
      parity_errors: 0,
      ecc_errors: 0,
      block_errors: 0,
    });
});

test('tone, its faults and the data come back', async (t) => {
  const site = new Site(t);
  const options = '--format 625i50 --frames 20 --audio 4 --data --fault silent=3,phase=2,dropout=5';
  assertLike(await site.sdimon(['generate', '--output', 'a.packed', ...options.split(' ')]), {
    status: 0,
  });
  const stream = await analyse(site, 'a.packed', '--programme', '1-2');
  assertLike(stream, {
    timecode: { first: '10:00:00:00', last: '10:00:00:19', jumps: 0 },
    captions: { packets: 20, errors: 0, state: 'present', text: 'SDIMON TEST SIGNAL' },
    afd: { code: 8, aspect: '4:3' },
  });
  const { channels, pairs, loudness } = stream.audio;
  assertLike(channels[0], { peak_dbfs: -18, rms_dbfs: -21.01, dropouts: 1 });
  assertLike(channels[2], { peak_dbfs: null, silent: true });
  assertLike(pairs[0], { channels: [1, 2], phase: -1, data: false });
  assert.ok(Math.abs(loudness.integrated_lufs + 18) < 0.1, `${loudness.integrated_lufs}`);

  const { stdout } = await site.sdimon(['analyze', 'a.packed']);
  assert.match(stdout, /2: peak -18.00 dBFS, RMS -21.01; phase -1.00 with 1; 1 dropout/);
  assert.match(stdout, /Timecode +LTC from 10:00:00:00 to 10:00:00:19\n/);
  assert.match(stdout, /CC1 starts\n +SDIMON TEST SIGNAL\n/);
});

test('what cannot be made or measured is refused', async (t) => {
  const site = new Site(t);
  const generate = 'generate --output a.pcap --format';
  for (const [line, stderr] of [
    [`${generate} 625i50 --fault silent=1`, /silent goes with --audio/],
    [`${generate} 625i50 --audio 2 --fault phase=3`, /phase.* 1 to 2/],
    [`${generate} 625i50 --audio 2 --level 3`, /from -90 to 0/],
    [`${generate} 2048x1080p30 --audio 16`, /room for 8 audio channels/],
    ['analyze a.pcap --programme 1-3', /1 channel, 2, or 6/],
    ['analyze a.pcap --programme 16-17', /from 1 to 16/],
  ])
    assertLike(await site.sdimon(line.split(' ')), { status: 2, stderr });
});
