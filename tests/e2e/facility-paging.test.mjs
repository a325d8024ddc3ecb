// The shipped rules and routes, in each engine that can run them, against three daemons.
import { test } from 'node:test';
import { shippedText } from '../support/examples.mjs';
import { startFacility } from '../support/facility.mjs';
import { Alertmanager, arrives, freeAddress, httpReceiver, peer } from '../support/receivers.mjs';
import { Site } from '../support/site.mjs';

/** Each starts on the prometheus.yml and sdimon.rules.yml in `site`. */
const ENGINES = {
  async Prometheus(site) {
    site.spawn(peer('bin/prometheus'), [
      '--config.file=prometheus.yml',
      '--storage.tsdb.path=data',
      '--rules.alert.resend-delay=1s',
      `--web.listen-address=${(await freeAddress()).text}`,
    ]);
  },
  async VictoriaMetrics(site, manager) {
    const { text: store } = await freeAddress();
    site.spawn(peer('bin/victoria-metrics'), [
      '-promscrape.config=prometheus.yml',
      '-promscrape.config.strictParse=false',
      '-search.latencyOffset=2s',
      '-storageDataPath=data',
      `-httpListenAddr=${store}`,
    ]);
    // A new store takes some seconds to find its first series.
    const query = `http://${store}/api/v1/query?query=count(sdimon_alarm{type="signal_lost"})`;
    const count = async () => (await (await fetch(query)).json()).data.result[0].value[1];
    await arrives(() => count().catch(String), '4');
    site.spawn(peer('bin/vmalert'), [
      '-rule=sdimon.rules.yml',
      '-evaluationInterval=1s',
      `-datasource.url=http://${store}`,
      `-notifier.url=${manager.url}`,
      `-httpListenAddr=${(await freeAddress()).text}`,
    ]);
  },
};

for (const [engine, start] of Object.entries(ENGINES))
  test(`${engine}: one cause on three daemons is one notification, and it ends`, async (t) => {
    const racks = await startFacility(t, ['a', 'b', 'c'], {
      // All tags but the rack fit equally well, so the first by name must win on every channel.
      more: (id) => `tags = wall=1, rack=${id}, router=A, zone=z, studio=2, truck=3
[alarm signal_lost]\nraise_after = 0s\nclear_after = 0s`,
    });
    const hook = await httpReceiver(t);
    const manager = await Alertmanager.create(t);
    const config = shippedText('packaging/monitoring/alertmanager.yml');
    const site = new Site(t);
    const targets = Object.values(racks).map(({ address }) => address);
    site.write('sdimon.rules.yml', shippedText('packaging/monitoring/sdimon.rules.yml'));
    site.write(
      'prometheus.yml',
      shippedText('packaging/monitoring/prometheus.yml')
        .replace('alertmanager.example:9093', manager.address.text)
        .replace(/\['rack1.*\]/, JSON.stringify(targets))
        .replaceAll(': 5s', ': 1s'),
    );
    for (const rack of Object.values(racks)) rack.setLocked(1, false);
    racks.c.setLocked(0, false);
    await manager.start(hook, config.replace('group_wait: 30s', 'group_wait: 4s'));
    await start(site, manager);
    // The daemon that is scraped first has alerts without a cause, which end within group_wait.
    const firing = (alerts) => alerts.filter(({ status }) => status === 'firing');
    const told = () =>
      hook
        .bodies()
        .map(({ groupLabels, alerts }) => [
          groupLabels.cause ?? groupLabels.instance,
          ...firing(alerts)
            .map(({ labels }) => `${labels.instance} ${labels.channel}`)
            .sort(),
        ])
        .sort((one, other) => one.length - other.length);
    await arrives(told, [
      [racks.c.address, `${racks.c.address} in0`],
      ['router=A', ...targets.map((target) => `${target} in1`).sort()],
    ]);
    for (const rack of Object.values(racks)) rack.setLocked(1, true);
    await arrives(() => manager.firing(), [{ labels: { channel: 'in0' } }]);
  });
