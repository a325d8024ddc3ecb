// An action does what was shown, once, and nothing that is typed is lost.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import {
  goTo,
  hides,
  launchBrowser,
  openPage,
  press,
  shows,
  signIn,
  tile,
} from '../support/browser.mjs';
import { assertLike } from '../support/like.mjs';
import { studioSite } from '../support/studio.mjs';
import { eventually } from '../support/wait.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const AT_ONCE = '[alarm signal_lost]\nraise_after = 0s\nclear_after = 0s\n';

async function operate(t, address, more = '') {
  const { site, start } = studioSite(t, more);
  const daemon = await start();
  const page = await openPage(t, browser, `${daemon.url}/#/${address}`);
  await press(page, 'Sign in');
  await signIn(page, 'key');
  await shows(page, '#top button', 'Sign out');
  return { site, daemon, page };
}

const patch = (daemon, id, body) => daemon.request('PATCH', `/api/v1/channels/${id}`, { body });
const formOf = (page, name) => page.getByRole('group', { name, exact: true });

/** Two clicks on one spot, far enough apart for the first to have had its effect. */
async function doubleClick(page, button, effect) {
  const { x, y, width, height } = await button.first().boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    await effect();
  }
}

test('disarming a group asks about what is on air, and arming it restores each', async (t) => {
  const { daemon, page } = await operate(t, 'alarms');
  await patch(daemon, 'cam2', { watch: 'off' });
  await patch(daemon, 'cam1', { protected: true });
  await shows(page, '#arming tr', /^studio3, 1 disarmed/);
  await goTo(page, 'wall');
  await shows(page, tile('cam1'), 'On air');
  await goTo(page, 'alarms');
  const row = page.locator('#arming tr', { hasText: /^studio/ });
  await row.getByRole('combobox').selectOption('off');
  await press(row, 'Apply');
  await shows(page, 'dialog', 'On air: cam1.');
  await daemon.channel('cam1', { watch: 'required' });
  await press(page, 'Disarm');
  await daemon.channel('spare', { watch: 'off' });
  await hides(page, 'dialog');
  await eventually(async () => assert.equal(await row.getByRole('combobox').inputValue(), 'off'));
  await row.getByRole('combobox').selectOption('armed');
  await press(row, 'Apply');
  await daemon.channel('spare', { watch: 'optional' });
  await daemon.channel('cam2', { watch: 'off' });
});

test('a review that a colleague has overtaken is refused; the neighbour gets its row', async (t) => {
  const { daemon, page } = await operate(t, 'channel/out1/control');
  const review = async (command = 'Set TX format', field = 'format', value = '1080i59.94') => {
    await formOf(page, command).locator(`[name=${field}]`).selectOption(value);
    await press(formOf(page, command), 'Review');
  };
  await review('Set loopback', 'loopback', 'off');
  await shows(page, 'dialog', 'Nothing would change.');
  await press(page, 'Cancel');
  await review();
  await page.getByRole('checkbox', { name: 'Force it' }).check();
  await patch(daemon, 'out2', { protected: true });
  await press(page, 'Send');
  await shows(page, 'dialog .problem', 'changed since the review');
  await press(page, 'Cancel');
  await review();
  await page.getByRole('checkbox', { name: 'Force it' }).check();
  await press(page, 'Send');
  await shows(page, '#command', 'Succeeded');
  await goTo(page, 'channel/out2/control');
  await shows(page, '#audit tr', /ops.*Set TX format.*Forced.*was for out1/);
});

test('a double click or a second Enter is one action', async (t) => {
  const { daemon, page } = await operate(t, 'channel/cam1', AT_ONCE);
  await doubleClick(page, page.getByRole('button', { name: 'Mark as on air' }), () =>
    shows(page, '#watch button', 'Mark as off air'),
  );
  const source = page.getByRole('textbox', { name: 'Source' });
  await source.fill('CAM 3');
  await source.press('Enter');
  await shows(page, '#watch dd', 'CAM 3');
  await source.press('Enter');

  const restore = page.getByRole('button', { name: 'Restore' });
  const before = await restore.boundingBox();
  await press(page, 'Pull the cable');
  await shows(page, '.incident');
  assert.deepEqual(await restore.boundingBox(), before);
  await daemon.channel('cam1', { protected: true, source: 'CAM 3' });
  assert.equal((await daemon.events('type=channel_changed')).length, 2);

  await daemon.inject('out1', { type: 'cable_pull' });
  for (const channel of ['cam2', 'long'])
    await daemon.post('/api/v1/silences', { channel, duration: '1h' });
  await goTo(page, 'alarms');
  await shows(page, '.incident:nth-child(2)');
  await shows(page, '#silences tr', 'long');
  await doubleClick(page, page.getByRole('button', { name: 'End', exact: true }), () =>
    shows(page, '#silences button', 'Ended'),
  );
  await doubleClick(page, page.getByRole('button', { name: 'Acknowledge' }), () =>
    shows(page, '.incident', 'Acknowledged by'),
  );
  assert.equal((await daemon.get('/api/v1/silences')).silences.length, 1);
  assert.equal((await daemon.events('type=alarm_acknowledged')).length, 1);
});

