// Boards as they are really laid out, each a plain file with literal register values.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site, tokenSection } from '../support/site.mjs';

const CHECK = ['config', 'check', 'sdimon.conf'];
const PROBE = ['probe', '--bus', 'mmap:rack1.bin', '--map', 'board.map'];

/** `channels` has each channel's keys by its id. */
function siteWith(t, map, channels = { in: '' }, device = '') {
  const site = new Site(t);
  const board = site.board('rack1.bin');
  site.write('board.map', map);
  const sections = Object.entries(channels).map(
    ([id, keys]) => `[channel ${id}]\ndevice = rack1\n${keys}\n`,
  );
  site.configure(`[device rack1]\nbus = mmap:rack1.bin\nmap = board.map\n${device}
${sections.join('')}${tokenSection('ops', 'control', 'secret')}`);
  const start = async () => Object.assign(await site.start(), { token: 'secret' });
  return { site, board, start };
}

const SHARED = `[map]
core = generic
[signals]
locked      = @0x100[n]
format_code = @0x110[4n+3:4n]
crc_errors  = 0x04[15:0] wrap
[formats]
0x01 = 1080i50
0x0A = 720p59.94
`;

const PAGED = `[map]
core = generic
register_bits = 8
page_select = 0x7F[1:0]
[signals]
locked = 0x01[0]
crc_errors = 0x02, 0x03 wrap latch 0x05[7]
equalizer = 1:0x81[3:0]
[measurement supply]
field = 1:0x82, 1:0x83
scale = 1/10000
unit = V
`;

