// An action does what was shown, once; and whatever was done can be found again.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { studioSite } from '../support/studio.mjs';
import { eventually } from '../support/wait.mjs';

const patch = async (daemon, path, body) =>
  assert.equal((await daemon.request('PATCH', `/api/v1/${path}`, { body })).status, 200);

async function watches(daemon) {
  const { channels } = await daemon.get('/api/v1/channels');
  return Object.fromEntries(channels.map(({ id, watch }) => [id, watch]));
}

describe('operating', { concurrency: true }, () => {
  test('arming a group leaves each channel as it was, through a restart and a reload', async (t) => {
    const { site, start } = studioSite(t);
    let daemon = await start();
    await patch(daemon, 'channels/cam2', { watch: 'off' });
    await patch(daemon, 'groups/STUDIO', { armed: false });
    await patch(daemon, 'groups/cameras', { armed: false });
    await daemon.stop();
    daemon = await start();
    await daemon.channel('cam1', { watch: 'off', disarmed_by: ['studio', 'cameras'] });
    site.edit('group = studio, cameras', 'group = cameras, studio');
    await daemon.reload();
    await patch(daemon, 'groups/studio', { armed: true });
    assertLike(await watches(daemon), { cam1: 'off', cam2: 'off', spare: 'optional' });
    await patch(daemon, 'groups/cameras', { armed: true });
    assertLike(await watches(daemon), { cam1: 'required', cam2: 'off', spare: 'optional' });

    await patch(daemon, 'groups/cameras', { armed: false });
    site.edit('group = cameras, studio', 'group = studio');
    await daemon.reload();
    await daemon.channel('cam1', { watch: 'required', disarmed_by: [] });
    const both = { body: { armed: true, watch: 'off' } };
    assertLike(await daemon.request('PATCH', '/api/v1/groups/studio', both), { status: 400 });
  });

  test('force covers only what was reviewed, and each disturbed channel gets the row', async (t) => {
    const daemon = await studioSite(t).start();
    const order = { type: 'set_tx_format', format: '1080i59.94' };
    const path = '/api/v1/channels/out1/commands';
    const review = async () => (await daemon.post(path, { ...order, dry_run: true })).body;
    const first = await review();
    assertLike(first.affected, [{ channel: 'out1' }, { channel: 'out2', protected: false }]);
    await patch(daemon, 'channels/out2', { protected: true });
    const stale = await daemon.post(path, { ...order, force: true, review: first.review });
    assertLike(stale, { status: 409, body: { detail: /changed since the review/ } });

    const { id } = await daemon.command('out1', {
      ...order,
      force: true,
      review: (await review()).review,
    });
    const row = { command_id: id, by: 'ops', force: true, detail: /was for out1/ };
    await eventually(async () =>
      assertLike(await daemon.events('channel=out2&type=disturbed'), [row]),
    );
    assert.equal((await daemon.events('type=command')).length, 1);
  });

  test('a command is listed while it runs, and is found by its key', async (t) => {
    const daemon = await studioSite(t).start();
    await daemon.channel('long', { state: 'locked' });
    const listed = async (query) => (await daemon.get(`/api/v1/commands?${query}`)).commands;
    assert.deepEqual(await listed('key=k'), []);
    const order = { type: 'sweep_cable_equalizer', dwell_ms: 5000 };
    const { body } = await daemon.post('/api/v1/channels/long/commands', order, {
      headers: { 'Idempotency-Key': 'k' },
    });
    await eventually(async () => {
      const [{ id, expected_end_at: end }] = await listed('channel=long');
      assert.equal(id, body.id);
      assert.ok(Date.parse(end) > Date.now() + 10_000);
    });
    assert.deepEqual(await listed('channel=cam1'), []);
    await daemon.post(`/api/v1/commands/${body.id}/cancel`);
    await eventually(async () => assert.deepEqual(await listed(''), []));
    assertLike(await listed('key=k'), [
      { id: body.id, expected_end_at: null, sweep: { result: 'unfinished' } },
    ]);
  });

  test('events page both ways, and each type has a kind', async (t) => {
    const daemon = await studioSite(t).start();
    for (const text of 'abcde') await daemon.post('/api/v1/channels/cam1/notes', { text });
    const page = (query) => daemon.get(`/api/v1/events?type=note&limit=2&${query}`);
    const texts = ({ events }) => events.map(({ detail }) => detail).join('');
    const oldest = await page(`cursor=${(await page(`cursor=${(await page('')).next}`)).next}`);
    const newer = await page(`after=${oldest.events[0].id}`);
    assert.deepEqual([oldest, newer, await page(`after=${newer.events[0].id}`)].map(texts), [
      'a',
      'cb',
      'ed',
    ]);
    assert.equal(texts(await page(`cursor=${newer.next}`)), 'a');

    const { event_types: types } = await daemon.get('/api/v1/event-types');
    const { components } = await daemon.get('/api/v1/openapi.json');
    assert.deepEqual(
      types.map(({ type }) => type).sort(),
      components.schemas.EventType.enum.sort(),
    );
  });

  test('a test card plays the faults that a stream can have', async (t) => {
    const daemon = await studioSite(
      t,
      '[device bars]\nbus = generator:625i50\n[channel card]\ndevice = bars\n',
    ).start();
    await daemon.channel('card', { state: 'locked', errors: { edh: 0 } });
    await daemon.inject('card', { type: 'crc_burst', count: 3 });
    await daemon.channel('card', { errors: { edh: 3 } });
    await daemon.inject('card', { type: 'cable_pull' });
    await daemon.channel('card', { state: 'no_signal' });
    await daemon.inject('card', { type: 'restore' });
    await daemon.channel('card', { state: 'locked', errors: { lock_losses: 1 } });
    await daemon.inject('card', { type: 'glitch' });
    await daemon.channel('card', { state: 'locked', errors: { lock_losses: 2 } });
    await daemon.inject('card', { type: 'format_change', format: '525i59.94' });
    await daemon.channel('card', { format: { name: '525i59.94' } });
    for (const fault of [{ type: 'board_hang' }, { type: 'format_change', format: '2160p50' }])
      assertLike(await daemon.post('/api/v1/channels/card/faults', fault), { status: 409 });
  });
});
