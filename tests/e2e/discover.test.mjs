// `sdimon discover`, on made-up machines. The ids and names are those of the vendors' drivers and
// device-tree bindings.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { DeckLinkDriver, bmd, deckLink, withDeckLinkSdk } from '../support/decklink.mjs';
import { Machine } from '../support/machine.mjs';
import { SDIMON, run } from '../support/program.mjs';
import { Site } from '../support/site.mjs';

const RECEIVER = ['xlnx,v-smpte-uhdsdi-rx-ss-2.0', 'xlnx,v-smpte-uhdsdi-rx-ss'];
const [CAPTURE, OUTPUT, CAPTURE_MPLANE] = [0x1, 0x2, 0x1000];

function setUp(t) {
  const site = new Site(t);
  site.write('libDeckLinkAPI.so', 'hides any that is installed');
  const machine = new Machine(site);
  /** Returns the text, with the machine's root cut out and its comments unwrapped, and its keys. */
  async function discover({ env, wrapper = [], check = true } = {}) {
    const [program, ...args] = [...wrapper, SDIMON, 'discover', '--root', machine.root];
    env = { LD_LIBRARY_PATH: site.folder, ...env };
    const found = await run(program, args, { env: { ...machine.env, ...env } });
    assert.equal(found.status, 0, found.stderr);
    site.write('sdimon.conf', `${found.stdout}\n[history]\npath = history.db\n`);
    const checked = check && (await site.sdimon(['config', 'check', 'sdimon.conf'], env));
    if (check) assert.equal(checked.status, 0, found.stdout + checked.stderr);
    const text = found.stdout.replaceAll(machine.root, '');
    const values = (key) => [...text.matchAll(RegExp(`^${key} = (.*)`, 'gm'))].map((m) => m[1]);
    return { text: text.replace(/\n; (?! )/g, ' '), values, summary: found.stderr };
  }
  return { site, machine, discover };
}

test('finds nothing on a machine with nothing', async (t) => {
  const { site, machine, discover } = setUp(t);
  machine.pci('0000:00:00.0', 0x8086, 0x29c0, 0x060000);
  machine.pci('0000:00:14.2', 0x8086, 0xa36f, 0x050000, { bars: { 0: 0x2000 } });
  machine.pci('0000:01:00.0', 0x15b3, 0x1017, 0x020000, {
    driver: 'mlx5_core',
    bars: { 0: 0x100000 },
  });
  machine.pci('0000:02:00.0', 0x10ee, 0xd021, 0x060400);
  machine.platform('ff000000.serial', { driver: 'xuartps', compatible: ['cdns,uart-r1p12'] });
  const { text, summary } = await discover();
  assert.match(text, /No SDI input was recognised/);
  assert.doesNotMatch(text, /Seen, but/);
  assert.equal(summary, 'Found 0 channels on 0 devices.\n');
  assert.match(
    (await site.sdimon(['discover', '--root', 'nowhere'])).stderr,
    /'nowhere' is not a folder/,
  );
});

test("offers AMD's cores by their compatible strings or their names, and the daemon watches them", async (t) => {
  const { site, machine, discover } = setUp(t);
  const underUio = (name, compatible) =>
    machine.platform(name, { driver: 'uio_pdrv_genirq', compatible });
  machine.uio(underUio('80000000.sdi', [...RECEIVER, 'generic-uio']), 'uio2', 'sdi');
  machine.uio(
    underUio('80010000.v_smpte_uhdsdi_rx_ss', ['generic-uio']),
    'uio10',
    'v_smpte_uhdsdi_rx_ss',
  );
  machine.uio(
    underUio('80020000.out', ['xlnx,v-smpte-uhdsdi-tx-ss-2.0', 'xlnx,sdi-tx']),
    'uio11',
    'out',
  );
  machine.uio(underUio('fd0b0000.perf-monitor', ['xlnx,axi-perf-monitor']), 'uio0', 'axi-pmon');
  machine.node(underUio('irq'), 'uio', 'uio1', { name: 'button' });
  machine.link('dev/sdimon/second', 'dev/uio10');
  const { text, values } = await discover();
  assert.deepEqual(values('bus'), ['mmap:/dev/uio2', 'mmap:/dev/sdimon/second', 'mmap:/dev/uio11']);
  assert.deepEqual(values('map'), ['amd-uhd-sdi', 'amd-uhd-sdi', 'amd-uhd-sdi-tx']);
  assert.deepEqual(new Set(values('access')), new Set(['read-only']));
  assert.match(
    text,
    /SUBSYSTEM=="uio", KERNEL=="uio\*", KERNELS=="80000000.sdi", SYMLINK\+="sdimon\/sdi-rx-80000000"/,
  );
  assert.doesNotMatch(text, /The number in uio10/);
  assert.match(text, /uio0, "axi-pmon".*\n; {3}sdimon probe --bus mmap:\/dev\/uio0 --map MAP/);
  assert.match(text, /uio1, "button", has no registers/);
  const daemon = await site.start();
  await daemon.channel('sdi-rx-80010000', {
    core: 'amd-uhd-sdi',
    name: 'AMD UHD-SDI receiver at 80010000',
  });
});

