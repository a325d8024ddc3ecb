// The SNMP agent, through the real snmpd and Net-SNMP's commands.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as n from '../support/notifying.mjs';
import { inRepository } from '../support/program.mjs';
import { Snmpd, Snmptrapd, arrives, freeAddress, newSite } from '../support/receivers.mjs';

const agentIs = (daemon, agent) => arrives(() => daemon.get('/api/v1/snmp'), { agent });

test('snmpd serves the tables', async (t) => {
  const { site, start, pull, plug } = n.boardSite(t);
  const [snmpd, trapd] = [await Snmpd.create(t), await Snmptrapd.create(t)];
  await trapd.start('public');
  let daemon = await start(
    `[snmp]\nagentx = ${snmpd.socket}\n${n.notifier('nms', 'snmp', trapd.url)}`,
  );
  const shows = (object, values) => arrives(() => snmpd.walk(object), values);

  await t.test('which may start later', async () => {
    await agentIs(daemon, { connected: false, error: 'no such file or directory', sessions: 0 });
    assert.equal(await daemon.metric('sdimon_snmp_agent_connected'), 0);
    await snmpd.start();
    await agentIs(daemon, { agentx: snmpd.socket, connected: true, error: null, sessions: 1 });
    assert.equal(await daemon.metric('sdimon_snmp_agent_connected'), 1);
  });

  await t.test('with channels and devices as the API has them, over v2c and v3', async () => {
    const body = { source: 'Kamera Süd' };
    const { since } = (await daemon.request('PATCH', '/api/v1/channels/cam1', { body })).body;
    const [year, month, day, ...time] = since.match(/\d+/g).map(Number);
    const expected = {
      'sdimonDaemonSite.0': 'north 1',
      'sdimonDaemonHealthy.0': 'true',
      'sdimonDaemonChannels.0': '2',
      'sdimonDaemonAlarms.0': '0',
      'sdimonChannelId."cam2"': 'cam2',
      'sdimonChannelName."cam1"': 'Camera 1',
      'sdimonChannelDevice."cam1"': 'rack1',
      'sdimonChannelGroups."cam1"': 'studio',
      'sdimonChannelSource."cam1"': 'Kamera Süd',
      'sdimonChannelSource."cam2"': '',
      'sdimonChannelState."cam1"': 'locked',
      'sdimonChannelSince."cam1"': `${year}-${month}-${day},${time.slice(0, 3).join(':')}.${Math.floor(time[3] / 100)},+0:0`,
      'sdimonChannelLevel."cam1"': 'ok',
      'sdimonChannelCause."cam1"': 'locked',
      'sdimonChannelLink."cam1"': 'HD',
      'sdimonChannelFormat."cam1"': '1080i50',
      'sdimonChannelCrcErrors."cam1"': '0',
      'sdimonDeviceState."rack1"': 'reachable',
      'sdimonDevicePolls."rack1"': /^[1-9]\d*$/,
    };
    const values = await shows('sdimonStatus', expected);
    assert.ok(!('sdimonChannelPacketsLost."cam1"' in values), 'a board counts no packets');
    assertLike(await snmpd.walk('sdimonStatus', snmpd.v3, 'snmpwalk'), expected);
  });

  await t.test('and tells a missing object from a missing row, and sets nothing', async () => {
    const names = ['sdimonChannelState."cam2"', 'sdimonChannelState."cam3"', 'sdimonStatus.9.0'];
    assertLike(await snmpd.ask('snmpget', snmpd.v2c, ...names), {
      stdout: /= locked\n.*= No Such Instance.*\n.*= No Such Object/,
    });
    assertLike(await snmpd.ask('snmpset', snmpd.v2c, 'sdimonChannelName."cam1"', 's', 'x'), {
      status: 2,
      stderr: /notWritable/,
    });
  });

  await t.test('with an alarm under the id that its trap has', async () => {
    pull('cam1');
    const [{ sdimonAlarmId: id }] = await arrives(() => trapd.traps(), [{ pdu: 'TRAP2' }]);
    await daemon.post(`/api/v1/alarms/${id}/ack`, {});
    const values = await shows('sdimonStatus', {
      'sdimonDaemonAlarms.0': '1',
      'sdimonChannelState."cam1"': 'noSignal',
      'sdimonChannelLevel."cam1"': 'critical',
      'sdimonChannelFormat."cam1"': '',
      'sdimonChannelLockLosses."cam1"': '1',
      [`sdimonActiveType.${id}`]: 'signal_lost',
      [`sdimonActiveSeverity.${id}`]: 'critical',
      [`sdimonActiveChannel.${id}`]: 'cam1',
      [`sdimonActiveSource.${id}`]: 'Kamera Süd',
      [`sdimonActiveAcknowledged.${id}`]: 'true',
      [`sdimonActiveSilenced.${id}`]: 'false',
    });
    const mib = fs.readFileSync(inRepository('daemon/notify/SDIMON-MIB.txt'), 'utf8');
    const defined = mib.match(/sdimonStatusGroup OBJECT-GROUP[^}]*/)[0].match(/sdimon\w+/g);
    assert.deepEqual(
      [...new Set(Object.keys(values).map((name) => name.split('.')[0]))],
      defined.slice(1).filter((name) => !/PacketsLost|EdhErrors/.test(name)),
    );
    assert.doesNotMatch(Object.values(values).join(), /Wrong Type/);
  });

  await t.test('under the same indexes after a reload and a restart', async () => {
    const alarms = await snmpd.walk('sdimonActiveType');
    const added =
      '[device b]\nbus = sim\nmap = amd-uhd-sdi\n[channel z]\ndevice = b\nwatch = off\n';
    site.edit('[device rack1]', `${added}[device rack1]`);
    await daemon.reload();
    const check = async () => {
      await agentIs(daemon, { connected: true, sessions: 1 });
      assert.deepEqual(
        Object.entries(await snmpd.walk('sdimonChannelState', [...snmpd.v2c, '-Ob'])),
        [
          ['sdimonChannelState.1.122', 'disabled'],
          ['sdimonChannelState.4.99.97.109.49', 'noSignal'],
          ['sdimonChannelState.4.99.97.109.50', 'locked'],
        ],
      );
      assert.deepEqual(await snmpd.walk('sdimonActiveType'), alarms);
    };
    await check();
    await daemon.stop();
    assert.deepEqual(await snmpd.walk('sdimonStatus'), {});
    daemon = await start();
    await check();
    plug('cam1');
    await shows('sdimonDaemon', { 'sdimonDaemonAlarms.0': '0' });
    assert.deepEqual(await snmpd.walk('sdimonActiveTable'), {});
  });

  await t.test('but not to a second daemon', async () => {
    const other = newSite(t);
    other.configure(`[snmp]\nagentx = unix:${snmpd.socket}\n`);
    const second = await other.start();
    await agentIs(second, { connected: false, error: /^another sdimon already serves/ });
    await second.stop();
    await shows('sdimonDaemon', { 'sdimonDaemonSite.0': 'north 1' });
  });

  await t.test('again after it was killed', async () => {
    await snmpd.kill();
    await agentIs(daemon, { connected: false });
    await snmpd.start();
    await agentIs(daemon, { connected: true, sessions: 2 });
    assertLike(await snmpd.walk('sdimonDaemon', snmpd.v3), { 'sdimonDaemonChannels.0': '3' });
  });

  await t.test('over TCP after one reload, and not at all after the next', async () => {
    const agentx = `tcp:${(await freeAddress()).text}`;
    await snmpd.kill();
    await snmpd.start(agentx);
    site.edit(snmpd.socket, agentx);
    await daemon.reload();
    await shows('sdimonDaemon', { 'sdimonDaemonChannels.0': '3' });
    site.edit(/\[snmp\]\n.*/, '');
    await daemon.reload();
    await agentIs(daemon, null);
    assert.deepEqual(await snmpd.walk('sdimonStatus'), {});
    assert.equal(await daemon.metric('sdimon_snmp_agent_connected'), undefined);
  });
});

