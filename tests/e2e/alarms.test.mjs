// Alarms, incidents, silences and arming, through the API and `sdimon check`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';

const TOKENS = tokenSection('ops', 'operate', 'secret') + tokenSection('eng', 'control', 'key');
const QUICK =
  '[alarm quick]\ntype = all\nclear_after = 100ms\n[alarm signal_lost]\nraise_after = 300ms\n';
const start = async (site) => Object.assign(await site.start(), { token: 'secret' });
const alarms = (daemon, pattern, query = '') =>
  eventually(async () => assertLike((await daemon.get(`/api/v1/alarms?${query}`)).alarms, pattern));
const patch = (daemon, path, body) => daemon.request('PATCH', `/api/v1/${path}`, { body });

/** cam1 and cam2 are locked. */
function studio(t, more = '') {
  const made = x.xilinxSite(t, {
    access: 'control',
    more: `group = Studio\ntags = router = A\n${more}\n${TOKENS}${QUICK}`,
  });
  made.board.write(x.CAM2, x.LOCKED_1080I50);
  return made;
}

test('an alarm is raised, acknowledged, kept through a crash, cleared and exported', async (t) => {
  const { site, board } = studio(t);
  const daemon = await start(site);
  await daemon.channel('cam1', { groups: ['Studio'], tags: { router: 'A' } });
  const stream = await daemon.stream();
  board.write(x.STATUS, 0);
  const { alarm_id: id } = await stream.next({
    type: 'alarm_raised',
    channel: 'cam1',
    alarm: 'signal_lost',
  });
  await alarms(daemon, [{ id, type: 'signal_lost', channel: 'cam1', severity: 'critical' }]);
  const ack = `/api/v1/alarms/${id}/ack`;
  assertLike(await daemon.post(ack, {}, { token: null }), { status: 401 });
  assertLike(await daemon.post(ack, { note: 'x'.repeat(256) }), { status: 400 });
  const acknowledged = { by: 'ops', note: "BNC <b>'loose'" };
  assertLike(await daemon.post(ack, { note: acknowledged.note }), {
    status: 200,
    body: { acknowledged },
  });
  await daemon.command('cam1', { type: 'reset_rx' }, { token: 'key' });
  await daemon.events(); // which waits for the disk
  await daemon.crash();

  const again = await start(site);
  assertLike((await again.get('/api/v1/alarms')).alarms, [{ id, acknowledged }]);
  board.write(x.STATUS, x.LOCKED_1080I50);
  await alarms(again, [], 'include=unacknowledged');
  const incident = await again.get(`/api/v1/incidents/${id}`);
  assertLike(incident, {
    complete: true,
    cleared_at: /Z$/,
    commands: [{ type: 'reset_rx', by: 'eng' }],
  });
  const story = incident.events
    .map(({ type }) => type)
    .filter((type) => /alarm|lock_lost/.test(type));
  assert.deepEqual(story, ['lock_lost', 'alarm_raised', 'alarm_acknowledged', 'alarm_cleared']);
  assertLike(await again.request('GET', '/api/v1/incidents/99'), { status: 404 });
});

test('two inputs of one device are one incident, and leave a mark until acknowledged', async (t) => {
  const { site, board } = studio(
    t,
    '[alarm slower]\ntype = signal_lost\nchannel = cam1, cam2\nraise_after = 1s',
  );
  const daemon = await start(site);
  const good = board.contents();
  board.load();
  const [{ incident }] = await alarms(daemon, [
    { cause: 'device=rack1' },
    { cause: 'device=rack1' },
  ]);
  board.load(good);
  await alarms(daemon, []);
  await daemon.stop();

  const again = await start(site);
  await alarms(again, [{ incident }, { incident }], 'include=unacknowledged');
  assertLike(await again.post(`/api/v1/incidents/${incident}/ack`), { status: 200 });
  await alarms(again, [], 'include=unacknowledged');
  await eventually(async () =>
    assertLike(await again.get('/api/v1/incidents?from=-1h'), {
      incidents: [{ id: incident, acknowledged: true, alarms: [{}, {}] }],
      next: null,
    }),
  );
  assertLike(await again.get('/api/v1/incidents?to=-1h'), { incidents: [] });
});

