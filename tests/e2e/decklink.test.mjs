// DeckLink cards, through a stand-in for Blackmagic's library.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DeckLinkDriver, bmd, deckLink, withDeckLinkSdk } from '../support/decklink.mjs';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const channelOn = (id, address, more = '') =>
  `[device ${id}]\nbus = decklink:${address}\n[channel ${id}]\ndevice = ${id}\n${more}\n`;

/** Each device is watched by a channel named after its key. */
async function watch(t, devices, more) {
  const site = new Site(t);
  const driver = new DeckLinkDriver(site, devices);
  site.configure(
    Object.keys(devices)
      .map((id, i) => channelOn(id, i, more))
      .join(''),
  );
  return { site, driver, daemon: await site.start({ env: driver.env }) };
}

test('follows the lock and the format, and counts no errors', withDeckLinkSdk, async (t) => {
  const { driver, daemon } = await watch(t, { a: deckLink() }, 'expect = 1080i50');
  const channel = await daemon.channel('a', { state: 'locked', format: { name: '1080i50' } });
  assertLike(channel, {
    core: 'decklink',
    link: null,
    vpid: null,
    errors: { crc: null },
    expect: { result: 'match' },
    measurements: { temperature: { value: null } },
    flags: { reference_locked: null, hdr_pq: null, quad_link: null, capturing: false },
  });
  driver.change('a', { locked: 0 });
  await daemon.channel('a', { state: 'no_signal', format: null });
  driver.change('a', { locked: 1, mode: bmd.ModeHD720p5994, dominance: bmd.ProgressiveFrame });
  await daemon.channel('a', { state: 'locked', format: { name: '720p59.94' } });
  await eventually(async () => {
    const { alarms } = await daemon.get('/api/v1/alarms');
    assert.ok(
      alarms.some(({ type }) => /format/.test(type)),
      JSON.stringify(alarms),
    );
  });
});

/** What the SDK's name for a mode says, in sdimon's words; null if no SDI format is like it. */
function formatOf(mode) {
  const RATES = {
    2398: 23.98,
    2997: 29.97,
    4795: 47.95,
    5994: 59.94,
    6000: 60,
    9590: 95.9,
    11988: 119.88,
  };
  const RASTERS = {
    HD720p: '720p',
    HD1080i: '1080i',
    HD1080p: '1080p',
    '2kDCI': '2048x1080p',
    '4K2160p': '2160p',
    '4kDCI': '4096x2160p',
  };
  const [, raster, digits] = mode.match(/^(HD\d+[ip]|[24]kDCI|4K2160p)(\d+)$/) ?? [];
  if (!raster) return { NTSC: '525i59.94', NTSC2398: '525i59.94', PAL: '625i50' }[mode] ?? null;
  const rate = RATES[digits] ?? Number(digits);
  return raster.startsWith('4') && rate > 60 ? null : `${RASTERS[raster]}${rate}`;
}

test('names every mode in the SDK, or calls it unknown', withDeckLinkSdk, async (t) => {
  const { driver, daemon } = await watch(t, { a: deckLink() });
  const modes = Object.keys(bmd).filter((name) => name.startsWith('Mode'));
  assert.ok(modes.length > 100);
  let before = null;
  for (const name of modes) {
    const format = formatOf(name.slice('Mode'.length));
    if (!format && !before) {
      driver.change('a', { mode: bmd.ModePAL });
      await daemon.channel('a', { state: 'locked' });
    }
    driver.change('a', { mode: bmd[name] });
    await daemon.channel(
      'a',
      format
        ? { state: 'locked', format: { name: format } }
        : { state: 'unknown_format', format: null },
    );
    before = format;
  }
  driver.change('a', { mode: bmd.ModeHD1080p24, dominance: bmd.ProgressiveSegmentedFrame });
  await daemon.channel('a', { format: { name: '1080psf24' } });
});

