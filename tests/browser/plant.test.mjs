// Pairs, schedules and planned downtime, as an operator meets them.
import { after, test } from 'node:test';
import {
  assertAccessible,
  goTo,
  launchBrowser,
  openPage,
  press,
  shows,
  signIn,
  tile,
} from '../support/browser.mjs';
import { assertLike } from '../support/like.mjs';
import { tokenSection } from '../support/site.mjs';
import * as x from '../support/xilinx.mjs';

const browser = await launchBrowser();
after(() => browser.close());

test('a lost leg is amber, and downtime that is booked shows on the wall until it is ended', async (t) => {
  const { site, board } = x.xilinxSite(t, {
    more: `required_during = always\n[schedule always]\nwhen = 00:00-24:00\ntz = Asia/Tokyo
[pair programme]\nname = PGM <b>1</b>\nmain = cam1\nbackup = cam2\n${tokenSection('ops', 'operate', 'secret')}`,
  });
  const daemon = await site.start();
  const page = await openPage(t, browser, daemon.url, { timezoneId: 'America/New_York' });
  await press(page, 'Sign in');
  await signIn(page, 'secret');
  await shows(page, `${tile('cam2')}[data-tone=warn]`, 'No redundancy');
  await shows(page, '#summary [data-tone=warn]', '1 of 2 locked');
  await goTo(page, 'plant');
  await shows(page, '#pairs tr', /PGM <b>1<\/b>No redundancy/);
  await shows(page, '#schedules tr', 'Required now');
  await page.getByText('1 channel, by the clocks of Asia/Tokyo').click();
  await shows(page, '#schedules details', 'Without a break');

  await page.getByLabel('What will be down').selectOption('channel:cam2');
  const day = new Date(Date.now() + 86_400_000 * 2).toISOString().slice(0, 10);
  await page.getByLabel('Until').fill(`${day}T12:00`);
  await page.getByLabel('Why it will be down').fill('New <i>cable</i>');
  await press(page, 'Book');
  await shows(page, '#downtimes tr', 'ops: New <i>cable</i>');
  assertLike((await daemon.get('/api/v1/downtimes')).downtimes, [{ until: /T1[67]:00:00.000Z/ }]);
  await assertAccessible(page);
  await goTo(page, 'wall');
  await shows(page, `${tile('cam2')}[data-tone=work]`, 'Planned downtime');
  await goTo(page, 'channel/cam2');
  await shows(page, '#watch', 'The backup, with');
  await press(page, 'End now');
  await shows(page, '#verdict', 'No redundancy');
  board.write(x.CAM2, x.LOCKED_720P50);
  await goTo(page, 'plant');
  await shows(page, '#pairs tr', 'Formats differ');
  for (const id of ['cam1', 'cam2'])
    await daemon.request('PATCH', `/api/v1/channels/${id}`, {
      token: 'secret',
      body: { watch: 'off' },
    });
  await shows(page, '#summary [data-tone=idle]', '0 of 2 locked');
});
