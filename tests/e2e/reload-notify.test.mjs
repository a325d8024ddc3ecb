// SIGHUP: notifiers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as n from '../support/notifying.mjs';
import * as r from '../support/receivers.mjs';

const { arrives } = r;
const CAM2 = /\[channel cam2\][^[]*/;
const events = (...names) => names.map((event) => ({ event }));

test('a new notifier hears of what is active, and an old one is not told twice', async (t) => {
  const { site, start, pull, plug } = n.boardSite(t);
  const [first, second] = [await r.httpReceiver(t), await r.httpReceiver(t)];
  const daemon = await start('; notifiers');
  pull('cam1');
  await (await daemon.stream()).next({ type: 'alarm_raised' });
  for (const [id, hook] of Object.entries({ first, second })) {
    site.edit('; notifiers', `${n.notifier(id, 'webhook', hook.url)}; notifiers`);
    await daemon.reload();
    await arrives(hook.bodies, [{ event: 'raised', alarms: [{ channel: 'cam1' }] }]);
  }
  site.edit(n.notifier('second', 'webhook', second.url), '');
  await daemon.reload();
  plug('cam1');
  await arrives(first.bodies, events('raised', 'cleared'));
  await arrives(() => daemon.notifiers(), [{ id: 'first', delivered: 2 }]);
  assertLike(second.bodies(), events('raised'));
});

test('what waits for a wrong address goes to the mended one', async (t) => {
  const { site, start, pull } = n.boardSite(t);
  const [broken, hook] = [await r.httpReceiver(t, () => 500), await r.httpReceiver(t)];
  const daemon = await start(n.notifier('ops', 'webhook', broken.url));
  pull('cam1');
  await n.logs(daemon, /notifier ops is failing/);
  site.edit(broken.url, hook.url);
  await daemon.reload();
  await arrives(hook.bodies, [{ id: broken.bodies()[0].id, event: 'raised' }]);
  await n.logs(daemon, /notifier ops works again/);
});

test('one that hangs holds up no reload, and its queue goes with it', async (t) => {
  const { site, start, pull } = n.boardSite(t);
  const [stuck, hook] = [await r.httpReceiver(t, () => null), await r.httpReceiver(t)];
  const daemon = await start(n.notifier('stuck', 'webhook', stuck.url));
  pull('cam1');
  await arrives(stuck.bodies, events('raised'));
  site.edit(CAM2, '');
  await daemon.reload();
  site.edit(n.notifier('stuck', 'webhook', stuck.url), n.notifier('ops', 'webhook', hook.url));
  await daemon.reload();
  await arrives(hook.bodies, events('raised'));
  await n.queued(site, 0);
});

test('Mosquitto stays connected, and learns that a channel is no longer watched', async (t) => {
  const { site, start } = n.boardSite(t);
  const broker = await r.Mosquitto.create(t);
  await broker.start();
  const live = await broker.subscribe();
  const daemon = await start(n.notifier('bus', 'mqtt', broker.url, 'topic = sdi'));
  const state = (id) => () => live(`sdi/channels/${id}/state`).at(-1);
  await arrives(state('cam2'), { state: 'locked' });
  site.edit('[channel cam2]', '[channel cam3]');
  await daemon.reload();
  await arrives(state('cam2'), { state: 'unobserved' });
  await arrives(state('cam3'), { state: 'locked' });
  assertLike(live('sdi/status'), [{ status: 'online' }]);
  assert.ok(live('sdi/channels/cam1/state').every(({ state }) => state === 'locked'));
});

test('on a multiviewer, only a display that is given up says so', async (t) => {
  const { site, start } = n.boardSite(t);
  const wall = await r.udpReceiver(t);
  const daemon = await start(n.notifier('mv', 'tsl', wall.url, 'displays = cam1=1, cam2=2'));
  const texts = () => [...new Set(wall.packets.map((packet) => `${packet.subarray(12)}`))];
  const both = ['Camera 1: 1080i50', 'Camera 2: 1080i50'];
  await arrives(texts, both);
  site.edit(', cam2=2', '');
  site.edit('name = Camera 1', 'name = Stage');
  await daemon.reload();
  await arrives(texts, [...both, 'Camera 2: not watched', 'Stage: 1080i50']);
});
