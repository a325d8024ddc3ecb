// The monthly report, on the screen and on paper.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { launchBrowser, openPage, saved, shows } from '../support/browser.mjs';
import { DAY, iso, startWithPast } from '../support/past.mjs';
import { Site } from '../support/site.mjs';

const browser = await launchBrowser();
after(() => browser.close());

test('the report has targets, totals, pairs, downtime, days and outages', async (t) => {
  const daemon = await startWithPast(new Site(t));
  const page = await openPage(t, browser, `${daemon.url}/#/report?from=${iso(0)}&to=${iso(DAY)}`);
  await shows(page, '#report-groups tr', /^studio299\.5122%/);
  await shows(page, '#report-group-service tr', /^studio.*99\.9%Missed.* over1$/);
  await shows(page, '#report-pairs tr', /^programme.*99\.999%Missed.* over$/);
  await shows(page, '#report-service tr', /^main9 min.*1 min 0 s after the fact.*Missed/);
  await shows(page, '#report-service tr', /^backup.*Met as far as seen/);
  await shows(page, '#report-downtimes tr', /After the factIt overran$/);
  await shows(page, '#report-days tr', /^2024-03-30/);
  await shows(page, '#report-outages tr', /No signal \(router=A\)CAM 3.*ops: =BNC, reseated$/);
  assert.match(await saved(page, 'Download outages as CSV'), /^channel,name,from,.*\r\nmain,/);
  assert.match(await saved(page, 'Download the daemon’s events as CSV'), /Too late to be about it/);
  await page.emulateMedia({ media: 'print' });
  await page.setViewportSize({ width: 1030, height: 700 }); // A4 on its side, within the margins
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  assert.equal(await page.locator('button:visible, select:visible').count(), 0);
});
