// A board's own measurements, flags and counters on the channel's page.
import { after, test } from 'node:test';
import {
  NO_OVERRUN_ALARM,
  assertAccessible,
  goTo,
  launchBrowser,
  openPage,
  shows,
  tile,
} from '../support/browser.mjs';
import { FLAGS, SLIPS, TEMPERATURE, measuredSite } from '../support/generic.mjs';
import { Site } from '../support/site.mjs';

const browser = await launchBrowser();
after(() => browser.close());

test('a measurement has its value, its plot and its alarm', async (t) => {
  const hot = '[alarm hot]\ntype = measurement\nmeasurement = temperature\nabove = 70\n';
  const { site, board } = measuredSite(t, NO_OVERRUN_ALARM + hot);
  const daemon = await site.start();
  const page = await openPage(t, browser, `${daemon.url}/#/channel/cam1`);
  await shows(page, '#measurements', '41.5 C');
  await shows(page, '#measurements [aria-label="Temperature over time"] canvas');
  await assertAccessible(page);
  board.write(TEMPERATURE, 72 * 16);
  await goTo(page, 'wall');
  await shows(page, `${tile('cam1')}[data-tone=warn]`, 'Temperature is 72 C, above 70');

  board.write(FLAGS, 1);
  board.write(SLIPS, 3);
  await shows(page, tile('cam1'), 'The fan has stopped');
  await goTo(page, 'channel/cam1');
  await shows(page, '#board', /Fan failed\s*yes.*Fifo slips\s*3/);
});

test('a write-only signal is shown apart from those that are read', async (t) => {
  const site = new Site(t);
  site.write(
    'board.map',
    '[map]\ncore = generic\n[signals]\nlocked = 0x00[0]\nequalizer = 0x04[3:0] write-only\n',
  );
  site.configure('[device board]\nbus = sim\nmap = board.map\n[channel in]\ndevice = board\n');
  const page = await openPage(t, browser, `${(await site.start()).url}/#/channel/in/raw`);
  await shows(page, '#signals', /locked\s*1/);
  await shows(page, '#written', /not read back\s*equalizer/);
});
