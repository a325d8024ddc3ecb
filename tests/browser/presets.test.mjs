// Presets, expectations and cable tests on the dashboard.
import { after, test } from 'node:test';
import {
  assertAccessible,
  goTo,
  launchBrowser,
  openPage,
  press,
  shows,
} from '../support/browser.mjs';
import { Site } from '../support/site.mjs';

const browser = await launchBrowser();
after(() => browser.close());

test('a preset is reviewed and applied, and a cable is tested', async (t) => {
  const daemon = await new Site(t).start({ demo: true });
  const page = await openPage(t, browser, `${daemon.url}/#/presets`);
  await press(page.locator('#preset-hlg-night'), 'Review and apply');
  await shows(page, 'dialog', /6 changes/);
  await assertAccessible(page);
  await press(page.locator('dialog'), 'Apply');
  await shows(page, '#preset-hlg-night [role=status]', /Succeeded/);
  await daemon.channel('mcr-out', { expect: { text: '1080p50 3G-A HLG', result: 'match' } });

  await goTo(page, 'channel/clean');
  await page.getByLabel('Expected formats').fill('1080p50 PQ');
  await press(page, 'Set expected');
  await shows(page, '#verdict', /Expected 1080p50 PQ/);

  await goTo(page, 'cables?transmitter=spare');
  await page.getByLabel('Receiver').selectOption('preview');
  await page.getByLabel('Seconds').fill('0.2');
  await page.getByPlaceholder('Its name or number').fill('V-101 <b>');
  await press(page, 'Review and start');
  await shows(page, 'dialog', /Below 1.5e-8/);
  await press(page.locator('dialog'), 'Start');
  await shows(page, '#result', /Pass/);
  await shows(page, '#certificate h2', 'V-101 <b>');
  await assertAccessible(page);
  await goTo(page, 'cables');
  await shows(page, '#cables tbody', /V-101 <b>.*Pass/);
  await assertAccessible(page);
});
