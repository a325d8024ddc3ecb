// The package on Debian's kernel, under systemd and udev, with this machine playing two PCI boards.
// The tests share one guest, and each goes on from where the one before left it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Daemon } from '../support/daemon.mjs';
import { assertLike, isLike } from '../support/like.mjs';
import { httpReceiver } from '../support/receivers.mjs';
import { Site, tokenSection } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import * as x from '../support/xilinx.mjs';
import { CONFIG_PATH, Guest, RECEIVER_URL } from './guest.mjs';

const pci = (slot) => `/sys/bus/pci/devices/0000:00:${slot}.0`;
const [PLAIN, UNDER_UIO, UNMARKED, VIRTIO_SERIAL] = ['08', '09', '10', '12'];
const [MEMORY, BUS_MASTER] = [0x2, 0x4]; // bits of a function's command register
const MAP_PATH = '/etc/sdimon/board.map';

// The first two marks are those of the manual.
const RULES = `SUBSYSTEM=="pci", KERNEL=="0000:00:${PLAIN}.0", ENV{SDIMON_BOARD}="1"
SUBSYSTEM=="uio", KERNELS=="0000:00:${UNDER_UIO}.0", ENV{SDIMON_BOARD}="1"
ACTION=="add", SUBSYSTEM=="pci", KERNEL=="0000:00:${UNDER_UIO}.0", \
ATTR{driver_override}="uio_pci_generic", RUN+="/sbin/modprobe uio_pci_generic"
`;

const CONFIG = `[server]
listen = 10.0.2.15:8352
${tokenSection('ops', 'control', 'secret')}
[history]
path = /var/lib/sdimon/history.db
[notifier hook]
type = webhook
url = ${RECEIVER_URL}/hook
[alarm signal_lost]
raise_after = 100ms
clear_after = 100ms

[device resource]
bus = mmap:${pci(PLAIN)}/resource2
map = board.map
access = control
poll = 50ms
[channel resource]
device = resource

[device uio]
bus = mmap:/dev/uio0
offset = 0x1000
map = board.map
access = control
poll = 50ms
[channel uio]
device = uio
`;

