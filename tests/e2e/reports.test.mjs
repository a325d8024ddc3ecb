// Reports, the timeline, the wall as it was, source labels and notes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const REPORT = '/api/v1/reports/availability';
const MIDNIGHT = Date.parse('2024-03-31T00:00:00Z');
const at = (seconds) => new Date(MIDNIGHT + seconds * 1000).toISOString();

/** cam1 has the first 1,000 seconds of the day on which Europe's clocks went forward. */
async function siteWithPast(t, more = '') {
  const { site } = x.xilinxSite(t, { more: `group = studio\n${more}` });
  await (await site.start()).stop();
  const key = "(SELECT key FROM channels WHERE id = 'cam1')";
  const span = (from, to, state, { format = null, maintenance = 0, optional = 0 } = {}) =>
    `INSERT INTO spans (channel, start_ms, end_ms, merged, state, standard, format, maintenance,
       optional) VALUES (${key}, ${MIDNIGHT + from * 1000}, ${MIDNIGHT + to * 1000}, 0, '${state}',
       ${format && "'HD'"}, ${format && `'${format}'`}, ${maintenance}, ${optional});`;
  const errors = (second, crc, losses = 0) =>
    `INSERT INTO errored_seconds (channel, second, first_ms, crc, edh, lock_losses, trs, anc_checksum) VALUES (${key}, ${MIDNIGHT / 1000 + second},
       ${MIDNIGHT + second * 1000}, ${crc}, 0, ${losses}, 0, 0);`;
  await site.sql(
    [
      span(0, 100, 'locked', { format: '1080i50' }),
      errors(10, 8437), // 1080i50 has 28,125 lines a second, and 30% of them are 8,437.5
      errors(11, 8438),
      span(100, 109, 'no_signal'), // nine severe seconds
      errors(100, 0, 1),
      span(109, 200, 'locked', { format: '1080i50' }),
      span(200, 209.5, 'no_signal'), // ten, and then too few good ones
      errors(200, 0, 1),
      span(209.5, 210, 'acquiring'),
      span(210, 219, 'locked', { format: '720p50' }),
      errors(215, 5),
      span(219, 221, 'no_signal'),
      errors(219, 0, 1),
      span(221, 600, 'locked', { format: '720p50' }),
      span(600, 610, 'locked', { format: '720p50', maintenance: 1 }),
      span(610, 630, 'unreachable'),
      span(630, 660, 'disabled'),
      span(660, 700, 'no_signal', { optional: 1 }),
      `REPLACE INTO totals VALUES (${key}, 'crc', 16880, 0);`,
      'UPDATE channels SET rolled_ms = 0;',
    ].join('\n'),
  );
  return site.start();
}

test('a report follows G.826, and keeps apart what is neither up nor down', async (t) => {
  const daemon = await siteWithPast(t);
  const { channels } = await daemon.get(`${REPORT}?from=2024-03-31&to=${at(1000)}`);
  assertLike(channels, [
    { id: 'cam2', availability_percent: null, unobserved_ms: 1e6, crc: null, estimated_ber: null },
    {
      id: 'cam1',
      availability_percent: 96.5,
      coverage_percent: 60,
      outages: 3,
      longest_outage_ms: 10000,
      up_ms: 579000,
      down_ms: 21000,
      maintenance_ms: 10000,
      unreachable_ms: 20000,
      disarmed_ms: 30000,
      idle_ms: 40000,
      unobserved_ms: 300000,
      errored_seconds: 11,
      severely_errored_seconds: 10,
      unavailable_seconds: 21,
      available_seconds: 579,
      crc: 16880,
      edh: null,
      lock_losses: 3,
      last_error_at: at(219),
      since_last_error_ms: 781000,
      format_ms: { '1080i50': 191000, '720p50': 388000 },
    },
  ]);
  assert.ok(Math.abs(channels[1].estimated_ber / (16880 / (579 * 1.485e9)) - 1) < 1e-9);
  const part = await daemon.get(`${REPORT}?from=${at(212)}&to=${at(218)}&group=STUDIO`);
  assertLike(part.channels, [{ id: 'cam1', unavailable_seconds: 6, errored_seconds: 0, crc: 5 }]);
});

