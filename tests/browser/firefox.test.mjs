// The main jobs in the Firefox on PATH, which is driven over WebDriver BiDi.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import puppeteer from 'puppeteer-core';
import { onPath, tile } from '../support/browser.mjs';
import { studioSite } from '../support/studio.mjs';
import { eventually } from '../support/wait.mjs';

test('Firefox shows a fault, its past and its plots, and acknowledges and commands', async (t) => {
  const daemon = await studioSite(t, '[alarm signal_lost]\nraise_after = 0s\n').start();
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: onPath('firefox-esr', 'firefox'),
    defaultViewport: { width: 1920, height: 1080 },
  });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));

  const find = (selector, text = '') =>
    eventually(async () => {
      const found = await page.evaluateHandle(
        (css, words) =>
          [...document.querySelectorAll(css)].find((one) => one.textContent.includes(words)),
        selector,
        text,
      );
      assert.ok(found.asElement(), `no ${selector} with '${text}'`);
      return found;
    });
  const click = async (...what) => (await find(...what)).click();
  const goTo = (address) => page.evaluate((to) => (location.hash = to), `#/${address}`);

  await page.goto(daemon.url);
  await click('#top button', 'Sign in');
  await (await find('[name=token]')).type('key\n');
  await find('#top button', 'Sign out');
  await daemon.inject('cam1', { type: 'cable_pull' });
  await click(`${tile('cam1')}[data-tone=bad]`, 'No signal');
  const at = new Date().toISOString();
  await find('#errors canvas');
  await (await find('.incident input')).type('seen\n');
  await find('.incident', 'Acknowledged by ops: seen');
  await page.evaluate(() => history.back());
  await find(`${tile('cam1')}:focus`);

  await goTo('channel/cam2/control');
  await click('[aria-label="Reset the receiver"] button', 'Review');
  await click('dialog button', 'Send');
  await find('#command', 'Succeeded');

  for (const [address, ...what] of [
    [`past?at=${at}`, `${tile('cam1')}[data-tone=bad]`],
    ['timeline', '.lanes canvas'],
    ['events', '#events li', 'Lock lost'],
    ['report', '#report td', 'cam1'],
    ['alarms', '#incidents td', 'Signal lost'],
    ['api', 'main', '/api/v1/channels'],
  ]) {
    await goTo(address);
    await find(...what);
  }
  assert.deepEqual(problems, []);
});
