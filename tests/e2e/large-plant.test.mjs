// Ranges, defaults and included folders.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { inRepository } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const SIM = '[device rack]\nbus = sim\nmap = xilinx-triple-rate-example\n';
const check = (site, text) => {
  site.write('test.conf', text);
  return site.sdimon(['config', 'check', 'test.conf']);
};

test("the manual's 144 inputs take under 60 lines, and each reads its own registers", async (t) => {
  const [, example] = /```ini\n([^`]*)```/.exec(
    fs.readFileSync(inRepository('docs/large-plants.md'), 'utf8'),
  );
  assert.ok(example.split('\n').length < 60);
  const site = new Site(t);
  const boards = Array.from({ length: 9 }, (_, i) => site.board(`uio${i}`, 0x1000));
  boards[5].write(0x300 + x.STATUS, x.LOCKED_1080I50);
  site.write('board.map', x.XILINX_MAP);
  site.configure(example.replace('/dev/uio', 'uio'));
  const daemon = await site.start();
  await daemon.channel('line20', {
    state: 'locked',
    name: 'Line 20',
    device: 'rack6',
    tags: { rack: '6' },
  });
  const { channels } = await daemon.get('/api/v1/channels');
  assert.equal(channels.length, 144);
  assert.deepEqual(
    channels.filter(({ state }) => state === 'locked').map(({ id }) => id),
    ['line20'],
  );
  assertLike(channels[0], {
    id: 'studio1-cam01',
    name: 'Studio 1 Camera 01',
    watch: 'required',
    expect: { formats: ['1080i50'] },
  });
  assertLike(channels[143], { id: 'spare16', watch: 'optional', expect: null });
  assert.doesNotMatch(daemon.program.stderr, /warning/);
});

test('the nearest default holds, and groups and tags add up', async (t) => {
  const site = new Site(t);
  site.configure(`${SIM}
[Defaults]\nwatch = off\nprotected = yes\ntags = site=north\nexpect = 720p50\nstride = 0x100
[defaults Device RACK]\nwatch = optional\ngroup = racked
[defaults group studio]\nwatch = required\ntags = room=1
[defaults group lit]\nwatch = Required
[defaults group racked]\nprotected = no
[channel plain]\ndevice = rack\nname = {n}
[channel cam{9..10}]\ndevice = rack\nbase = 0x100\ngroup = studio, lit\nname = "Cam #{ N } of {n+2}"\ntags = port={n-9}\nexpect =\n`);
  const { channels } = await (await site.start()).get('/api/v1/channels');
  assertLike(channels, [
    {
      id: 'plain',
      name: '{n}',
      watch: 'optional',
      protected: false,
      groups: ['racked'],
      expect: { formats: ['720p50'] },
    },
    {
      id: 'cam9',
      name: 'Cam #9 of 11',
      watch: 'required',
      groups: ['studio', 'lit', 'racked'],
      expect: null,
    },
    { id: 'cam10', tags: { port: '1', room: '1', site: 'north' } },
  ]);
});

test('a reload reads the included folder anew', async (t) => {
  const site = new Site(t);
  fs.mkdirSync(site.path('more'));
  const channel = (id, base) => `\uFEFF[channel ${id}]\r\ndevice = rack\r\nbase = ${base}\r\n`;
  site.write('more/2.conf', channel('b', 0x100));
  site.write('more/1.conf', `${channel('a', 0)}${SIM}`);
  for (const ignored of ['.#1.conf', '1.conf~', '1.conf.dpkg-old'])
    site.write(`more/${ignored}`, 'nonsense');
  site.configure('[include]\nfolder = more\n[defaults]\ngroup = all\n');
  const daemon = await site.start();
  const listed = async () => (await daemon.get('/api/v1/channels')).channels;
  assertLike(await listed(), [{ id: 'a', groups: ['all'] }, { id: 'b' }]);
  fs.rmSync(site.path('more/2.conf'));
  site.write('more/0.conf', channel('c', 0x200));
  await daemon.reload();
  assertLike(await listed(), [{ id: 'c' }, { id: 'a' }]);
});

test('a mistake is told once, where it was written', async (t) => {
  const site = new Site(t);
  fs.mkdirSync(site.path('more/sub.conf'), { recursive: true });
  fs.mkdirSync(site.path('twice'));
  site.write(
    'twice/a.conf',
    '\n[channel in2]\ndevice = rack\nbase = 0x1000\n[include]\nfolder = .\n',
  );
  const range = '[channel in{1..4}]\ndevice = rack\nstride = 0x100\n';
  for (const [text, status, stderr] of [
    [`${range}watch = maybe`, 1, /^test.conf:7: error: 'maybe' .*\n1 mistake found.\n$/],
    [`${range}[defaults]\nexpect = 1080i51`, 1, /^test.conf:8: error: '1080i51' .*\n1 mistake/],
    [`${range}[defaults]\nname = x`, 1, /:8: error: \[defaults\] has no key 'name'/],
    [`${range}[defaults rack]`, 1, /:7: error: Write \[defaults\], \[defaults device ID\]/],
    [`${range}[defaults]\n[defaults]`, 1, /:8: error: These defaults are already on line 7/],
    [
      `${range}[defaults group studoi]\nrouted = yes`,
      0,
      /:7: warning: No channel has the group studoi/,
    ],
    [
      `${range}group = a, b\n[defaults group a]\nwatch = off\n[defaults group b]\nwatch = optional`,
      1,
      /:11: error: Another group of \[channel in1\] has another 'watch', on line 9/,
    ],
    ['[channel in{1..2}]\ndevice = rack', 0, /\[channel in2\] has the same registers/],
    ['[channel in{1..3}]\ndevice = rack\nstride = 0x7FFFFF00', 1, /:6: error: This 'stride' takes/],
    ['[channel in{1..3}]\ndevice = rack\nstride = wide', 1, /:6: error: 'wide' is not a usable/],
    ...['in{4..1}', 'in{1-4}', 'r{1..2}in{1..4}', 'in{0..16384}'].map((id) => [
      `[channel ${id}]`,
      1,
      /:4: error: .* is not a usable range/,
    ]),
    [
      `[channel in{1..16384}]\nname = ${'x'.repeat(4000)}`,
      1,
      /^.*:5: error: .* limit of 32 MiB.*\n1 mistake/,
    ],
    ['[include]\nfolder = nowhere', 1, /:5: error: Cannot read the folder nowhere: No such/],
    ['[include more]', 1, /:4: error: Write \[include\]/],
    ['[include]\nfolder = more', 1, /more\/sub.conf: error: This is not a plain file/],
    [
      `${range}[include]\nfolder = twice`,
      1,
      /a.conf:5: error: An included file cannot include more.*\ntwice\/a.conf:2: error: \[channel in2\] is already on line 4 of test.conf/,
    ],
    ['[inclde]', 1, /Did you mean 'include'/],
  ])
    assertLike(await check(site, SIM + text), { status, stderr });
});