test('the package and PCI boards on a real kernel', async (t) => {
  const site = new Site(t);
  const receiver = await httpReceiver(t);
  const [resource, uio, unmarked] = ['a', 'b', 'c'].map((name) => site.board(name, 1 << 20));
  const boards = { resource, uio };
  const guest = new Guest();
  let daemon;

  const connect = () => (daemon = Object.assign(new Daemon(null, guest.url), { token: 'secret' }));
  const configure = (text) => guest.write(CONFIG_PATH, text, 'sdimon');
  const unit = (property) => guest.run(`systemctl show --value -p ${property} sdimon`);
  const events = (query, pattern) =>
    eventually(async () => assertLike(await daemon.events(query), pattern));
  const told = (event, type, channel) =>
    eventually(() => {
      const wanted = { event, alarms: [{ type, channel }] };
      assert.ok(
        receiver.bodies().some((body) => isLike(body, wanted)),
        `no ${type} ${event}`,
      );
    });
  const probe = (bus, { offset = 0, user = 'root' } = {}) =>
    guest.attempt(
      `runuser -u ${user} -- sdimon probe --bus ${bus} --offset ${offset} --map ${MAP_PATH}`,
    );
  const command = async (slot) =>
    Number(await guest.run(`od -An -tu1 -j4 -N1 ${pci(slot)}/config`));
  const setCommand = (slot, bits) =>
    guest.run(`printf '\\${bits.toString(8)}' | dd of=${pci(slot)}/config bs=1 seek=4 status=none`);

  unmarked.write(x.STATUS, x.LOCKED_720P50);
  await guest.boot(site, {
    boards: { [PLAIN]: resource, [UNDER_UIO]: uio, [UNMARKED]: unmarked },
    receiver,
  });

  await t.test('the package installs, and udev gives the daemon the marked boards', async (t) => {
    t.diagnostic(await guest.run('uname -rv; systemctl --version | head -1'));
    assert.equal(await guest.run('grep -c "^\\S*\\s00000000" /proc/net/route || true'), '0');
    await guest.run('dpkg -i /mnt/sdimon.deb');
    assert.equal(await unit('ActiveState'), 'inactive');
    await guest.write('/etc/udev/rules.d/60-sdimon-boards.rules', RULES);
    await guest.run(`udevadm control --reload
      udevadm trigger --settle --action=add ${pci(UNDER_UIO)}
      udevadm trigger --settle --subsystem-match=uio --subsystem-match=pci`);
    const bars = [PLAIN, UNDER_UIO, UNMARKED].map((slot) => `${pci(slot)}/resource2`);
    assert.equal(
      await guest.run(`stat -c '%G %a' ${bars.join(' ')}`),
      'sdimon 660\nsdimon 660\nroot 600',
    );
    await guest.write(MAP_PATH, `${x.XILINX_MAP}frame_en = 0x0C[1]\n`, 'sdimon');
    await setCommand(UNDER_UIO, MEMORY | BUS_MASTER); // as the program that does its DMA would
  });

  await t.test('a bad file at the start fails the unit once, and says why', async () => {
    await configure(`${CONFIG}colour = red\n`);
    assertLike(await guest.attempt('systemctl start sdimon'), { status: 1 });
    assert.equal(await unit('SubState'), 'failed'); // and not auto-restart
    assert.equal(await unit('NRestarts'), '0');
    assert.match(await unit('StatusText'), /configuration has a mistake/);
    await eventually(async () =>
      assert.match(await guest.run('journalctl -u sdimon'), /sdimon.conf:\d+: error: .*colour/),
    );
  });

  await t.test('a good file passes the check, and the daemon starts', async () => {
    await configure(CONFIG);
    for (const board of Object.values(boards)) board.write(x.STATUS, x.LOCKED_1080I50);
    assert.match(await guest.run('runuser -u sdimon -- sdimon config check'), /^\S+ is good/);
    await guest.run('systemctl enable --now sdimon');
    assertLike(await connect().get('/healthz'), { status: 'ok' });
  });

  for (const [id, board] of Object.entries(boards)) {
    await t.test(`${id}: lock, errors, a pulled cable and a command`, async () => {
      await daemon.channel(id, { state: 'locked', format: { name: '1080i50' } });
      board.write(x.COUNTERS, x.counters({ crc: 15 }));
      await daemon.channel(id, { errors: { crc: 15 } });
      await events(`channel=${id}&type=crc_errors`, [{ count: 15 }]);

      board.write(x.STATUS, 0);
      await daemon.channel(id, { state: 'no_signal' });
      await told('raised', 'signal_lost', id);
      board.write(x.STATUS, x.LOCKED_720P50);
      await daemon.channel(id, { state: 'locked', format: { name: '720p50' } });
      await told('cleared', 'signal_lost', id);

      board.write(x.CONTROL, 0xa5a5a5a4);
      const done = await daemon.command(id, { type: 'set_sync_switch', sync_switch: true });
      assertLike(done, { status: 'succeeded' });
      assert.equal(board.read(x.CONTROL), 0xa5a5a5a6);
    });
  }

  await t.test(
    'a reload takes a good file; a bad one fails, and the daemon tells of it',
    async () => {
      const pid = await unit('MainPID');
      await configure(`${CONFIG}colour = red\n`);
      assertLike(await guest.attempt('systemctl reload sdimon'), { status: 1 });
      await events('type=config_rejected', [{}]);
      assert.equal(await daemon.metric('sdimon_config_rejected'), 1);

      await configure(`${CONFIG}name = Renamed\n`);
      await guest.run('systemctl reload sdimon');
      await daemon.channel('uio', { name: 'Renamed', state: 'locked' });
      assert.equal(await daemon.metric('sdimon_config_rejected'), 0);
      assert.equal(await unit('MainPID'), pid);
    },
  );

  await t.test('a filesystem that hangs holds up no other board, reload or stop', async (t) => {
    // FUSE with no server: whatever touches it waits, for as long as /dev/fuse is open.
    const HANG = `exec 5<>/dev/fuse
      mount -i -t fuse -o fd=5,rootmode=40000,user_id=0,group_id=0,allow_other hung /srv/far
      touch /run/hung; exec sleep infinity`;
    const devices = [
      'mmap:/srv/far/board\naccess = read-only\nmap = board.map',
      'file:/srv/far/capture',
    ].map((bus, i) => `[device far${i}]\nbus = ${bus}\n[channel far${i}]\ndevice = far${i}\n`);
    await guest.run('mkdir /srv/far; truncate -s 4096 /srv/far/board');
    await configure(CONFIG + devices[0]);
    await guest.run('systemctl reload sdimon');
    await events('type=config_reloaded', [{}, {}]);
    await daemon.channel('far0', { state: 'no_signal' });
    t.after(async () => {
      await guest.run('systemctl stop hang; umount -l /srv/far');
      await configure(CONFIG);
    });
    await guest.run(`systemd-run -q --unit=hang bash -ec '${HANG}'
      until [ -e /run/hung ]; do sleep 0.1; done`);
    await daemon.channel('far0', { state: 'unreachable', reason: /does not answer|still opening/ });

    await configure(CONFIG + devices.join(''));
    // The kernel will not let the unit's "config check" exit while its look-up waits.
    await guest.run('systemctl reload --no-block sdimon');
    await events('type=config_reloaded', [{}, {}, {}]);
    await daemon.channel('far1', { state: 'unreachable', reason: /still opening/ });
    resource.write(x.COUNTERS, x.counters({ crc: 20 }));
    await daemon.channel('resource', { state: 'locked', errors: { crc: 20 } });
    await guest.run('systemctl stop sdimon');
    assert.match(await guest.run('systemctl show -p ExecStart sdimon'), /code=exited ; status=0/);
  });

  await t.test('nothing so far, nor a probe, has cleared bus mastering', async () => {
    assertLike(await probe('mmap:/dev/uio0', { offset: 0x1000, user: 'sdimon' }), {
      status: 0,
      output: /locked: HD, 720p50/,
    });
    assertLike(await probe('mmap:/dev/uio0'), { status: 0, output: /no_signal/ }); // BAR 0
    assertLike(await probe('mmap:/dev/uio0', { offset: 0x2000 }), { output: /no BAR for map 2/ });
    assertLike(await probe('aja:/dev/uio0'), { output: /not a node of AJA's/ });
    assertLike(await guest.attempt('sdimon probe --bus file:/dev/uio0'), { output: /not a plain/ });
    assert.equal(await command(UNDER_UIO), MEMORY | BUS_MASTER);
    await guest.run(': </dev/uio0');
    assert.equal(await command(UNDER_UIO), MEMORY, 'this kernel does clear it on a close');
  });

  await t.test("a member of the daemon's group backs up the stopped daemon's history", async () => {
    await guest.run('useradd --groups sdimon engineer');
    const before = await guest.run('ls /var/lib/sdimon');
    await guest.run('runuser -u engineer -- sdimon backup /tmp/copy.db');
    assert.equal(await guest.run('ls /var/lib/sdimon'), before);
    site.write('copy.db', Buffer.from(await guest.run('base64 /tmp/copy.db'), 'base64'));
    assert.equal(await site.sql('PRAGMA integrity_check', 'copy.db'), 'ok');
    const sum = "SELECT sum(count) FROM events WHERE type = 'crc_errors'";
    assert.equal(await site.sql(sum, 'copy.db'), '35');
    await guest.run('systemctl start sdimon; runuser -u engineer -- sdimon backup /tmp/live.db');
  });

  await t.test('an upgrade restarts the daemon, and so does a crash', async () => {
    const pids = [await unit('MainPID')];
    // As a release that mapped the node itself left them.
    await guest.run(`chgrp root ${pci(UNDER_UIO)}/resource2; dpkg -i /mnt/sdimon.deb`);
    pids.push(await unit('MainPID'));
    await connect().channel('uio', { state: 'locked' });
    await guest.run('systemctl kill --signal=KILL sdimon');
    await eventually(async () => assert.equal(await unit('NRestarts'), '1'));
    await eventually(async () => assert.equal(await unit('SubState'), 'running'));
    assert.equal(new Set([...pids, await unit('MainPID')]).size, 3);
  });

  await t.test('after a reboot it watches again, with its history', async () => {
    const before = await connect().events();
    await guest.reboot();
    assert.equal(await unit('ActiveState'), 'active');
    await connect().channel('resource', { state: 'locked', errors: { crc: 20 } });
    await daemon.channel('uio', { state: 'locked', errors: { crc: 15 } });
    assert.deepEqual((await daemon.events()).slice(0, before.length), before);
    for (const id of Object.keys(boards)) {
      const { state_ms: time } = (await daemon.history(id)).totals;
      assert.ok(time.locked > 0 && time.no_signal > 0 && time.unobserved > 0, JSON.stringify(time));
    }
  });

  await t.test('a PCI function that is not enabled says how to enable it', async () => {
    const followAdvice = async (pattern) => {
      const { reason } = await daemon.channel('resource', { reason: pattern });
      await guest.run(reason.split('As root: ')[1]);
    };
    await setCommand(PLAIN, 0);
    assertLike(await probe(`mmap:${pci(PLAIN)}/resource2`), { status: 1, output: /not enabled/ });
    await followAdvice(/not enabled/);
    await daemon.channel('resource', { state: 'locked' });

    await setCommand(PLAIN, 0); // now the kernel takes it for enabled, as after loading an FPGA
    await followAdvice(/lost its configuration/);
    // virtio-pci tries each new device of this vendor, which leaves it enabled.
    await daemon.channel('resource', { state: 'locked' });
  });

  await t.test('a BAR that may not be mapped says why', async () => {
    assertLike(await probe(`mmap:${pci(UNMARKED)}/resource2`, { user: 'sdimon' }), {
      output: /Permission denied; mark the board/,
    });
    assertLike(await probe(`mmap:${pci(VIRTIO_SERIAL)}/resource4`), {
      output: /the kernel driver virtio-pci owns this BAR/,
    });
  });

  await t.test(
    '/dev/mem works with the drop-in of the manual, and says what it lacks',
    async () => {
      const start = async (slot, bar) =>
        (await guest.run(`sed -n ${bar + 1}p ${pci(slot)}/resource`)).split(' ')[0];
      const offset = await start(UNMARKED, 2);
      assertLike(await probe('mmap:/dev/mem', { offset: await start(VIRTIO_SERIAL, 4) }), {
        output: /a range that a driver owns/,
      });
      await configure(`${CONFIG}[device mem]\nbus = mmap:/dev/mem\noffset = ${offset}
access = read-only\nmap = board.map\n[channel mem]\ndevice = mem\n`);
      const restartWith = async (lines) => {
        await guest.run('mkdir -p /run/systemd/system/sdimon.service.d');
        await guest.write('/run/systemd/system/sdimon.service.d/mem.conf', `[Service]\n${lines}\n`);
        await guest.run('systemctl daemon-reload; systemctl restart sdimon');
        return connect();
      };
      await guest.run('systemctl restart sdimon');
      await connect().channel('mem', { reason: /needs the group kmem and CAP_SYS_RAWIO/ });
      await restartWith(`SupplementaryGroups=kmem
CapabilityBoundingSet=CAP_SYS_RAWIO\nAmbientCapabilities=CAP_SYS_RAWIO`);
      await daemon.channel('mem', { state: 'locked', format: { name: '720p50' } });
    },
  );

  await t.test('a kernel in lockdown is named as the cause', async () => {
    await guest.run('echo integrity >/sys/kernel/security/lockdown');
    assertLike(await probe(`mmap:${pci(UNMARKED)}/resource2`), { output: /kernel in lockdown/ });
    assertLike(await probe('mmap:/dev/mem'), { output: /no lockdown/ });
  });

  await t.test('a purge stops the daemon and keeps the history', async () => {
    await guest.run('dpkg --purge sdimon; test -s /var/lib/sdimon/history.db');
    assert.equal(await unit('ActiveState'), 'inactive');
  });
});
