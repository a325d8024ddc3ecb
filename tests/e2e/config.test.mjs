// Files as people write them: where their warnings show, other encodings, and the limits.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { inRepository } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const CHECK = ['config', 'check', 'sdimon.conf'];
const append = (site, name, text) => fs.appendFileSync(site.path(name), text, 'latin1');

test('warnings show in config check, at the start and on a reload', async (t) => {
  const { site } = x.xilinxSite(t, {
    map: 'crc_err_b = 0x10[0] ; sticky',
    more: `name = "A" and "B"\ntags = router=A, router=B\nexpect = 1080i50 ; 720p50
[server]\nsite = Truck #2
[device again]\nbus = mmap:link.bin\nmap = ./board.map\n[channel cam3]\ndevice = again`,
  });
  fs.symlinkSync('rack1.bin', site.path('link.bin'));
  const assertWarned = (log) => {
    for (const warning of [
      /board\.map:16: warning: 'crc_err_b' is read as '0x10\[0\]'/,
      /conf:16: warning: The outer quotes are no pair/,
      /conf:17: warning: The tag 'router'/,
      /conf:18: warning: 'expect' is read as '1080i50'/,
      /conf:20: warning: 'site' ends at the '#'/,
      /conf:24: warning: \[channel cam3\] has the same registers as \[channel cam1\]/,
    ])
      assert.match(log, warning);
  };
  assertWarned(assertLike(await site.sdimon(CHECK), { status: 0, stdout: /7 warnings/ }).stderr);
  const daemon = await site.start();
  await eventually(() => assertWarned(daemon.program.stderr));
  await daemon.channel('cam1', { state: 'locked', name: '"A" and "B"' });
  const [stream, logged] = [await daemon.stream(), daemon.program.stderr.length];
  await daemon.reload();
  assertWarned(daemon.program.stderr.slice(logged));
  await stream.next({ type: 'config_reloaded', detail: /7 warnings, listed in the log/ });
});

test('Windows-1252 passes in a comment, and is refused in a value', async (t) => {
  const { site } = x.xilinxSite(t);
  append(site, 'board.map', '; M\xfcller\nepoch = 0x10 # 5 \xb5s\n');
  append(site, 'sdimon.conf', 'name = Cam ; R\xe9gie\nwatch = optional # \x96\n[server] ; \xe9\n');
  assertLike(await site.sdimon(CHECK), { status: 0, stderr: '' });
  const good = fs.readFileSync(site.path('sdimon.conf'), 'latin1');
  for (const [from, to, stderr] of [
    ['Cam ;', 'Cam\xe9ra ;', /conf:17: error: Byte 0xE9 is not UTF-8.*\n1 mistake/],
    ['Cam ;', 'Cam #', /conf:17: error: Byte 0xE9 is not UTF-8.*\n1 mistake/],
    ['[server] ; ', '[server]\nsite = ', /conf:20: error: Byte 0xE9 is not UTF-8/],
    ['[server] ; ', '[server] ; \0', /conf:19: error: Byte 0x00/],
  ]) {
    site.write('sdimon.conf', Buffer.from(good.replace(from, to), 'latin1'));
    assertLike(await site.sdimon(CHECK), { status: 1, stderr });
  }
});

test('each kind of section has the limit that the manual states', async (t) => {
  const manual = fs.readFileSync(inRepository('docs/configuration.md'), 'utf8');
  const limits = [...manual.matchAll(/(\d[\d,]*) `\[(\w+)\]`/g)];
  assert.equal(limits.length, 9);
  const site = new Site(t);
  for (const [, stated, kind] of limits) {
    const most = Number(stated.replace(',', ''));
    const headers = Array.from({ length: most + 1 }, (_, i) => `[${kind} s${i}]\n`);
    // Bodies that are good, so that the list of mistakes has room for this one.
    const channels = (i) => [0, 1].map((leg) => `c${(2 * i + leg) % 16384}`);
    const body = {
      device: () => 'bus = sim\n',
      channel: (i) => `device = d\nbase = ${i * 16}\n`,
      token: (i) => `role = read\nhash = sha256:${`${i}`.padStart(64, '0')}\n`,
      alarm: () => 'type = black\n',
      notifier: () => 'type = journald\n',
      pair: (i) => `main = ${channels(i)[0]}\nbackup = ${channels(i)[1]}\n`,
      schedule: () => 'when = 1:00-2:00\ntz = UTC\n',
      peer: (i) => `url = http://192.0.2.1:${1000 + i}\n`,
      link: (i) => `legs = ${channels(i)}\n`,
    };
    const legs = Array.from(
      { length: /link|pair/.test(kind) ? 16384 : 0 },
      (_, i) => `[channel c${i}]\n${body.channel(i)}`,
    );
    site.write('board.map', x.XILINX_MAP);
    site.configure(
      `[device d]\nbus = sim\nmap = board.map\n${legs.join('')}` +
        headers.map((header, i) => header + body[kind](i)).join(''),
    );
    const stderr = new RegExp(`more \\[${kind}\\] sections than the limit of ${most}\\.`);
    assertLike(await site.sdimon(CHECK), { status: 1, stderr });
  }
});