test('says "no signal" only where the device can know', withDeckLinkSdk, async (t) => {
  const [capture, playback] = [bmd.DeviceCaptureBusy, bmd.DevicePlaybackBusy];
  const half = { duplex: bmd.DuplexHalf };
  const cases = [
    [{ locked: 0 }, 'no_signal'],
    [{ locked: 0, duplex: bmd.DuplexSimplex }, 'no_signal'],
    [{ locked: 0, busy: playback }, 'no_signal'],
    [{ locked: 0, ...half, busy: capture, captureMode: bmd.ModeHD1080i50 }, 'no_signal'],
    [{ locked: 0, busy: capture, captureMode: bmd.ModePAL, mode: bmd.ModeUnknown }, 'no_signal'],
    [{ locked: 0, ...half }, 'unreachable', /may be set to output/],
    [{ locked: 0, duplex: null }, 'unreachable', /may be set to output/],
    [{ locked: 0, detects: 0 }, 'unreachable', /does not detect formats/],
    [{ locked: 0, busy: capture, captureMode: bmd.ModePAL }, 'unreachable', /in another mode/],
    [{ locked: null }, 'unreachable', /does not tell whether/],
    [{ locked: 'S_FALSE' }, 'unreachable', /does not tell whether/],
    [{ ...half, busy: playback }, 'disabled', /plays out of this connector/],
    [{ duplex: bmd.DuplexInactive }, 'disabled', /no connector/],
    [{ io: bmd.DeviceSupportsPlayback }, 'disabled', /only plays out/],
    [{ connections: bmd.VideoConnectionHDMI }, 'disabled', /no SDI input/],
    [{ connections: bmd.VideoConnectionOpticalSDI }, 'locked'],
    [{ busy: playback }, 'locked'],
    [half, 'locked'],
  ];
  const devices = Object.fromEntries(cases.map(([values], i) => [`c${i}`, deckLink(values)]));
  devices.blind = deckLink({ detects: 0, mode: null, busy: capture, captureMode: bmd.ModePAL });
  const { daemon } = await watch(t, devices);
  for (const [i, [, state, reason]] of cases.entries()) {
    const channel = await daemon.channel(`c${i}`, { state });
    if (reason) assert.match(channel.reason, reason);
  }
  await daemon.channel('blind', { state: 'locked', format: null });
});

test("shows the card's own measurements and flags", withDeckLinkSdk, async (t) => {
  const { driver, daemon } = await watch(t, {
    a: deckLink({
      temperature: 61,
      lanes: 4,
      generation: 2,
      reference: 0,
      hasReference: 1,
      busy: bmd.DeviceCaptureBusy,
      range: bmd.DynamicRangeHDRStaticHLG,
      links: bmd.LinkConfigurationQuadLink,
    }),
    b: deckLink({
      reference: 0,
      hasReference: 0,
      busy: bmd.DevicePlaybackBusy,
      dominance: null,
      mode: bmd.ModeHD1080p25,
      range: bmd.DynamicRangeHDRStaticPQ,
      links: bmd.LinkConfigurationDualLink,
    }),
  });
  await daemon.channel('a', {
    measurements: {
      temperature: { value: 61, unit: 'C' },
      pcie_lanes: { value: 4 },
      pcie_generation: { value: 2 },
    },
    flags: {
      reference_locked: false,
      capturing: true,
      playing: false,
      hdr_pq: false,
      hdr_hlg: true,
      dual_link: false,
      quad_link: true,
    },
    faults: [],
  });
  await daemon.channel('b', {
    format: { name: '1080p25', could_also_be: ['1080psf25'] },
    flags: {
      reference_locked: null,
      capturing: false,
      playing: true,
      hdr_pq: true,
      hdr_hlg: false,
      dual_link: true,
      quad_link: false,
    },
  });
  const { signals } = await daemon.get('/api/v1/channels/a/signals');
  assertLike(signals, { detected_video_input_mode: bmd.ModeHD1080i50, told: 0b1_1111_1101_1111 });
  driver.change('a', { reference: 1, locked: 0 });
  await daemon.channel('a', { flags: { reference_locked: true, hdr_hlg: null, quad_link: null } });
  driver.change('a', { reference: 0, locked: 1 });
  await daemon.channel('a', { state: 'locked', faults: [{ type: 'reference_lost' }] });
  driver.change('a', { reference: 1 });
  await daemon.channel('a', { faults: [] });
});

