// `sdimon check` as a monitoring plugin: its options, and what it says when it cannot see a signal.
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

async function start(t) {
  const { site } = x.xilinxSite(t, {
    more: `group = studio\n${tokenSection('ops', 'operate', 'secret')}`,
  });
  const daemon = Object.assign(await site.start(), { token: 'secret' });
  const { port } = new URL(daemon.url);
  const check = (...args) => site.sdimon(['check', '-p', port, ...args]);
  const disarm = (id) =>
    daemon.request('PATCH', `/api/v1/channels/${id}`, { body: { watch: 'off' } });
  await disarm('cam2');
  await daemon.channel('cam2', { state: 'disabled' });
  return { site, daemon, check, disarm };
}

test('it takes the options of the Monitoring Plugins, and reports misuse on one line', async (t) => {
  const { site, daemon, check } = await start(t);
  const good = { status: 0, stdout: /^SDI OK - 1 of 2 locked, 1 disabled \|/ };
  for (const args of [
    [],
    ['-H', '127.0.0.1', '-t', '20'],
    ['--hostname=localhost', '--timeout=20'],
    ['-H::ffff:127.0.0.1'],
  ])
    assertLike(await check(...args), good);
  assertLike(await site.sdimon(['check', '-u', daemon.url]), good);
  assertLike(await check('-S'), { status: 2, stdout: /cannot reach https:/ });
  assertLike(await check('-V'), { status: 3, stdout: /^sdimon check v\d+\.\d+/ });
  assertLike(await check('--help'), { stdout: /--hostname HOST .*\(-H\)/ });
  for (const [args, why] of [
    [['-t', '0'], 'whole seconds'],
    [['-t'], '-t needs a value'],
    [['-p', '65536'], 'from 1 to 65535'],
    [['-H', daemon.url], 'a name or an address alone'],
    [['-H', '127.0.0.1:1'], 'a name or an address alone'],
    [['--url', daemon.url], 'cannot go with'],
    [['-x'], "no option '-x'"],
    [['--token', 'wrong'], '401'],
  ])
    assertLike(await check(...args), {
      status: 3,
      stdout: new RegExp(`^SDI UNKNOWN - .*${why}.*\n$`),
    });
});

test('a selection in which nothing is watched is not OK', async (t) => {
  const { daemon, check, disarm } = await start(t);
  const unwatched = { status: 1, stdout: /^SDI WARNING - no channel is watched; 0 of \d locked/ };
  assertLike(await check('--channel', 'cam2'), unwatched);
  assertLike(await check('--group', 'studio'), { status: 0 });
  assertLike(await check('--channel', 'cam3'), { status: 3 });
  await disarm('cam1');
  await daemon.channel('cam1', { state: 'disabled' });
  assertLike(await check('--group', 'studio'), unwatched);
  assertLike(await check(), unwatched);
});

test('a daemon that hangs, or is dead, is CRITICAL', async (t) => {
  const { daemon, check } = await start(t);
  daemon.program.child.kill('SIGSTOP');
  const hung = await check('-t', '1');
  await daemon.crash();
  assertLike(hung, { status: 2, stdout: /^SDI CRITICAL - .*timeout\n$/ });
  assertLike(await check(), { status: 2, stdout: /^SDI CRITICAL - cannot reach/ });
});