/** Bytes from hex, laid out as in the figures of RFC 2741. */
const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

test('what snmpd never sends: GetBulk, the other byte order, and broken PDUs', async (t) => {
  const { site, start } = n.boardSite(t);
  const server = net.createServer().listen(site.path('master'));
  t.after(() => server.close());
  const connected = once(server, 'connection');
  const daemon = await start('[snmp]\nagentx = master\n');
  const [socket] = await connected;
  const exchange = async (pdu) => {
    socket.write(hex(pdu));
    return (await once(socket, 'data'))[0];
  };
  await once(socket, 'data');
  await exchange('01120000 07000000 00000000 01000000 08000000 00000000 00000000');
  socket.write(hex('01120000 07000000 00000000 02000000 08000000 00000000 00000000'));
  await agentIs(daemon, { connected: true });

  // Three repetitions from sdimonChannelId, up to sdimonChannelName.
  const column = (number) =>
    `09040000 01000000 881f0000 0f270000 0f270000 a0200000 03000000 02000000 01000000 0${number}000000`;
  const id = (last) => `13000000 00000001 00000003 00000006 00000001 00000004 00000001 00001f88
    0000270f 0000270f 000020a0 00000003 00000002 00000001 00000002
    00000004 00000063 00000061 0000006d 000000${last}`;
  assert.deepEqual(
    await exchange(
      `01070000 07000000 05000000 09000000 54000000 00000300 ${column(2)} ${column(3)}`,
    ),
    hex(`01121000 00000007 00000005 00000009 00000114 00000000 00000000
      00040000 ${id(31)} 00000004 63616d31  00040000 ${id(32)} 00000004 63616d32  00820000 ${id(32)}`),
  );

  const parseError = hex('01121000 00000007 00000005 0000000a 00000008 00000000 010a0000');
  for (const name of ['02000000', 'ff000000']) {
    const get = `01050000 07000000 05000000 0a000000 08000000 ${name} 01000000`;
    assert.deepEqual(await exchange(get), parseError);
  }
  socket.write('HTTP/1.1 400 Bad Request\r\n\r\n');
  await once(socket, 'close');
  await n.logs(daemon, /SNMP agent has no session with .*master: what it sends is not AgentX/);
});

test('a mistake in the address is named', async (t) => {
  const site = newSite(t);
  for (const [agentx, pattern] of [
    ['localhost:705', /:5: error: 'localhost:705' is no AgentX address.*tcp:127.0.0.1:705/],
    ['tcp:nms.example:705', /is no AgentX address/],
    [`/${'x'.repeat(107)}`, /over the limit of 107 bytes/],
  ]) {
    site.configure(`[snmp]\nagentx = ${agentx}\n`);
    const { stdout, stderr } = await site.sdimon(['config', 'check', 'sdimon.conf']);
    assert.match(stdout + stderr, pattern);
  }
});
