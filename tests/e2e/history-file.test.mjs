// A history or an outbox whose file goes away, cannot be opened, or lies on a disk that hangs.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { ALL_HANG, health, quickSite, settled, stored } from '../support/disk.mjs';
import { assertLike } from '../support/like.mjs';
import { logs, notifier, queued } from '../support/notifying.mjs';
import { httpReceiver } from '../support/receivers.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const hasAlarm = (daemon, pattern) =>
  eventually(async () => {
    const { alarms } = await daemon.get('/api/v1/alarms');
    return assertLike(
      alarms.filter(({ type }) => type === pattern.type),
      [pattern],
    )[0];
  });

async function patch(daemon, id, body) {
  assertLike(await daemon.request('PATCH', `/api/v1/channels/${id}`, { body }), { status: 200 });
}

const remove = (site, name, ...endings) =>
  endings.forEach((ending) => fs.rmSync(site.path(name + ending)));

async function replace(site) {
  await site.sql('CREATE TABLE playlist (clip)', 'other.db');
  fs.renameSync(site.path('other.db'), site.path('history.db'));
}

const MOVES = [
  ['deleted', (site) => remove(site, 'history.db', '')],
  ['deleted with its log', (site) => remove(site, 'history.db', '', '-wal', '-shm')],
  ['left without its log', (site) => remove(site, 'history.db', '-wal')],
  [
    'renamed',
    (site) => fs.renameSync(site.path('history.db'), site.path('old.db')),
    async (site) =>
      assert.equal(
        await site.sql("SELECT count FROM events WHERE type = 'crc_errors'", 'old.db'),
        '7',
      ),
  ],
  [
    'replaced',
    replace,
    async (site) => {
      const name = fs.readdirSync(site.folder).find((one) => /^history\.db\.found-.*Z$/.test(one));
      assert.equal(await site.sql('SELECT name FROM sqlite_schema', name), 'playlist');
    },
  ],
];

