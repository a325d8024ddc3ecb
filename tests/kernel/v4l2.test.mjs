// The v4l2 input under the package's unit, on the kernel's vivid driver, and discover. The tests
// share one guest, and each goes on from where the one before left it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import { Guest } from './guest.mjs';

// Two cards with one capture node each. Both have two HDMI inputs, and then a webcam.
const VIVID = 'n_devs=2 node_types=1,1 num_inputs=3,3 input_types=0x0f,0x0f';
// The values of vivid's control "DV Timings Signal Mode".
const [CURRENT, NO_SIGNAL, NO_LOCK, OUT_OF_RANGE, SELECTED] = [0, 1, 2, 3, 4];
const VIDIOC_S_CTRL = 0xc008561c;

const CONFIG = ['card', 'unmarked']
  .map(
    (id, number) => `[device ${id}]\nbus = v4l2:/dev/video${number}\npoll = 50ms
[channel ${id}]\ndevice = ${id}\nexpect = 1080i50\n`,
  )
  .join('');

test('V4L2 on a real kernel', async (t) => {
  const site = new Site(t);
  const guest = new Guest();
  let daemon;

  const control = (setting) => guest.run(`v4l2-ctl -c ${setting}`);
  const signal = (mode) => control(`dv_timings_signal_mode=${mode}`);
  /** vivid's names have the rate of frames, not of fields. */
  const send = (timings) => {
    const [, number] = menus.match(new RegExp(`(\\d+): ${timings}`));
    return control(`dv_timings_signal_mode=${SELECTED},dv_timings=${number}`);
  };
  const card = (pattern) => daemon.channel('card', pattern);
  const events = (type) => daemon.events(`channel=card&type=${type}`);

  await guest.boot(site, { boards: { '09': site.board('bar', 1 << 20) } });
  await guest.run(`dpkg -i /mnt/sdimon.deb; modprobe vivid ${VIVID}`);
  const menus = await guest.run('v4l2-ctl --list-ctrls-menus');

  await t.test('udev opens a marked node to the daemon, and leaves it to its group', async () => {
    await guest.mark(['SUBSYSTEM=="video4linux", ATTR{name}=="vivid-000-vid-cap"'], 'video4linux');
    assert.equal(await guest.run('stat -c "%G %a" /dev/video0'), 'video 660');
    await send('1920x1080i25');
    daemon = await guest.serve(CONFIG);
    await card({ state: 'locked', core: 'v4l2', format: { name: '1080i50' } });
    await daemon.channel('unmarked', {
      state: 'unreachable',
      reason: /Permission denied; mark it for udev/,
    });
  });

  await t.test('what the driver cannot tell is null', async () => {
    await card({ link: null, vpid: null, errors: { crc: null, edh: null } });
  });

  await t.test('no signal, no lock, and timings out of range', async () => {
    for (const [mode, state, reason] of [
      [NO_SIGNAL, 'no_signal', /finds no signal/],
      [NO_LOCK, 'no_signal', /cannot lock/],
      [OUT_OF_RANGE, 'unknown_format', /out of the receiver's range/],
    ]) {
      await signal(mode);
      await card({ state, reason, format: null });
    }
    await signal(SELECTED);
    await card({ state: 'locked', format: { name: '1080i50' }, errors: { lock_losses: 1 } });
  });

  await t.test('a change of format', async () => {
    for (const [timings, name] of [
      ['1280x720p50', '720p50'],
      ['720x576i25', '625i50'],
      ['3840x2160p25', '2160p25'],
    ]) {
      await send(timings);
      await card({ state: 'locked', format: { name } });
    }
    await send('1024x768p60');
    await card({ state: 'unknown_format' });
    await send('1920x1080i25');
    await card({ state: 'locked', format: { name: '1080i50' }, errors: { lock_losses: 1 } });
  });

  await t.test('a glitch between two looks is counted', async () => {
    const [, id] = menus.match(/dv_timings_signal_mode (0x\w+)/);
    const changes = (await events('state_changed')).length;
    const { total } = (await card()).counters.source_changes;
    // At real-time priority on the guest's one processor, nothing runs between the two requests.
    await guest.run(`chrt -f 50 perl -e 'open NODE, "/dev/video0" or die;
      ioctl(NODE, ${VIDIOC_S_CTRL}, $c = pack "Ll", ${id}, $_) or die for ${NO_SIGNAL}, ${SELECTED}'`);
    await card({ errors: { lock_losses: 2 }, counters: { source_changes: { total: total + 2 } } });
    await eventually(async () => assert.equal((await events('lock_lost')).length, 2));
    assert.equal((await events('state_changed')).length, changes);
  });

  await t.test('it follows the input that another program selects', async () => {
    await guest.run('v4l2-ctl --set-input 2');
    await card({ state: 'unreachable', reason: /detects no timings on this input/ });
    await guest.run('v4l2-ctl --set-input 1');
    await send('1280x720p50');
    await card({ state: 'locked', format: { name: '720p50' } });
    await guest.run('v4l2-ctl --set-input 0');
    await card({ state: 'locked', format: { name: '1080i50' } });
  });

  await t.test('another program sets up, captures and gets its events undisturbed', async () => {
    await signal(CURRENT);
    await guest.run('v4l2-ctl --set-dv-bt-timings index=2'); // 720x576p50, a light load
    const settings = 'v4l2-ctl --all | grep -v "volatile\\|_32_bits\\|_64_bits"';
    const before = await guest.run(settings);
    await guest.run(`systemd-run -q --unit=capture -p StandardError=file:/run/frames \
        v4l2-ctl --stream-mmap --verbose
      systemd-run -q --unit=listen v4l2-ctl --wait-for-event source_change`);
    const frames = async () => Number(await guest.run('grep -c dqbuf /run/frames || true'));
    const goesOn = async () => {
      const goal = (await frames()) + 5;
      await eventually(async () => assert.ok((await frames()) >= goal));
    };
    await goesOn();
    daemon = await guest.serve(CONFIG); // closes the node, and opens it again
    await card({ state: 'unknown_format' });
    await goesOn();
    assert.equal(await guest.run('systemctl is-active capture listen'), 'active\nactive');
    await guest.run('systemctl stop capture');
    assert.doesNotMatch(await guest.run('cat /run/frames'), /error|fail/i);
    assert.equal(await guest.run(settings), before);

    await send('1920x1080i25');
    await card({ state: 'locked' });
    await eventually(async () =>
      assert.match(await guest.run('journalctl -u listen'), /event \d+, pending 0: source_change/),
    );
  });

  await t.test('a card that is unbound is unreachable, and comes back by itself', async () => {
    const driver = '/sys/bus/platform/drivers/vivid';
    await guest.run(`echo vivid.0 >${driver}/unbind`);
    await card({ state: 'unreachable', reason: /gone|No such file/ });
    await guest.run(`echo vivid.0 >${driver}/bind; udevadm settle`);
    await send('1920x1080i25');
    await card({ state: 'locked', format: { name: '1080i50' } });
  });

  await t.test('probe and config check read it too', async () => {
    assert.match(await guest.run('sdimon probe --bus v4l2:/dev/video0'), /locked: .*1080i50/);
    assertLike(await guest.attempt('runuser -u sdimon -- sdimon config check'), {
      status: 0,
      output: /\[device unmarked\] would be unreachable/,
    });
  });

  await t.test('discover lists the cards and a UIO node, and its advice works', async () => {
    const board = '/sys/bus/pci/devices/0000:00:09.0';
    const command = () => guest.run(`od -An -tu1 -j4 -N1 ${board}/config`);
    await guest.run(`echo uio_pci_generic >${board}/driver_override; modprobe uio_pci_generic
      printf '\\6' | dd of=${board}/config bs=1 seek=4 status=none # memory and bus mastering`);
    const found = await guest.run('sdimon discover 2>/run/discover.log | tee /run/found.conf');
    assert.match(found, /V4L2 input "vivid-000-vid-cap", on video0/);
    assert.match(found, /0000:00:09\.0.*uio_pci_generic as uio0/);
    assert.equal(await command(), '6', 'closing the UIO node would have cleared bus mastering');
    assertLike(await guest.attempt('sdimon config check /run/found.conf'), {
      status: 0,
      output: /^\S+ is good: 2 devices, 2 channels[^\n]*$/,
    });

    // Only the second card is still closed to the daemon.
    const advice = [...found.matchAll(/(SUBSYSTEM=="video4linux".*), ENV\{SDIMON_BOARD\}/g)];
    assert.equal(advice.length, 1, found);
    await guest.mark([advice[0][1]], 'video4linux');
    await guest.run('v4l2-ctl -d 1 -c dv_timings_signal_mode=1');
    daemon = await guest.serve(found.slice(found.indexOf('[device ')) + '\n');
    await eventually(async () =>
      assertLike(await daemon.get('/api/v1/channels'), {
        channels: [{ state: 'locked' }, { state: 'no_signal' }],
      }),
    );
  });
});
