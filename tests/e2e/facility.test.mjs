// The files in packaging/monitoring/, in a real Prometheus; and the notifiers' routes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { inRepository, run } from '../support/program.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';

const peer = (name) => inRepository(`build/peers/usr/bin/${name}`);
const shipped = (name) => inRepository(`packaging/monitoring/${name}`);
const RACK = `[device board]\nbus = sim\nmap = amd-uhd-sdi\n[channel in1]\ndevice = board
${tokenSection('ops', 'operate', 'secret')}`;

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${server.address().port}`;
}

async function startRack(t, more = '') {
  const site = new Site(t);
  site.configure(RACK + more);
  return Object.assign(await site.start(), { token: 'secret' });
}

test('promtool accepts the configuration, and the rules pass their cases', async () => {
  for (const args of [
    ['check', 'config', shipped('prometheus.yml')],
    ['test', 'rules', inRepository('tests/data/sdimon.rules.test.yml')],
  ]) {
    const { status, stdout, stderr } = await run(peer('promtool'), args);
    assert.equal(status, 0, stdout + stderr);
  }
});

test('one Prometheus scrapes three daemons, fires a rule, and answers every panel', async (t) => {
  const racks = await Promise.all([1, 2, 3].map(() => startRack(t)));
  const targets = racks.map(({ url }) => new URL(url).host);
  const site = new Site(t);
  fs.copyFileSync(shipped('sdimon.rules.yml'), site.path('sdimon.rules.yml'));
  site.write(
    'prometheus.yml',
    fs
      .readFileSync(shipped('prometheus.yml'), 'utf8')
      .replace(/^#.*\n/gm, '')
      .replace(/^alerting:\n( .*\n)+/m, '')
      .replace(/\['rack1.*\]/, JSON.stringify(targets))
      .replaceAll('5s', '250ms'),
  );
  assert.doesNotMatch(fs.readFileSync(site.path('prometheus.yml'), 'utf8'), /\.example/);
  const probe = net.createServer();
  const place = await listen(probe);
  await once(probe.close(), 'close');
  site.spawn(peer('prometheus'), [
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    `--web.listen-address=${place}`,
  ]);
  const query = async (expression) => {
    const url = `http://${place}/api/v1/query?query=${encodeURIComponent(expression)}`;
    const response = await fetch(url).catch(() => assert.fail('Prometheus is not up'));
    assert.equal(response.status, 200, expression);
    return (await response.json()).data.result;
  };
  await eventually(async () => assert.equal((await query('sdimon_channel_locked == 1')).length, 3));
  assert.deepEqual(await query('ALERTS{alertstate="firing"}'), []);

  await racks[0].inject('in1', { type: 'crc_burst', count: 5 });
  await racks[1].inject('in1', { type: 'cable_pull', duration_ms: 3_600_000 });
  await eventually(async () =>
    assertLike(await query('ALERTS{alertstate="firing"}'), [
      {
        metric: {
          alertname: 'SdiAlarm',
          instance: targets[1],
          type: 'signal_lost',
          channel: 'in1',
        },
      },
    ]),
  );
  const { panels } = JSON.parse(fs.readFileSync(shipped('grafana-dashboard.json'), 'utf8'));
  const ask = ({ targets: [{ expr }] }, interval) =>
    query(expr.replace(/\$instance|\$channel/g, '.*').replaceAll('$__rate_interval', interval));
  for (const panel of panels) {
    const series = await ask(panel, '5m');
    assert.ok(series.length > 0, panel.title);
    for (const [, label] of panel.targets[0].legendFormat?.matchAll(/{{(\w+)}}/g) ?? [])
      assert.ok(
        series.every(({ metric }) => metric[label]),
        `${panel.title}: ${label}`,
      );
  }

  const lock = panels.find(({ type }) => type === 'state-timeline');
  const { color, mappings } = lock.fieldConfig.defaults;
  // With colours by threshold, Grafana's state timeline ignores mappings, and shows "< 1" and "1+".
  assert.equal(color.mode, 'fixed');
  const shows = (expected) =>
    eventually(async () => {
      const series = await ask(lock, '1s');
      const shown = targets.map((target) => {
        const value = series.find(({ metric }) => metric.instance === target)?.value[1];
        return value
          ? `${mappings[0].options[value].text}, ${mappings[0].options[value].color}`
          : 'a gap';
      });
      assert.deepEqual(shown, expected);
    });
  await racks[2].inject('in1', { type: 'board_hang', duration_ms: 3_600_000 });
  await shows(['Locked, green', 'Not locked, red', 'Unreachable, purple']);
  await racks[1].request('PATCH', '/api/v1/channels/in1', { body: { watch: 'off' } });
  await shows(['Locked, green', 'a gap', 'Unreachable, purple']);
});