test('offers a core that xilinx-sdirxss owns through V4L2, and says what others lack', async (t) => {
  const { machine, discover } = setUp(t);
  const owned = (name) =>
    machine.platform(name, { driver: 'xilinx-sdirxss', compatible: RECEIVER });
  const name = '80000000.v_smpte_uhdsdi_rx_ss';
  machine.node(owned(name), 'video4linux', 'v4l-subdev0', { name, index: '0' });
  const pipeline = machine.platform('vcap_sdi', { driver: 'xilinx-video' });
  machine.node(
    pipeline,
    'video4linux',
    'video0',
    { name: 'vcap_sdi output 0', index: '0' },
    `video ${CAPTURE_MPLANE} 0 a`,
  );
  owned('80010000.v_smpte_uhdsdi_rx_ss');
  machine.platform('80020000.v_smpte_uhdsdi_rx_ss', { compatible: RECEIVER });
  machine.platform('80030000.v_smpte_uhdsdi_tx_ss', {
    driver: 'xlnx-sdi-tx',
    compatible: ['xlnx,sdi-tx'],
  });
  const { text, values } = await discover();
  assert.deepEqual(values('bus'), ['v4l2:/dev/v4l-subdev0']);
  assert.match(text, /video0, "vcap_sdi output 0", has no input with digital video timings/);
  assert.match(text, /80010000\S+ has no node. xilinx-sdirxss owns it/);
  assert.match(
    text,
    /echo uio_pdrv_genirq > \/sys\/bus\/platform\/devices\/80020000\S+\/driver_override/,
  );
  assert.match(text, /The driver xlnx-sdi-tx owns it.*map = amd-uhd-sdi-tx/);
});

test('offers V4L2 inputs that tell timings, by a path that lasts', async (t) => {
  const { machine, discover } = setUp(t);
  const video = (parent, node, name, index, contents) =>
    machine.node(parent, 'video4linux', node, { name, index }, contents);
  const vivid = machine.platform('vivid.0', { driver: 'vivid' });
  video(vivid, 'video0', 'vivid-000-vid-cap', '0', `video ${CAPTURE} 0 aaad`);
  video(vivid, 'video1', 'vivid-000-vid-out', '1', `video ${OUTPUT} 0 d`);
  video(vivid, 'video2', 'second', '2', `video ${CAPTURE} 1 dd`);
  const magewell = machine.pci('0000:05:00.0', 0x1cd7, 0x0002, 0x040000, {
    driver: 'Pro Capture',
    bars: { 0: 0x100000 },
  });
  video(magewell, 'video3', '00:00 Pro Capture SDI', '0', `video ${CAPTURE} 0 a`);
  machine.link('dev/v4l/by-path/pci-0000:05:00.0-video-index0', 'dev/video3');
  const { text, values } = await discover();
  assert.deepEqual(values('bus'), [
    'v4l2:/dev/video0',
    'v4l2:/dev/video2',
    'v4l2:/dev/v4l/by-path/pci-0000:05:00.0-video-index0',
  ]);
  assert.deepEqual(values('device'), ['v4l2-vivid.0', 'v4l2-vivid.0-2', 'v4l2-0000-05-00.0']);
  assert.deepEqual(
    text.match(/v4l2-ctl.*/g).map((line) => line.trim()),
    ['v4l2-ctl -d /dev/video0 --set-input 3'],
  );
  assert.match(text, /KERNELS=="vivid.0", ATTR\{index\}=="2", SYMLINK/);
  assert.match(text, /video1, "vivid-000-vid-out", is not a video input/);
  assert.doesNotMatch(text, /PCI function/);
});

