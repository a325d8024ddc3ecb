// The i2c bus and measurements from files, under the package's unit, on the kernel's i2c-stub. The
// tests share one guest, and each goes on from where the one before left it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';
import { eventually } from '../support/wait.mjs';
import { Guest } from './guest.mjs';

// An SFP module, a reclocker with pages from 0x80 that 0xFF selects, a thermometer and an ADC.
const STUB = `modprobe i2c-stub chip_addr=0x51,0x18,0x48,0x54 \
  bank_reg=0,0xff bank_mask=0,0x03 bank_start=0,0x80 bank_end=0,0xfe`;
const FUNCTIONALITY = '/sys/module/i2c_stub/parameters/functionality';
const [BYTE_DATA, WORD_DATA] = [0x180000, 0x600000]; // I2C_FUNC_SMBUS_ of linux/i2c.h
// Offsets of Linux's include/linux/sfp.h.
const [CAL_TXI_SLOPE, TEMP, STATUS, ALARM0] = [0x4c, 0x60, 0x6e, 0x70];

const RECLOCKER_MAP = `[map]
core = generic
register_bits = 8
page_select = 0xFF[1:0]
[signals]
locked = 0x02[4]
format_code = 1:0x80[7:0]
crc_errors = 2:0x80[7:0], 2:0x81[7:0] wrap
[formats]
0x07 = 1080i50
0x09 = 720p50
[measurement board]
file = /sys/bus/i2c/devices/*-0048/hwmon/hwmon*/temp1_input
scale = 0.001
[measurement adc]
file = /sys/bus/i2c/devices/*-0054/iio:device*/in_voltage_raw
`;

const THERMOMETER_MAP = `[map]
core = generic
register_bits = 16
endian = big
[signals]
locked = !0x02[8]
[measurement limit]
field = 0x06[15:7]
scale = 0.5
`;

const device = (id, address, map, access = 'read-only') =>
  `[device ${id}]\nbus = i2c:/dev/i2c-0:${address}\nmap = ${map}\naccess = ${access}
[channel ${id}]\ndevice = ${id}\n`;

const faults = (...types) => types.map((type) => ({ type }));