test('no panel shows a loopback or a test pattern as locked, and its alarm fires', async (t) => {
  const { panels } = JSON.parse(fs.readFileSync(shipped('grafana-dashboard.json'), 'utf8'));
  const lock = panels.find(({ type }) => type === 'state-timeline');
  const valueOf = (text) =>
    Number(
      Object.entries(lock.fieldConfig.defaults.mappings[0].options).find(
        ([, shown]) => shown.text === text,
      )[0],
    );
  const labels = (channel, more = '') => `{instance="r1",channel="${channel}"${more}}`;
  const gives = ({ targets: [{ expr }] }, exp_samples) => ({
    expr: expr.replace(/\$instance|\$channel/g, '.*').replaceAll('$__rate_interval', '5m'),
    exp_samples,
  });
  const faults = { a: 'loopback', b: 'test_pattern', c: 'vpid_line' };
  const series = Object.entries(faults).flatMap(([id, fault]) => [
    `sdimon_channel_locked${labels(id)}`,
    `sdimon_channel_fault${labels(id, `,fault="${fault}"`)}`,
  ]);
  series.push(`sdimon_alarm${labels('a', ',type="test_mode",silenced="false"')}`);
  const shown = { a: 'Test mode', b: 'Test mode', c: 'Locked' };
  const cases = {
    input_series: series.map((one) => ({ series: one, values: '1' })),
    promql_expr_test: [
      gives(panels[0], [{ labels: '{}', value: 1 }]),
      gives(
        lock,
        Object.entries(shown).map(([id, text]) => ({ labels: labels(id), value: valueOf(text) })),
      ),
      {
        expr: 'count(ALERTS{alertname="SdiAlarm",type="test_mode"})',
        exp_samples: [{ labels: '{}', value: 1 }],
      },
    ],
  };
  const site = new Site(t);
  site.write(
    'cases.yml',
    JSON.stringify({
      rule_files: [shipped('sdimon.rules.yml')],
      tests: [{ interval: '1m', ...cases }],
    }),
  );
  const { status, stdout, stderr } = await run(peer('promtool'), [
    'test',
    'rules',
    site.path('cases.yml'),
  ]);
  assert.equal(status, 0, stdout + stderr);
});

test('a test message shows in the status of its notifier', async (t) => {
  let status = 500;
  const receiver = http.createServer((_, response) => response.writeHead(status).end());
  t.after(() => receiver.close());
  const daemon = await startRack(
    t,
    `[notifier noc]\ntype = webhook\nurl = http://${await listen(receiver)}/hush\n`,
  );
  const shows = (like) => eventually(async () => assertLike(await daemon.notifiers(), [like]));
  await shows({ id: 'noc', type: 'webhook', delivered: 0, last_error: null });
  assertLike(await daemon.post('/api/v1/notifiers/nic/test'), { status: 404 });
  assertLike(await daemon.post('/api/v1/notifiers/noc/test', '', { token: null }), { status: 401 });
  assertLike(await daemon.post('/api/v1/notifiers/noc/test'), { status: 202 });
  const [failing] = await shows({ failing: true, queued: 1, last_error: /500/ });
  assert.doesNotMatch(JSON.stringify(failing), /hush/);
  assert.equal(await daemon.metric('sdimon_notifier_failing{notifier="noc"}'), 1);
  status = 204;
  await shows({ failing: false, queued: 0, delivered: 1, last_success_at: /Z$/ });
});
