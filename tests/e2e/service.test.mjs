// The daemon as systemd sees it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { assertLike } from '../support/like.mjs';
import { SDIMON, run } from '../support/program.mjs';
import { eventually } from '../support/wait.mjs';
import { xilinxSite } from '../support/xilinx.mjs';

test('it says when it is ready, feeds the watchdog, and says when it stops', async (t) => {
  const { site } = xilinxSite(t);
  const manager = site.spawn('socat', ['-u', 'UNIX-RECV:notify', 'STDOUT']);
  await eventually(() => assert.ok(fs.existsSync(site.path('notify'))));
  const env = { NOTIFY_SOCKET: site.path('notify'), WATCHDOG_USEC: '200000' };
  const daemon = await site.start({ env });
  await manager.prints(/^READY=1\nSTATUS=Watching 2 channels.*(WATCHDOG=1){3}/);
  await daemon.stop();
  await manager.prints(/STOPPING=1/);
});

test('a bad file ends it with the status that the unit does not restart after', async (t) => {
  const { site } = xilinxSite(t, { more: 'colour = red' });
  const manager = site.spawn('socat', ['-u', 'UNIX-RECV:notify', 'STDOUT']);
  await eventually(() => assert.ok(fs.existsSync(site.path('notify'))));
  const serve = (env) => site.sdimon(['serve', '--config', 'sdimon.conf'], env);
  assertLike(await serve({ NOTIFY_SOCKET: site.path('notify') }), { status: 78, stderr: /colour/ });
  await manager.prints(/STATUS=The configuration has a mistake/);
  assertLike(await serve(), { status: 1 });
});

test("a stopped daemon's history is backed up by one who cannot write in its folder", async (t) => {
  const { site } = xilinxSite(t);
  const folder = 'state 100%?#';
  site.edit('history.db', `"${folder}/history.db"`);
  await (await site.start()).stop();
  const files = fs.readdirSync(site.path(folder));
  const backup = [SDIMON, 'backup', '--history', `${folder}/history.db`, 'copy.db'];
  if (process.getuid() === 0) backup.unshift('setpriv', '--bounding-set=-dac_override');
  fs.chmodSync(site.path(folder), 0o550);
  const result = await run(backup[0], backup.slice(1), { cwd: site.folder });
  fs.chmodSync(site.path(folder), 0o750);
  assertLike(result, { status: 0, stderr: '' });
  assert.deepEqual(fs.readdirSync(site.path(folder)), files);
  assert.equal(await site.sql('SELECT count(*) FROM channels', 'copy.db'), '2');
});

test('an address that is taken is a clear error', async (t) => {
  const { site } = xilinxSite(t);
  const { host } = new URL((await site.start()).url);
  assertLike(await site.sdimon(['serve', '--demo', '--listen', host]), {
    status: 1,
    stderr: /cannot listen on .*already in use/,
  });
});

for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) {
  test(`more of ${signal} cannot cut a stop short`, async (t) => {
    const { program } = await xilinxSite(t).site.start();
    program.child.kill('SIGTERM');
    while (program.child.kill(signal)) await setImmediate();
    assertLike(await program.finish(), { status: 0 });
  });
}
