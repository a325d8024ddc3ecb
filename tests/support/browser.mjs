// Pages in the chromium on PATH. An uncaught error, a dialog or a breach of the page's content
// security policy fails the test.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { PATIENCE_MS } from './wait.mjs';

export function onPath(...names) {
  const found = process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);
  assert.ok(found, `there is no ${names.join(' or ')} on PATH`);
  return found;
}

export const launchBrowser = () =>
  chromium.launch({
    executablePath: onPath('chromium'),
    args: ['--disable-gpu', '--disable-quic'],
  });

/** On a loaded machine polls are late, and that alarm would come among those that a test raises. */
export const NO_OVERRUN_ALARM = '[alarm poll_overrun]\nenabled = no\n';

export const PHONE = { width: 360, height: 740 };

/** `options` are Playwright's for a new page. */
export async function openPage(t, browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 }, ...options });
  const problems = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('dialog', (dialog) => {
    problems.push(`a dialog: ${dialog.message()}`);
    dialog.dismiss();
  });
  page.on('console', (message) => {
    if (/Content Security Policy/.test(message.text())) problems.push(message.text());
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(url);
  return page;
}

export const tile = (id) => `.tile[data-channel="${id}"]`;

export const shows = (page, selector, hasText) =>
  page.locator(selector, { hasText }).first().waitFor();

export const hides = (page, selector, hasText) =>
  page.locator(selector, { hasText }).first().waitFor({ state: 'detached' });

export const press = (within, name) => within.getByRole('button', { name, exact: true }).click();

export const goTo = (page, address) => page.evaluate((to) => (location.hash = to), `#/${address}`);

export async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.getByLabel('Token').press('Enter');
}

/** Presses a button, and returns the text of the file that it downloads. */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return readFileSync(await download.path(), 'utf8');
}

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** axe-core finds nothing serious or critical in the page as it is now. */
export async function assertAccessible(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  const { violations } = await page.evaluate(() =>
    window.axe.run({ preload: false, resultTypes: ['violations'] }),
  );
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  const found = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  assert.deepEqual(found, [], page.url());
}
