// What a live channel carries, from a stream or a board's registers to events, alarms and metrics.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { channelOn } from '../support/feeds.mjs';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const TOKEN = 'the-operator';
const AT_ONCE = `${tokenSection('desk', 'control', TOKEN)}[alarm at-once]
type = audio_missing, audio_silent, loudness, ancillary
raise_after = 0s
clear_after = 0s
`;

const alarmEvent = (stream, type, alarm, more) => stream.next({ type, alarm, ...more });

const MAP = `[map]
core = generic
[signals]
locked = 0x00[0]
[content]
audio_groups = 0x04[1:0]
audio_data = 0x04[11:8]
captions = 0x04[16]
timecode = 0x04[17]
afd = 0x04[18]
afd_code = 0x04[23:20]
afd_wide = 0x04[24]
peak_1 = 0x08[15:0]
peak_2 = 0x08[31:16]
timecode_value = 0x0C[31:0]
[flag audio_silent]
field = 0x10[0]
`;
const BOARD = '[device rack]\nbus = mmap:rack.bin\nmap = board.map\n[channel cam]\ndevice = rack\n';

/** One ancillary packet, as the bytes of a file of SD words. */
function packet(did, sdid, data) {
  const nine = (value) => (value & 0x1ff) | ((~value & 0x100) << 1);
  const odd = (byte) => byte.toString(2).replaceAll('0', '').length % 2;
  const words = [did, sdid, data.length, ...data].map((byte) => nine(byte | (odd(byte) << 8)));
  const sum = nine(words.reduce((total, word) => total + word));
  return Buffer.from(new Uint16Array([0, 0x3ff, 0x3ff, ...words, sum]).buffer);
}