test('a silence outlasts a restart, and sdimon check follows it', async (t) => {
  const { site, board } = studio(t, 'name = A|B');
  let daemon = await start(site);
  const check = (...args) => site.sdimon(['check', '--url', daemon.url, ...args]);
  assertLike(await check(), {
    status: 0,
    stdout:
      'SDI OK - 2 of 2 locked | locked=2;;;0;2 alarms=0;;;0 crc=0c lock_losses=0c errored_seconds=0c\n',
  });
  board.write(x.STATUS, 0);
  await alarms(daemon, [{ silenced: false }]);
  assertLike(await check(), {
    status: 2,
    stdout: /^SDI CRITICAL - cam1: Signal lost; 1 of 2 locked \|/,
  });
  assertLike(await check('--channel', 'cam2'), { status: 0 });
  assertLike(await check('--group', 'nowhere'), { status: 3, stdout: /^SDI UNKNOWN/ });
  assertLike(await check('--bogus'), { status: 3 });

  for (const [body, status] of [
    [{ group: 'studio' }, 400],
    [{ duration: '1h' }, 400],
    [{ group: 'studio', until: '-1h' }, 400],
    [{ group: 'studio', duration: '400d' }, 400],
    [{ channel: 'cam9', duration: '1h' }, 422],
    [{ group: 'studio', duration: '1h', note: 'rigging' }, 201],
  ])
    assertLike(await daemon.post('/api/v1/silences', body), { status });
  await daemon.stop();
  assertLike(await check(), { status: 2, stdout: /cannot reach/ });

  daemon = await start(site);
  await alarms(daemon, [{ silenced: true }]);
  assertLike(await check('--group', 'STUDIO'), { status: 0, stdout: /silenced/ });
  const [{ id }] = assertLike((await daemon.get('/api/v1/silences')).silences, [{ by: 'ops' }]);
  assertLike(await daemon.request('DELETE', `/api/v1/silences/${id}`), { status: 200 });
  await alarms(daemon, [{ silenced: false }]);
  assertLike(await daemon.events('type=silence_changed'), [
    { detail: /rigging/ },
    { detail: /no longer/ },
  ]);
});

test('a channel that the file leaves off is armed and disarmed over the API', async (t) => {
  const { site, board } = studio(t, 'watch = off');
  board.write(x.STATUS, 0);
  const daemon = await start(site);
  assertLike(await daemon.get('/api/v1/session'), { name: 'ops', role: 'operate' });
  assertLike(await patch(daemon, 'channels/cam1', { watch: 'maybe' }), { status: 400 });
  assertLike(await patch(daemon, 'channels/cam1', { protected: true }), { status: 403 });
  assertLike(await patch(daemon, 'groups/studio', { watch: 'required' }), {
    body: { channels: ['cam1'] },
  });
  await alarms(daemon, [{ channel: 'cam1' }]);
  await daemon.stop();

  const again = await start(site);
  await again.channel('cam1', { watch: 'required', state: 'no_signal' });
  assertLike(await patch(again, 'channels/cam1', { watch: 'off' }), { body: { watch: 'off' } });
  await again.channel('cam1', { state: 'disabled' });
  await alarms(again, []);
  assertLike(await again.events('type=channel_changed'), [
    { by: 'ops', detail: 'watch = required' },
    { by: 'ops', detail: 'watch = off' },
  ]);
  assert.deepEqual(await again.events('channel=cam2&type=lock_lost,device_unreachable'), []);
});

test('a dead board is one alarm', async (t) => {
  const { site, board } = studio(t, '[alarm device_unreachable]\nraise_after = 500ms');
  const daemon = await start(site);
  board.load(Buffer.alloc(board.size, 0xff));
  await alarms(daemon, [
    { type: 'device_unreachable', channel: null, device: 'rack1', detail: /all ones/ },
  ]);
  const labels =
    'type="device_unreachable",severity="critical",channel="",device="rack1",silenced="false"';
  assert.equal(await daemon.metric(`sdimon_alarm{${labels}}`), 1);
});

test('mistakes in an alarm section name their cause', async (t) => {
  for (const [more, stderr] of [
    ['[alarm signal_lots]', /Did you mean 'signal_lost'/],
    ['[alarm black]\ngroup = studi', /no group 'studi'/],
    ['[alarm black]\nthreshold = 3', /Only error_rate and flapping/],
    ['[alarm black]\nraise_after = 3', /raise_after/],
    ['[alarm poll_overrun]\nchannel = cam1', /not a channel's/],
  ])
    assertLike(await studio(t, more).site.sdimon(['config', 'check', 'sdimon.conf']), {
      status: 1,
      stderr,
    });
});