describe('the files', { concurrency: 4 }, () => {
  test('a disk that hangs at the start delays it, and no more', async (t) => {
    const hook = await httpReceiver(t);
    const { board, injector, start } = quickSite(t, notifier('hook', 'webhook', hook.url));
    await (await start()).stop();
    injector.disk(ALL_HANG);
    const daemon = await start();
    await health(daemon, { problems: [/disk does not answer/] });
    board.write(x.STATUS, 0);
    await eventually(() => assert.ok(hook.bodies().some(({ summary }) => /lost/.test(summary))));
    injector.disk();
    await health(daemon, { status: 'ok' });
    await stored(daemon, 'type=lock_lost', [{ channel: 'cam1' }]);
  });

  test('a disk that hangs does not hold up a stop', async (t) => {
    const hook = await httpReceiver(t);
    const { board, injector, start } = quickSite(t, notifier('hook', 'webhook', hook.url));
    const daemon = await start();
    const stream = await daemon.stream();
    board.write(x.COUNTERS, x.counters({ crc: 7 }));
    await stream.next({ type: 'crc_errors' });
    await settled(daemon);
    injector.disk(ALL_HANG);
    await daemon.stopFailing();
    assert.match(daemon.program.stderr, /could not be written: its disk does not answer/);
    await stream.next({ type: 'daemon_stopped', durable: false });
    injector.disk();
    await stored(await start(), 'type=crc_errors', [{ count: 7 }]);
  });

  for (const [what, move, check] of MOVES) {
    test(`a history that is ${what} is saved again, whole`, async (t) => {
      const { site, board, start } = quickSite(t);
      const daemon = await start();
      board.write(x.COUNTERS, x.counters({ crc: 7 }));
      const [before] = await stored(daemon, 'type=crc_errors', [{ count: 7 }]);
      await move(site);
      await health(daemon, { status: 'ok', notices: [/^the history's file was deleted or moved/] });
      await hasAlarm(daemon, { type: 'history_failing', detail: /deleted or moved/ });
      await logs(daemon, /has been saved again/);
      await check?.(site);
      board.write(x.STATUS, 0);
      const [lost] = await stored(daemon, 'type=lock_lost', [{}]);
      const second = await site.sdimon([
        'serve',
        '--config',
        'sdimon.conf',
        '--listen',
        '127.0.0.1:0',
      ]);
      assertLike(second, { status: 1, stderr: /another sdimon is using it/ });
      await daemon.crash();

      const again = await start();
      await stored(again, 'type=crc_errors,lock_lost', [{ id: lost.id }, { id: before.id }]);
      await again.channel('cam1', { errors: { crc: 7 } });
      assert.ok((await again.events('type=daemon_started')).at(-1).id > lost.id);
      assert.equal(await site.sql('PRAGMA integrity_check; PRAGMA auto_vacuum'), 'ok\n2');
    });
  }

  test('nothing is durable until a history whose folder has gone is saved again', async (t) => {
    const { site, board, start } = quickSite(t);
    site.edit('path = history.db', 'path = disk/history.db');
    const daemon = await start();
    const stream = await daemon.stream();
    await settled(daemon);
    site.write('in-the-way', '');
    daemon.program.child.kill('SIGSTOP');
    fs.rmSync(site.path('disk'), { recursive: true });
    fs.renameSync(site.path('in-the-way'), site.path('disk'));
    daemon.program.child.kill('SIGCONT');
    board.write(x.STATUS, 0);
    const lost = await stream.next({ type: 'lock_lost', durable: false });
    await health(daemon, {
      status: 'failing',
      problems: [/cannot be saved again: Not a directory/],
    });

    fs.rmSync(site.path('disk'));
    await daemon.stop();
    await stored(await start(), 'type=lock_lost', [{ id: lost.id }]);
  });

  test('an outbox that is deleted is written anew', async (t) => {
    let status = 503;
    const hook = await httpReceiver(t, () => status);
    const brief = '[alarm notifier_failing]\nclear_after = 0s\n';
    const { site, board, start } = quickSite(
      t,
      brief + notifier('hook', 'webhook', hook.url, 'severity = critical'),
    );
    const daemon = await start();
    board.write(x.STATUS, 0);
    await queued(site, 1);
    remove(site, 'history.db-outbox', '', '-wal', '-shm');
    await health(daemon, { notices: [/^the outbox's file was deleted or moved/] });
    await daemon.stop();
    const [{ id }] = hook.bodies();
    await queued(site, 1);

    status = 200;
    const tries = hook.bodies().length;
    const again = await start();
    await queued(site, 0);
    assertLike(hook.bodies().slice(tries), [{ id }]);
    await eventually(async () =>
      assertLike(await again.get('/api/v1/alarms'), { alarms: [{ type: 'signal_lost' }] }),
    );
    remove(site, 'history.db-outbox', '');
    await hasAlarm(again, { type: 'notifier_failing', detail: /deleted or moved/ });
  });

  test('without its history the daemon watches and alarms, and later joins the two', async (t) => {
    const { site, board, start } = quickSite(t);
    site.edit('path = history.db', 'path = disk/history.db');
    site.edit('access = monitor', 'access = control');
    const first = await start();
    board.write(x.COUNTERS, x.counters({ crc: 200 }));
    const old = await hasAlarm(first, { type: 'error_rate' });
    await patch(first, 'cam1', { source: 'CAM 3', protected: true });
    await patch(first, 'cam2', { source: 'VT 1', watch: 'optional' });
    const silence = (await first.post('/api/v1/silences', { channel: 'cam1', duration: '1h' }))
      .body;
    await first.stop();
    fs.renameSync(site.path('disk'), site.path('unmounted'));
    site.write('disk', '');

    const daemon = await start();
    const stream = await daemon.stream();
    await health(daemon, { status: 'failing', problems: [/Not a directory/] });
    await hasAlarm(daemon, { type: 'history_failing' });
    assertLike(await daemon.request('GET', '/api/v1/events'), { status: 503 });
    assertLike(await daemon.post('/api/v1/channels/cam1/commands', { type: 'reset_rx' }), {
      status: 409,
      body: { detail: /unless forced: the history/ },
    });
    await patch(daemon, 'cam2', { source: 'VT 2' });
    board.write(x.COUNTERS, x.counters({ crc: 205 }));
    const errors = await stream.next({ type: 'crc_errors', count: 5, durable: false });
    board.write(x.STATUS, 0);
    const lost = await hasAlarm(daemon, { type: 'signal_lost', silenced: false });

    daemon.program.child.kill('SIGSTOP');
    fs.rmSync(site.path('disk'));
    fs.renameSync(site.path('unmounted'), site.path('disk'));
    daemon.program.child.kill('SIGCONT');
    const remembered = async (running) => {
      await running.channel('cam1', { source: 'CAM 3', protected: true, errors: { crc: 205 } });
      await running.channel('cam2', { source: 'VT 2', watch: 'optional' });
      await hasAlarm(running, { type: 'signal_lost', id: lost.id, silenced: true });
      assertLike(await running.get('/api/v1/silences'), { silences: [{ id: silence.id }] });
      await stored(running, 'type=crc_errors', [{ id: errors.id }, { count: 200 }]);
      assertLike((await running.history('cam1')).totals, { crc: 205, lock_losses: 1 });
      const { incidents } = await running.get('/api/v1/incidents');
      assertLike(
        incidents.filter(({ type }) => type === 'error_rate'),
        [{ alarms: [{ id: old.id, cleared_because: 'unknown' }] }],
      );
    };
    await health(daemon, { status: 'ok' });
    await daemon.polls('rack1', 300); // a second, in which old totals could pass for new errors
    await remembered(daemon);
    await daemon.stop();
    await remembered(await start());
  });

  test('a history with ids above those of a run that began without it is left alone', async (t) => {
    const { site, injector, start } = quickSite(t);
    await (await start()).stop();
    await site.sql('UPDATE events SET id = id + 4e15');
    const events = await site.sql('SELECT count(*) FROM events');
    injector.disk({ reads: 'fail' });
    const daemon = await start();
    injector.disk();
    await health(daemon, { problems: [/has ids above those of this run; restart/] });
    await daemon.stopFailing();
    assert.equal(await site.sql('SELECT count(*) FROM events'), events);
  });
});