describe('any board', { concurrency: true }, () => {
  test('channels share registers by their index', async (t) => {
    const channels = { a: 'index = 0', b: 'index = 9\nbase = 0x10', c: 'index = 33\nbase = 0x20' };
    const { site, board, start } = siteWith(t, SHARED, channels);
    board.write(0x100, 0x00000201);
    board.write(0x104, 0x00000002);
    board.write(0x110, 0x00000001);
    board.write(0x114, 0x000000a0);
    board.write(0x120, 0x00000070);
    assertLike(await site.sdimon(CHECK), { status: 0, stderr: '' });
    assertLike(await site.sdimon([...PROBE, '--index', '33']), {
      stdout: /index 33[^]*unknown_format[^]*0x0104 +0x00000002 +locked +\[1\] +1[^]*0x07 = /,
    });
    const daemon = await start();
    await daemon.channel('a', { state: 'locked', format: { name: '1080i50' } });
    await daemon.channel('b', { state: 'locked', format: { name: '720p59.94' } });
    await daemon.channel('c', { state: 'unknown_format' });
    board.write(0x14, 6);
    await daemon.channel('b', { errors: { crc: 6 } });
    board.write(0x100, 0x00000001);
    await daemon.channel('b', { state: 'no_signal' });
    await daemon.channel('a', { state: 'locked', errors: { crc: 0 } });

    site.edit('index = 33', 'index = 0');
    assertLike(await site.sdimon(CHECK), { stderr: /same registers as \[channel a\].*'index'/ });
    site.edit('index = 9', 'index = 128');
    assertLike(await site.sdimon(CHECK), { status: 1, stderr: /'locked' runs into 'format_code'/ });
  });

  test('config check says when a dead board would pass for a locked one', async (t) => {
    const map = '[map]\ncore = generic\nregister_bits = 8\n[signals]\nlocked = @0[n]\n';
    const channels = Array.from({ length: 8 }, (_, i) => [`in${i}`, `index = ${i}`]);
    const { site } = siteWith(t, map, Object.fromEntries(channels));
    assertLike(await site.sdimon(CHECK), { status: 0, stderr: /dead board.*'identity'/ });
  });

  test('16-bit registers are read and written without their neighbours', async (t) => {
    const map = `[map]\ncore = generic\nregister_bits = 16\nendian = big
[signals]\nlocked = 0x00[8]\nequalizer = 0x02[11:8]\n`;
    const { board, start } = siteWith(t, map, { in: 'base = 2' }, 'access = control');
    board.load(Buffer.from([0xff, 0xff, 0x01, 0x00, 0xa3, 0x5a, 0xee, 0xee]));
    const daemon = await start();
    await daemon.channel('in', { state: 'locked', settings: { equalizer: 3 } });
    assertLike(await daemon.command('in', { type: 'set_equalizer', equalizer: 9 }), {
      status: 'succeeded',
    });
    assert.equal(board.contents().toString('hex', 0, 8), 'ffff0100a95aeeee');
  });

  test('pages and latches are writes, which must be allowed, and leave no trace', async (t) => {
    const { site, board, start } = siteWith(t, PAGED, { in: '' }, 'access = monitor');
    board.write(0x00, 0xfe00_0100);
    board.write(0x04, 0x0000_1100);
    board.write(0x7c, 0x4200_0000);
    board.write(0x80, 0xe880_0600);
    const before = board.contents();
    assertLike(await site.sdimon(PROBE), {
      stdout: /supply: not known[^]*1:0x0081 +not read[^]*Add --select/,
    });
    assertLike(await site.sdimon([...PROBE, '--select']), {
      stdout: /supply: 3.3 V[^]*254 +latched[^]*1:0x0081 +0x06 +equalizer/,
    });
    const daemon = await start();
    await daemon.channel('in', { state: 'locked', settings: { equalizer: 6 } });
    assertLike(await daemon.get('/api/v1/channels/in/signals'), {
      registers: { '0x007F': '0x42', '1:0x0081': '0x06' },
    });
    assertLike(await site.sdimon([...PROBE, '--select']), { status: 1, stdout: /another sdimon/ });
    await daemon.stop();
    assert.deepEqual(board.contents(), before);

    site.edit('access = monitor', 'access = read-only');
    assertLike(await site.sdimon(CHECK), { status: 1, stderr: /board.map:\d+: .*read-only/ });
  });

  test('a write-only setting is said not to be read back, and outlasts a restart', async (t) => {
    const map = `[map]\ncore = generic\n[signals]\nlocked = 0x00[0]
equalizer = 0x04[3:0] write-only default 0x100\ncable_equalizer = 0x04[7:4] write-only\n`;
    const { board, start } = siteWith(t, map, { in: '' }, 'access = control');
    board.write(0x00, 1);
    let daemon = await start();
    await daemon.channel('in', {
      state: 'locked',
      not_read_back: ['equalizer', 'cable_equalizer'],
    });
    const command = { type: 'set_equalizer', equalizer: 5 };
    assertLike(await daemon.post('/api/v1/channels/in/commands', { ...command, dry_run: true }), {
      body: { writes: [{ offset: '0x0004', value: '0x00000105', read_back: false }] },
    });
    assertLike(await daemon.command('in', command), {
      status: 'succeeded',
      detail: /not read back/,
    });
    assertLike(await daemon.get('/api/v1/channels/in/signals'), {
      not_read_back: { equalizer: 5 },
    });
    await daemon.stop();

    daemon = await start();
    const { settings } = await daemon.channel('in', { state: 'locked', drifted: null });
    assert.equal(settings?.equalizer ?? null, null);
    await daemon.command('in', { type: 'set_cable_equalizer', cable_equalizer: 2 });
    assert.equal(board.read(0x04), 0x125);
  });

  test('a file is not known while it is missing, hangs or holds no number', async (t) => {
    const map = `[map]\ncore = generic\n[signals]\nlocked = @0[n]
[measurement hanging]\nfile = a-pipe\n[measurement heat]\nfile = hwmon*/temp{n}_input\nscale = 0.001\n`;
    const { site, start } = siteWith(t, map, { in: 'index = 2' });
    execFileSync('mkfifo', [site.path('a-pipe')]);
    fs.mkdirSync(site.path('hwmon3'));
    site.write('hwmon3/temp2_input', '-41500\n');
    const daemon = await start();
    const heatIs = (value) =>
      daemon.channel('in', { measurements: { hanging: { value: null }, heat: { value } } });
    await heatIs(-41.5);
    site.write('hwmon3/temp2_input', 'N/A\n');
    await heatIs(null);
    fs.renameSync(site.path('hwmon3'), site.path('hwmon7'));
    site.write('hwmon7/temp2_input', '20000\n');
    await heatIs(20);
    fs.rmSync(site.path('hwmon7'), { recursive: true });
    await heatIs(null);
    await daemon.stop();
  });

  test("a map of the software core loads, as a stream's always did", async (t) => {
    const site = new Site(t);
    site.write('own.map', '[map]\ncore = software\n[signals]\naligned = 0x00[0]\n');
    site.configure('[device d]\nbus = generator:625i50\nmap = own.map\n[channel in]\ndevice = d\n');
    assertLike(await site.sdimon(CHECK), { status: 0, stderr: /own.map:2: warning: .*not used/ });
    await (await site.start()).channel('in', { state: 'locked', core: 'software' });
  });
});