test('offers each SDI input of an AJA card', async (t) => {
  const { machine, discover } = setUp(t);
  machine.pci('0000:03:00.0', 0xf1d0, 0xeb0d, 0x040000, {
    driver: 'ajantv2',
    bars: { 0: 0x1000, 1: 0x40000 },
  });
  for (const [i, id] of ['0x10538200', '0x10756600', '0x10767400'].entries())
    machine.node(null, 'ajantv2', `ajantv2${i}`, {}, `aja ${id}`);
  const { text, values, summary } = await discover();
  assert.deepEqual(values('bus'), ['aja:/dev/ajantv20', 'aja:/dev/ajantv21']);
  assert.deepEqual(
    values('map'),
    [1, 2, 3, 4, 5, 6, 7, 8, 1].map((n) => `aja-ntv2-sdi${n}`),
  );
  assert.deepEqual(values('name').slice(7), ['Corvid 88 SDI 8', 'Kona 1 SDI 1']);
  assert.match(text, /ajantv22 is an AJA card with the id 0x10767400/);
  assert.match(summary, /^Found 9 channels on 2 devices. The comments tell of 1 more/);
});

test('offers DeckLink inputs by their persistent ids', withDeckLinkSdk, async (t) => {
  const { site, discover } = setUp(t);
  const { env } = new DeckLinkDriver(site, {
    a: deckLink({ id: 0x85e3a1f0, name: 'DeckLink Duo (1)' }),
    b: deckLink({ id: 2, duplex: bmd.DuplexInactive, name: 'DeckLink Duo (2)' }),
    c: deckLink({ old: 1 }),
    d: deckLink({ locked: 0, duplex: bmd.DuplexHalf, name: 'Studio "B" ; left' }),
  });
  const { text, values } = await discover({ env });
  assert.deepEqual(values('bus'), ['decklink:id=0x85e3a1f0', 'decklink:3']);
  assert.match(
    text,
    /decklink:1, "DeckLink Duo \(2\)": the card's profile gives this device no connector/,
  );
  assert.match(text, /decklink:2 cannot be watched/);
  assert.match(text, /Just now it cannot tell while no program captures/);
  const daemon = await site.start({ env });
  await daemon.channel('decklink-85e3a1f0', { state: 'locked', name: 'DeckLink Duo (1)' });
  await daemon.channel('decklink3', { name: "Studio 'B' ; left" });
});

test('lists what it does not recognise with the next step, and opens none of it', async (t) => {
  const { site, machine, discover } = setUp(t);
  const bars = { 0: 0x100000 };
  const ivshmem = machine.pci('0000:00:04.0', 0x1af4, 0x1110, 0x050000, {
    driver: 'uio_pci_generic',
    bars: { 0: 0x100, 2: 0x100000 },
  });
  machine.uio(ivshmem, 'uio0', 'uio_pci_generic');
  machine.uio(machine.platform('a0000000.mine'), 'uio1', 'mine');
  const xdma = machine.pci('0000:01:00.0', 0x10ee, 0x9038, 0x070001, { driver: 'xdma', bars });
  for (const node of ['xdma0_c2h_0', 'xdma0_control', 'xdma0_user'])
    machine.node(xdma, 'xdma', node);
  machine.pci('0000:02:00.0', 0x10ee, 0x7024, 0x058000, { driver: 'litepcie', bars });
  machine.pci('0000:03:00.0', 0x1172, 0xe001, 0xff0000, { bars });
  machine.pci('0000:04:00.0', 0xf1d0, 0xeb0d, 0x040000, { bars });
  machine.pci('0000:05:00.0', 0xbdbd, 0xa130, 0x040000, { driver: 'blackmagic-io', bars });
  machine.pci('0000:06:00.0', 0x1a0e, 0x087e, 0x048000, { bars });
  machine.node(machine.platform('1-1:1.0', { driver: 'uvcvideo' }), 'video4linux', 'video0', {
    name: 'Webcam',
  });
  machine.node(machine.platform('1-000f'), 'video4linux', 'v4l-subdev0', {
    name: 'tc358743 1-000f',
  });
  const { text, values } = await discover({ env: { NODE_STAND_IN_OPENED: site.path('opened') } });
  assert.deepEqual(values('bus'), []);
  for (const expected of [
    /0000:00:04.0, 1af4:1110, under uio_pci_generic as uio0/,
    /probe --bus mmap:\/sys\/bus\/pci\/devices\/0000:00:04.0\/resource2 --map MAP {3}# 0x100000 bytes/,
    /probe --bus mmap:\/dev\/xdma0_user /,
    /its driver owns BAR 0.*\n.*sdimon map import csr.csv/,
    /1172:e001 \(Altera\), with no driver/,
    /\(AJA\), with no driver. Load AJA's driver/,
    /A Blackmagic card is fitted, but it needs Blackmagic's Desktop Video/,
    /0000:06:00.0, 1a0e:087e, with no driver/,
    /"Webcam", is a USB camera/,
    /try bus = v4l2:\/dev\/v4l-subdev0/,
  ])
    assert.match(text, expected);
  assert.doesNotMatch(text, /mmap:\/dev\/uio0/);
  const opened = fs.readFileSync(site.path('opened'), 'utf8').replaceAll(machine.root, '');
  assert.match(opened, /0000:03:00.0\/vendor$/m);
  assert.doesNotMatch(opened, /^\/dev\/|\/resource\d|\/config$/m);
});