test('anybody finds a sweep, with its trials and time left, and can stop it', async (t) => {
  const { daemon, page } = await operate(t, 'wall');
  await daemon.channel('long', { state: 'locked' });
  await daemon.post('/api/v1/channels/long/commands', {
    type: 'sweep_cable_equalizer',
    dwell_ms: 4000,
  });
  await page.locator(`${tile('long')}[data-tone=work]`).click();
  await page.getByRole('link', { name: 'A command is at work' }).click();
  await shows(page, '#command', /Time leftabout \d+ s/);
  await shows(page, '#sweep tbody tr');
  await press(page, 'Stop and roll back');
  await shows(page, '#command', 'Cancelled by ops');
});

test('a lost answer is an unknown outcome, and then the outcome', async (t) => {
  const { daemon, page } = await operate(t, 'channel/cam1/control');
  await press(formOf(page, 'Reset the receiver'), 'Review');
  await shows(page, 'dialog');
  await page.route('**/commands?key=*', (route) => route.abort());
  await page.route('**/channels/cam1/commands', (route) => route.fetch().then(() => route.abort()));
  await press(page, 'Send');
  await shows(page, 'dialog', 'Outcome unknown');
  await page.unroute('**/commands?key=*');
  await shows(page, '#command', 'Succeeded');
  assert.equal((await daemon.events('type=command')).length, 1);

  let asked = 0;
  page.on('request', (request) => (asked += request.url().endsWith('/commands/nothing')));
  await goTo(page, 'channel/cam1/control?command=nothing');
  await shows(page, '#command', "There is no command 'nothing'");
  await daemon.polls('rack', 200);
  // A slow refusal lets one more request fall due before it comes.
  assert.ok(asked === 1 || asked === 2, `it asked ${asked} times`);
});

test('a note that is being typed outlasts a new raising and a colleague', async (t) => {
  const { daemon, page } = await operate(t, 'alarms', AT_ONCE);
  const latest = (pattern) =>
    eventually(async () => {
      const { alarms } = await daemon
        .get('/api/v1/incidents')
        .then(({ incidents }) => incidents[0]);
      assertLike(alarms[0], pattern);
    });
  await daemon.inject('cam1', { type: 'cable_pull' });
  await page.getByLabel('Note on the alarm').pressSequentially('BNC ');
  await daemon.inject('cam1', { type: 'restore' });
  await shows(page, '.incident', 'Cleared after');
  await daemon.inject('cam1', { type: 'cable_pull' });
  await shows(page, '.incident', 'Active for');
  await page.keyboard.type('1 ');
  await latest({ id: 2 });
  await daemon.post('/api/v1/alarms/2/ack');
  await shows(page, '.incident', 'Acknowledged by');
  await page.keyboard.type('is loose\n');
  await latest({ id: 2, acknowledged: { note: 'BNC 1 is loose' } });
});

test('the incident page acknowledges', async (t) => {
  const { daemon, page } = await operate(t, 'wall', AT_ONCE);
  await daemon.inject('cam1', { type: 'cable_pull' });
  await shows(page, '#events', 'alarm raised');
  await goTo(page, 'incident/1');
  await press(page, 'Acknowledge');
  await shows(page, '#incident td', 'Acknowledged by ops');
});

test('a wrong or revoked token leaves the wall running, and offers sign-in', async (t) => {
  const { site, daemon, page } = await operate(t, 'wall');
  site.edit(/hash = sha256:./, (text) =>
    text.replace(/.$/, (digit) => (digit === '0' ? '1' : '0')),
  );
  await daemon.reload();
  await shows(page, '#health', 'That token is not known here');
  await press(page, 'Sign in');
  await signIn(page, 'wrong');
  await shows(page, '#health', 'That token is not known here');
  await page.reload();
  await shows(page, `${tile('cam1')}[data-tone=good]`);
  await hides(page, '#banner');
  await shows(page, '#top button', 'Sign in');
});
