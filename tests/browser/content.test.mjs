// Audio meters and ancillary data, on the channel's page and on its tile.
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
import { channelOn } from '../support/feeds.mjs';
import { Site, tokenSection } from '../support/site.mjs';

const browser = await launchBrowser();
after(() => browser.close());

test('the meters follow the sound, and its loss turns the tile red', async (t) => {
  const site = new Site(t);
  const keys = 'programme = 1-2\nsilence_after = 200ms\nrequire = captions\n';
  site.configure(
    NO_OVERRUN_ALARM +
      tokenSection('desk', 'operate', 'secret') +
      channelOn('pgm', 'generator:625i50') +
      keys,
  );
  const daemon = Object.assign(await site.start(), { token: 'secret' });
  const page = await openPage(t, browser, `${daemon.url}/#/channel/pgm`);
  await shows(page, '[data-audio-channel="4"]', '−18.0 dBFS');
  await shows(page, '#audio', /Phase \+1.00.*Momentary\s*−18.0 LUFS/);
  await shows(page, '#ancillary .caption-text', 'SDIMON TEST SIGNAL');
  await assertAccessible(page);
  await goTo(page, 'wall');
  await shows(page, `${tile('pgm')} .meter:nth-child(2) i[style*="70%"]`);

  await daemon.inject('pgm', { type: 'audio_silence' });
  await shows(page, `${tile('pgm')}[data-tone=bad]`, /Audio silent.*channels 1-2/);
  await goTo(page, 'channel/pgm');
  await shows(page, '[data-audio-channel="1"]', 'Silent');
});