test('a date is midnight in the zone, also while other zones are being asked for', async (t) => {
  const daemon = await siteWithPast(t);
  const cases = [
    ['Europe/London', '2024-03-31T00:00:00.000Z', 23],
    ['europe/berlin', '2024-03-30T23:00:00.000Z', 23],
    ['America/St_Johns', '2024-03-31T02:30:00.000Z', 24],
    ['Etc/GMT+5', '2024-03-31T05:00:00.000Z', 24],
    ['Asia/Beirut', '2024-03-30T22:00:00.000Z', 23], // where that midnight was skipped
  ];
  await Promise.all(
    cases.map(async ([tz, from, hours]) => {
      const report = await daemon.get(`${REPORT}?from=2024-03-31&to=2024-04-01&tz=${tz}`);
      assertLike(report, { from });
      assert.equal(report.channels[0].unobserved_ms, hours * 3600000, tz);
    }),
  );
  assertLike(await daemon.get(`${REPORT}?from=2024-03-31T06:00&to=2024-04-01&tz=Europe/Paris`), {
    from: '2024-03-31T04:00:00.000Z',
    local_to: '2024-04-01T00:00:00.000+02:00',
  });
});

test('CSV has the figures of the JSON, and no formula', async (t) => {
  const daemon = await siteWithPast(t, 'name = =1+1, "Küche";@A1');
  const query = `from=2024-03-31T00:00Z&to=${at(1000)}&channel=cam1&tz=Europe/Paris&format=csv`;
  const { headers, body } = await daemon.request('GET', `${REPORT}?${query}`);
  assert.match(headers['content-disposition'], /availability-2024-03-31\.csv/);
  const [heading, row, end] = body.split('\r\n');
  assert.match(heading, /^id,name,source,from,to,availability_percent,coverage_percent,outages,/);
  assert.ok(
    row.startsWith(
      `cam1,"'=1+1, ""Küche"";'@A1",,2024-03-31T01:00:00.000+01:00,` +
        '2024-03-31T01:16:40.000+01:00,96.5,60,3,10000,',
    ),
    row,
  );
  assert.match(
    heading,
    /,anc_checksum,lower_bound,.*,format_ms,packets_lost,removed,sources,board_errors,planned_down_ms,/,
  );
  assert.match(row, /,720p50=388000 1080i50=191000,,false,\(none\): outages=3 down_ms=21000 /);
  assert.equal(end, '');
  const bytes = await (await fetch(`${daemon.url}${REPORT}?${query}`)).arrayBuffer();
  assert.equal(Buffer.from(bytes).toString('hex', 0, 3), 'efbbbf');
});

test('the timeline shows every fault, from a year down to milliseconds', async (t) => {
  const daemon = await siteWithPast(t);
  const lanes = (query) => daemon.get(`/api/v1/timeline?channel=cam1&${query}`);
  assertLike(await lanes(`from=${at(590)}&to=${at(710)}&buckets=12`), {
    step_ms: 10000,
    channels: [{ states: 'lmxxdddiiiiu', errors: '000000000000' }],
  });
  assertLike(await lanes(`from=${at(5)}&to=${at(300)}&buckets=6`), {
    from: at(0),
    step_ms: 60000,
    channels: [{ states: 'lnlnl', errors: '51010', down_ms: 21000, error_count: 16883 }],
  });
  assertLike(await lanes(`from=${at(209.998)}&to=${at(210.002)}`), {
    step_ms: 1,
    channels: [{ states: 'aall' }],
  });
  const year = await lanes('from=2024-01-01&to=2025-01-01&buckets=400');
  assert.equal(year.channels[0].states, `${'u'.repeat(90)}n${'u'.repeat(275)}`);
});

test('?at= gives the wall as it was, in every form of time', async (t) => {
  const daemon = await siteWithPast(t);
  const wall = async (time) => (await daemon.get(`/api/v1/channels?at=${time}`)).channels;
  for (const time of [at(150), '2024-03-31T05:32:30+05:30', MIDNIGHT / 1000 + 150])
    assertLike(await wall(time), [
      { id: 'cam2', state: 'unobserved', since: null, format: null },
      {
        state: 'locked',
        since: at(109),
        format: { name: '1080i50', height: 1080 },
        errors: { crc: 16875, last_error_at: at(100) },
      },
    ]);
  assertLike((await wall('2024-03-31'))[1], { state: 'locked', errors: { crc: 0 } });
  assertLike((await wall(at(100)))[1], { state: 'no_signal', link: null });
  assertLike((await wall('-2h'))[1], { state: 'unobserved' });
  assertLike(await wall('now'), [{ state: 'no_signal' }, { state: 'locked' }]);
});