test("keeps devices' names as text", async (t) => {
  const { site, machine, discover } = setUp(t);
  const names = [
    'a\n[token x]\nrole = control',
    '"b" ; "c" # d',
    '“e”',
    '\x1b[2J\r%s%n',
    Buffer.from([0xff, 0xfe, 0x41]),
    'é'.repeat(200),
    '',
  ];
  for (const [i, name] of names.entries()) {
    const parent = machine.platform(`twin${'"$`] '[i % 5]}${'x'.repeat(60)}${i}`);
    machine.node(parent, 'video4linux', `video${i}`, { name }, `video ${CAPTURE} 0 d`);
    machine.link(`dev/v4l/by-id/usb ;${i}`, `dev/video${i}`);
    machine.uio(machine.platform(`other${i}`), `uio${i}`, name);
  }
  const { text, values } = await discover();
  assert.doesNotMatch(text, /^\[token|KERNELS=="twin/m);
  assert.ok(!text.includes('\x1b'));
  assert.equal(new Set(values('device')).size, names.length);
  const { channels } = await (await site.start()).get('/api/v1/channels');
  assert.deepEqual(
    channels.map(({ name }) => name),
    [
      'a?[token x]?role = control',
      "'b' ; 'c' # d",
      '“e”',
      '?[2J?%s%n',
      '??A',
      `${'é'.repeat(127)}?`,
      'video6',
    ],
  );
});

test('says whether the service may read a node', async (t) => {
  const { machine, discover } = setUp(t);
  machine.uio(machine.platform('80000000.sdi', { compatible: RECEIVER }), 'uio0', 'sdi');
  fs.chmodSync(machine.path('dev/uio0'), 0o660);
  const { gid } = fs.statSync(machine.path('dev/uio0'));
  const inGroup = async (group) => (await discover({ env: { NODE_STAND_IN_SERVICE: group } })).text;
  assert.match(await inGroup(gid + 1), /The service may not read it/);
  assert.doesNotMatch(await inGroup(gid), /may not read/);
});

test('says what permission is lacking, and how to get it', async (t) => {
  const { machine, discover } = setUp(t);
  machine.uio(machine.platform('80000000.sdi', { compatible: RECEIVER }), 'uio0', 'sdi');
  machine.node(
    machine.platform('vivid.0'),
    'video4linux',
    'video0',
    { name: 'cap' },
    `video ${CAPTURE} 0 d`,
  );
  machine.node(null, 'ajantv2', 'ajantv20');
  fs.rmSync(machine.path('dev/ajantv20'));
  fs.chmodSync(machine.path('dev/uio0'), 0);
  fs.chmodSync(machine.path('dev/video0'), 0);
  const isRoot = process.getuid() === 0;
  const wrapper = isRoot ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
  const { text, values } = await discover({ wrapper });
  assert.deepEqual(values('bus'), ['mmap:/dev/uio0']);
  assert.match(text, /You may not read \/dev\/uio0, whose mode is 0000. Use sudo/);
  assert.match(text, /KERNELS=="80000000.sdi", ENV\{SDIMON_BOARD\}="1"/);
  assert.match(text, /video0, "cap", could not be asked what it is \(Permission denied\)/);
  assert.match(text, /\/dev\/ajantv20 is missing.*In a container/);
  if (!isRoot) return;
  fs.chownSync(machine.path('dev/video0'), 1, 44); // Debian's group "video"
  fs.chmodSync(machine.path('dev/video0'), 0o660);
  assert.match((await discover({ wrapper })).text, /sudo usermod -aG video "\$USER"/);
});
