// The SNMP agent under the package's unit, beside Debian's snmpd under its own, as the manual has it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { shippedText } from '../support/examples.mjs';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import { Guest } from './guest.mjs';

const MANUAL = shippedText('docs/snmp.md');
const [SNMPD_CONF, COMMANDS] = Array.from(MANUAL.matchAll(/^```\w*\n([^]*?)^```/gm), (m) => m[1]);
const WALK = COMMANDS.slice(COMMANDS.indexOf('snmpwalk'));
const CAM1_IS_LOCKED = /\.8352\.3\.2\.1\.7\.4\.99\.97\.109\.49 = INTEGER: 1$/m;

test('the SNMP agent under systemd', async (t) => {
  const guest = new Guest();
  await guest.boot(new Site(t));
  await guest.run('dpkg -i /mnt/sdimon.deb; systemctl start snmpd');
  const daemon = await guest.serve(`[snmp]
[device d]\nbus = sim\nmap = xilinx-triple-rate-example\n[channel cam1]\ndevice = d\n`);
  const agent = (pattern) =>
    eventually(async () => assertLike(await daemon.get('/api/v1/snmp'), { agent: pattern }));

  await t.test("with Debian's own snmpd.conf, it says what is missing", () =>
    agent({ connected: false, error: /agentXPerms/ }),
  );

  await t.test("the manual's steps connect it, and a walk over v3 finds the channel", async () => {
    await guest.write('/etc/snmp/snmpd.conf.d/sdimon.conf', SNMPD_CONF);
    await guest.run('chmod 600 /etc/snmp/snmpd.conf.d/sdimon.conf');
    await guest.run(COMMANDS.replace(WALK, ''));
    await agent({ connected: true });
    assert.match(await guest.run(WALK), CAM1_IS_LOCKED);
  });

  await t.test('it connects again after a restart of snmpd', async () => {
    await guest.run('systemctl stop snmpd');
    await agent({ connected: false });
    await guest.run('systemctl start snmpd');
    await agent({ connected: true });
    assert.match(await guest.run(WALK), CAM1_IS_LOCKED);
  });
});