test('I2C on a real kernel', async (t) => {
  const site = new Site(t);
  const guest = new Guest();
  let daemon;

  const put = (address, register, ...bytes) =>
    guest.run(`i2cset -y 0 ${address} ${register} ${bytes.join(' ')} i`);
  const sfp = (pattern) => daemon.channel('sfp', pattern);
  const bind = (driver, address) =>
    guest.run(`echo ${driver} ${address} >/sys/bus/i2c/devices/i2c-0/new_device; udevadm settle`);
  const unbind = (address) =>
    guest.run(`echo ${address} >/sys/bus/i2c/devices/i2c-0/delete_device`);
  // -10.5 C, 3.3 V, 6.75 mA, 0.5 mW and 0.04 mW.
  const insertModule = () =>
    put(0x51, TEMP, 0xf5, 0x80, 0x80, 0xe8, 0x0d, 0x2f, 0x13, 0x88, 1, 0x90);
  const measured = (id, expected) =>
    eventually(async () => {
      const { measurements } = await daemon.channel(id);
      const values = Object.keys(expected).map((name) => {
        const value = measurements[name]?.value ?? null;
        return [name, value && Number(value.toFixed(6))];
      });
      assert.deepEqual(Object.fromEntries(values), expected);
    });

  await guest.boot(site);
  await guest.run(`dpkg -i /mnt/sdimon.deb; modprobe i2c-dev; ${STUB}; udevadm settle`);
  await guest.write('/etc/sdimon/reclocker.map', RECLOCKER_MAP, 'sdimon');
  await guest.write('/etc/sdimon/thermometer.map', THERMOMETER_MAP, 'sdimon');
  await insertModule();
  await guest.run(`set() { i2cset -y 0 0x18 "$@"; }
    set 0x02 0x10; set 0x80 9; set 0xff 1; set 0x80 7; set 0xff 3`);

  await t.test(
    'a bus is closed to the daemon until it is marked, and keeps its group',
    async () => {
      daemon = await guest.serve(
        device('sfp', '0x51', 'sff-8472') +
          device('empty', '0x52', 'sff-8472') +
          device('reclocker', '0x18', 'reclocker.map', 'monitor'),
      );
      await sfp({ state: 'unreachable', reason: /Permission denied; mark the bus/ });
      await guest.mark(['SUBSYSTEM=="i2c-dev", ATTR{name}=="SMBus stub driver"'], 'i2c-dev');
      await sfp({ state: 'locked', faults: [] });
      assert.equal(await guest.run('stat -c "%G %a" /dev/i2c-0'), 'i2c 660');
      await daemon.channel('empty', { reason: /no chip answers at address 0x52/ });
    },
  );

  await t.test("an SFP module's measurements, loss of signal and faults", async () => {
    await measured('sfp', {
      temperature: -10.5,
      supply_voltage: 3.3,
      tx_bias: 6.75,
      tx_power: 0.5,
      rx_power: 0.04,
    });
    await put(0x51, STATUS, 0x02);
    await sfp({ state: 'no_signal' });
    await put(0x51, STATUS, 0x04, 0, 0x80, 0x40);
    await sfp({ state: 'locked', faults: faults('tx_fault', 'temperature_high', 'rx_power_low') });
    await put(0x51, ALARM0, 0, 0);
  });

  await t.test('values that are not ready, or not calibrated, are not shown', async () => {
    await put(0x51, STATUS, 0x01);
    await sfp({ faults: faults('data_not_ready') });
    await measured('sfp', { temperature: null, rx_power: null });
    await put(0x51, STATUS, 0);
    await put(0x51, CAL_TXI_SLOPE, 0x01, 0x00);
    await measured('sfp', { tx_bias: 6.75 });
    await put(0x51, CAL_TXI_SLOPE, 0x01, 0x3a);
    await measured('sfp', { tx_bias: null });
    await put(0x51, CAL_TXI_SLOPE, 0x01, 0x00);
  });

  await t.test('pages are read, and the one that was selected is put back', async () => {
    await daemon.channel('reclocker', { state: 'locked', format: { name: '1080i50' } });
    await eventually(async () => assert.equal(await guest.run('i2cget -y 0 0x18 0xff'), '0x03'));
  });

  await t.test("a driver's hwmon and IIO files are read from the unit's sandbox", async () => {
    await guest.run('i2cset -y 0 0x48 0 0x8029 w; i2cset -y 0 0x54 0 0x3008 w');
    await bind('lm75', '0x48');
    await bind('adc081c', '0x54');
    await measured('reclocker', { board: 41.5, adc: 0x83 });
  });

  await t.test('an address that a driver owns is left alone, also if it binds later', async () => {
    assertLike(await guest.attempt('sdimon probe --bus i2c:/dev/i2c-0:0x48 --map sff-8472'), {
      status: 1,
      output: /the kernel driver lm75 owns address 0x48/,
    });
    await bind('24c02', '0x51');
    await sfp({ state: 'unreachable', reason: /the kernel driver at24 owns address 0x51/ });
    await daemon.channel('reclocker', { state: 'locked' });
    await unbind('0x51');
    await sfp({ state: 'locked' });
  });

  await t.test('an SMBus adapter reads words, and one with only bytes is refused', async () => {
    await unbind('0x48');
    await guest.run(`echo ${BYTE_DATA | WORD_DATA} >${FUNCTIONALITY}
      i2cset -y 0 0x48 1 0 w; i2cset -y 0 0x48 3 0x8050 w`);
    const probe =
      'sdimon probe --bus i2c:/dev/i2c-0:0x48:numbered --map /etc/sdimon/thermometer.map';
    assert.match(await guest.run(probe), /limit: 80\.5/);
    await guest.run(`echo ${BYTE_DATA} >${FUNCTIONALITY}`);
    await sfp({ state: 'unreachable', reason: /cannot read 16 bits in one transfer/ });
  });

  await t.test('an adapter can be removed while it is watched, and is found again', async () => {
    await guest.run('until rmmod i2c-stub; do :; done'); // it is in use during a poll
    await daemon.channel('reclocker', { state: 'unreachable', reason: /No such/ });
    await guest.run(`${STUB}; udevadm settle`);
    await insertModule();
    await sfp({ state: 'locked' });
    await measured('sfp', { temperature: -10.5 });
  });
});