test('does not take the next device for one that is unplugged', withDeckLinkSdk, async (t) => {
  const a = deckLink({ id: 0x5e3a1f00 });
  const b = deckLink({ id: 0x5e3a1f01, mode: bmd.ModePAL });
  const { driver, daemon } = await watch(t, { a, b });
  await daemon.channel('a', { format: { name: '1080i50' } });
  const { since } = await daemon.channel('b', { format: { name: '625i50' } });
  driver.list({ b });
  assert.match((await daemon.channel('a', { state: 'unreachable' })).reason, /no longer lists/);
  driver.list({ b, a });
  await daemon.channel('a', { state: 'locked', format: { name: '1080i50' } });
  await daemon.channel('b', { state: 'locked', since, format: { name: '625i50' } });
  driver.list({ a, b }, 'stopped');
  await daemon.channel('b', { state: 'unreachable' });
  driver.list({ a, b });
  await daemon.channel('b', { state: 'locked' });
  assert.equal((await daemon.channel('a', { state: 'locked' })).errors.lock_losses, 0);
});

test('waits for a driver and a device that come late', withDeckLinkSdk, async (t) => {
  const site = new Site(t);
  const driver = new DeckLinkDriver(site, {});
  driver.list({}, 'stopped');
  site.configure(channelOn('a', 'id=0x20') + channelOn('b', 2));
  const daemon = await site.start({ env: driver.env });
  const reason = (id, pattern) =>
    eventually(async () => assert.match((await daemon.channel(id)).reason ?? '', pattern));
  await reason('a', /driver does not answer/);
  driver.list({ x: deckLink({ id: 0x10 }) });
  await reason('a', /no DeckLink device has the id 0x20: the driver lists 1/);
  await reason('b', /there is no DeckLink device 2: the driver lists 1, counted from 0/);
  driver.list({
    x: deckLink({ id: 0x10, locked: 0 }),
    a: deckLink({ id: 0x20 }),
    b: deckLink({ old: 1 }),
  });
  await daemon.channel('a', { state: 'locked' });
  await reason('b', /lacks the status interface/);
});

test('a device that hangs delays no other, and comes back', withDeckLinkSdk, async (t) => {
  const { driver, daemon } = await watch(t, { a: deckLink({ id: 1 }), b: deckLink({ id: 2 }) });
  await daemon.channel('a', { state: 'locked' });
  driver.change('a', { hang: 1 });
  await daemon.channel('a', { state: 'unreachable' });
  driver.change('b', { locked: 0 });
  await daemon.channel('b', { state: 'no_signal', errors: { lock_losses: 1 } });
  driver.change('a', { hang: null });
  await daemon.channel('a', { state: 'locked' });
});

test('says what is lacking without the library, and what an address is', async (t) => {
  const site = new Site(t);
  site.write('libDeckLinkAPI.so', 'not a library');
  const env = { LD_LIBRARY_PATH: site.folder };
  site.configure(channelOn('a', 0));
  const { status, stderr } = await site.sdimon(['config', 'check', 'sdimon.conf'], env);
  assert.equal(status, 0);
  assert.match(
    stderr,
    /would be unreachable: it needs Blackmagic's Desktop Video 12 or later \(.*libDeckLinkAPI\.so/,
  );
  for (const address of ['-1', '256', 'id=', 'DeckLink Duo (1)']) {
    site.configure(channelOn('a', address));
    const refused = await site.sdimon(['config', 'check', 'sdimon.conf'], env);
    assert.equal(refused.status, 1, address);
    assert.match(refused.stderr, /sdimon.conf:5: error: .*from 0 to 255, or its persistent id/);
  }
});