test('a source label, notes and the last error are audited and outlast a restart', async (t) => {
  const { site, board } = x.xilinxSite(t, { more: tokenSection('ops', 'operate', 'secret') });
  const daemon = await site.start();
  daemon.token = 'secret';
  const patch = (body) => daemon.request('PATCH', '/api/v1/channels/cam1', { body });
  await daemon.get('/api/v1/channels');
  assertLike(await patch({ source: ' CAM 3 ' }), { status: 200, body: { source: 'CAM 3' } });
  assertLike((await daemon.get('/api/v1/channels')).channels, [
    { source: null },
    { source: 'CAM 3' },
  ]);
  assertLike(await patch({ source: 'VT', protected: true }), { status: 403 });
  await patch({ source: 'CAM 3' });
  const text = 'BNC reseated\n<b>"ü"</b>';
  const posted = await daemon.post('/api/v1/channels/cam1/notes', { text });
  assertLike(posted.body, { text, by: 'ops', channel: 'cam1' });
  board.write(x.COUNTERS, x.counters({ crc: 1 }));
  const { errors } = await daemon.channel('cam1', { errors: { crc: 1 } });
  await daemon.polls('rack1', 2);
  await patch({ source: 'VT 1' });
  await daemon.post('/api/v1/channels/cam1/notes', { text: 'é'.repeat(250) });
  await daemon.stop();

  const again = await site.start();
  const [error] = await again.events('type=crc_errors');
  assert.equal(errors.last_error_at, error.time);
  await again.channel('cam1', { source: 'VT 1', errors: { last_error_at: error.time } });
  assertLike(await again.events('type=channel_changed'), [
    { by: 'ops', detail: 'source = CAM 3' },
    { by: 'ops', detail: 'source = VT 1' },
  ]);
  const past = await again.get(`/api/v1/channels?at=${error.time}`);
  assertLike(past.channels[1], { source: 'CAM 3' });
  const page = await again.get('/api/v1/channels/cam1/notes?limit=1');
  assertLike(page.notes, [{ text: 'é'.repeat(250) }]);
  assertLike(await again.get(`/api/v1/channels/cam1/notes?cursor=${page.next}`), {
    notes: [{ text, time: posted.body.time }],
    next: null,
  });
  assertLike(await again.get('/api/v1/channels/cam2/notes'), { notes: [] });
});

test('a wrong question gets a problem that names the cause', async (t) => {
  const more = tokenSection('ops', 'operate', 'secret') + tokenSection('eyes', 'read', 'looks');
  const daemon = await x.xilinxSite(t, { more }).site.start();
  const [notes, patch] = ['POST /api/v1/channels/cam1/notes', 'PATCH /api/v1/channels/cam1'];
  for (const [line, status, detail, body, token = 'secret'] of [
    [`GET ${REPORT}?tz=Europe/Atlantis`, 400, /'tz' is 'Europe\/Atlantis'/],
    [`GET ${REPORT}?tz=Europe`, 400, /not a zone/],
    [`GET ${REPORT}?tz=Europe/../UTC`, 400, /not a zone/],
    [`GET ${REPORT}?tz=zone.tab`, 400, /not a zone/],
    [`GET ${REPORT}?from=2024-03-31T06:00`, 400, /with its offset/],
    [`GET ${REPORT}?format=xls`, 400, /json or csv/],
    [`GET ${REPORT}?channel=cam1,cam9`, 404, /no channel 'cam9'/],
    [`GET ${REPORT}?group=news`, 404, /group.*'news'/],
    ['GET /api/v1/timeline?buckets=2001', 400, /from 1 to 2000/],
    ['GET /api/v1/channels?at=yesterday', 400, /'at'.*not a time/],
    [notes, 400, /is empty/, { text: ' ' }],
    [notes, 400, /501 bytes, over the limit of 500/, { text: 'a'.repeat(501) }],
    [notes, 400, /U\+001B/, { text: 'a\x1b[2J' }],
    [notes, 400, /must be \{"text"/, { note: 'a' }],
    [notes, 403, /needs operate/, { text: 'a' }, 'looks'],
    [patch, 400, /128 bytes/, { source: 'a'.repeat(128) }],
    [patch, 400, /U\+000A/, { source: 'a\nb' }],
    [patch, 400, /must be a string/, { source: 3 }],
    [patch, 400, /Did you mean 'source'/, { sorce: 'a' }],
    [patch, 400, /what to change/, []],
    [patch, 403, /needs operate/, { source: 'a' }, 'looks'],
  ])
    assertLike(await daemon.request(...line.split(' '), { body, token }), {
      status,
      body: { detail },
    });
});