describe('what a signal carries', { concurrency: true }, () => {
  test('tone and data show, and their loss alarms only where they are asked for', async (t) => {
    const site = new Site(t);
    const keys = 'audio = 1-2\nsilence_after = 200ms\nrequire = timecode, captions\n';
    site.configure(channelOn('pgm', 'generator:625i50') + keys + AT_ONCE);
    const daemon = Object.assign(await site.start(), { token: TOKEN });
    const { audio } = await daemon.channel('pgm', {
      audio: { channels: Array(4).fill({ peak_dbfs: -18, silent: false }), loudness: null },
      timecode: { first: '10:00:00:00', jumps: 0 },
      captions: { errors: 0, text: 'SDIMON TEST SIGNAL' },
      afd: { code: 8, aspect: '4:3' },
      teletext: null,
      requires: { audio: [1, 2], services: ['timecode', 'captions'] },
      verdict: { level: 'ok' },
    });
    assertLike(audio.pairs[0], { phase: 1, data: false });
    const peak = 'sdimon_channel_audio_peak_dbfs{channel="pgm",audio_channel="4"}';
    assert.equal(await daemon.metric(peak), -18);

    const stream = await daemon.stream();
    await daemon.inject('pgm', { type: 'audio_silence' });
    const detail = 'the audio is silent on channels 1-2';
    await stream.next({ type: 'fault_started', fault: 'audio_silent', detail });
    await alarmEvent(stream, 'alarm_raised', 'audio_silent', { detail });
    await daemon.channel('pgm', { verdict: { level: 'critical' }, faults: [{ detail }] });

    await daemon.inject('pgm', { type: 'audio_loss' });
    await daemon.inject('pgm', { type: 'data_loss' });
    await stream.next({ type: 'audio_dropout', detail: 'channels 1-4' });
    await alarmEvent(stream, 'alarm_raised', 'ancillary', {
      detail: 'no timecode comes; no captions come',
    });
    await daemon.channel('pgm', { audio: null, timecode: null, captions: null, afd: null });
    assertLike(await daemon.events('type=alarm_cleared'), [
      { alarm: 'audio_silent', cleared_because: 'superseded' },
    ]);
    assert.equal(await daemon.metric('sdimon_channel_carries{channel="pgm",service="audio"}'), 0);

    site.edit(keys, '');
    await daemon.reload();
    await daemon.channel('pgm', { faults: [], requires: null, verdict: { level: 'ok' } });
  });

  test('a programme that a reload names is measured, judged and kept', async (t) => {
    const site = new Site(t);
    site.configure(AT_ONCE + channelOn('pgm', 'generator:625i50') + '; more\n');
    const daemon = await site.start();
    const stream = await daemon.stream();
    site.edit('; more', 'programme = 1-2\nloudness = -23 LUFS\nloudness_window = 3s');
    await daemon.reload();
    await alarmEvent(stream, 'alarm_raised', 'loudness', {
      detail: 'the loudness is off its target (-18.0 LUFS, where it should be -23)',
    });
    await daemon.channel('pgm', { measurements: { loudness: { value: -18, unit: 'LUFS' } } });
    site.edit('-23 LUFS', '-18\ntrue_peak = -20');
    await daemon.reload();
    await daemon.channel('pgm', { faults: [{ type: 'true_peak' }] });
    await daemon.stop();
    const { measurements } = await (await site.start()).get('/api/v1/channels/pgm/measurements');
    assert.ok(measurements.find(({ name }) => name === 'loudness').mean.includes(-18));
  });

  test('each trigger is an event, and so is a jump of the timecode', async (t) => {
    const site = new Site(t);
    const options = '--format 625i50 --frames 10 --data --output ads.words';
    assertLike(await site.sdimon(['generate', ...options.split(' ')]), { status: 0 });
    const words = fs.readFileSync(site.path('ads.words'));
    const splice = (type, id) => [
      ...[8, 0xff, 0xff, 0, 30, 0, 0, id, 0, 0, 0, 0, 1],
      ...[1, 1, 0, 14, type, 0, 0, 0, id, 0, 1, 0, 0, 0, 0, 0, 0, 0],
    ];
    const lineOf = (frame) => 2 * ((frame * 625 + 11) * 1728 + 288);
    packet(0x41, 7, splice(2, 7)).copy(words, lineOf(3));
    packet(0x41, 7, splice(4, 8)).copy(words, lineOf(4));
    site.write('ads.words', words);
    site.configure(channelOn('ads', 'file:ads.words'));
    const daemon = await site.start();
    await eventually(async () =>
      assertLike((await daemon.events('type=scte104')).slice(0, 4), [
        { detail: 'splice_request, start_immediate, event 7', count: 1 },
        { detail: 'splice_request, end_immediate, event 8', count: 1 },
        { detail: 'splice_request, start_immediate, event 7', count: 1 },
        { detail: 'splice_request, end_immediate, event 8', count: 1 },
      ]),
    );
    const [jump] = await daemon.events('type=timecode_jump');
    assert.equal(jump.detail, 'from 10:00:00:09 to 10:00:00:00');
  });

  test('a map feeds the same fields, and its alarm outlasts a restart', async (t) => {
    const site = new Site(t);
    const board = site.board('rack.bin');
    [1, 0x0187_0201, 0x1000_4000, 0x1019_4957].forEach((word, i) => board.write(4 * i, word));
    site.write('board.map', MAP);
    site.configure(`${AT_ONCE}${BOARD}audio = 1-4\nsilence_after = 300ms\nrequire = captions\n`);
    let daemon = await site.start();
    await daemon.channel('cam', {
      audio: {
        channels: [
          { channel: 1, peak_dbfs: -12.04, rms_dbfs: null, samples: null, silent: false },
          { channel: 2, peak_dbfs: -24.08 },
          { channel: 3, peak_dbfs: null, silent: null },
          { channel: 4 },
        ],
        pairs: [{ data: false }, { data: true }],
      },
      timecode: { last: '10:19:49;17', first: null, jumps: null },
      captions: { present: true, packets: null },
      afd: { code: 8, aspect: '16:9' },
      faults: [],
    });
    const stream = await daemon.stream();
    board.write(8, 0x0010_4000);
    const { alarm_id } = await alarmEvent(stream, 'alarm_raised', 'audio_silent', {
      detail: 'the audio is silent on channel 2',
    });
    await daemon.stop();
    daemon = await site.start();
    await daemon.channel('cam', { faults: [{ type: 'audio_silent' }], verdict: { alarm_id } });

    board.write(4, 0);
    await daemon.channel('cam', {
      audio: null,
      faults: [{ detail: 'no audio comes on channels 1-4' }, { type: 'captions_missing' }],
    });
    await daemon.request('PATCH', '/api/v1/channels/cam', {
      body: { watch: 'optional' },
      token: TOKEN,
    });
    await daemon.channel('cam', { faults: [], verdict: { level: 'ok' } });
  });

  test('a mistake is refused, and what cannot be judged is warned of', async (t) => {
    const site = new Site(t);
    site.board('rack.bin');
    for (const [keys, map, status, stderr] of [
      ['audio = 0-2', MAP, 1, /from 1 to 16/],
      ['loudness = -23', MAP, 1, /Name its channels/],
      ['programme = 1-2\nloudness = 23', MAP, 1, /LUFS from -50 to -5/],
      ['require = caption', MAP, 1, /'caption' is nothing.*captions/],
      ['audio = 7-10\nrequire = teletext', MAP, 0, /of channels 9-10, [^]*of teletext, /],
      ['', MAP.replace('[23:20]', '[22:20]'), 1, /'afd_code' has 4 bits, not 3/],
      ['', MAP.replace('timecode = 0x04[17]', ''), 1, /'timecode_value' needs the bit/],
    ]) {
      site.write('board.map', map);
      site.write('one.conf', `${BOARD}${keys}\n`);
      assertLike(await site.sdimon(['config', 'check', 'one.conf']), { status, stderr });
    }
  });
});
