// `sdimon map import`, on small files and on those of LiteX's own tools.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { NetworkBoard } from '../support/etherbone.mjs';
import { inRepository } from '../support/program.mjs';
import { Site } from '../support/site.mjs';

const REAL = inRepository('../shared/litex');
const withRealFiles = { skip: !fs.existsSync(REAL) && 'no ../shared/litex' };

const SMALL = `csr_base,ctrl,0x82000000,,
csr_base,identifier_mem,0x82000800,,
csr_base,sdi,0x82001000,,
csr_register,ctrl_scratch,0x82000004,4,rw
csr_register,sdi_reset,0x82001000,1,rw
csr_register,sdi_pll_locked,0x82001004,1,ro
csr_register,sdi_rx_locked,0x82001008,1,ro
csr_register,sdi_crc_err_cnt,0x8200100c,2,ro
csr_register,sdi_edh_error,0x82001014,1,ro
csr_register,sdi_format,0x82001018,1,ro
csr_register,sdi_line,0x8200101c,9,ro
constant,config_csr_data_width,8,,
constant,config_identifier,litex soc on a card,,
memory_region,csr,0x82000000,65536,io
`;

async function importing(site, text, ...options) {
  site.write('csr.csv', text);
  const result = await site.sdimon(['map', 'import', 'csr.csv', ...options]);
  return { ...result, lines: result.stdout.split('\n').filter((line) => /^[^;]/.test(line)) };
}

/** Configures the site as the map's own comments say. */
function configureAsTold(site, map, address) {
  site.write('board.map', map);
  const told = map
    .slice(0, map.indexOf('[map]'))
    .match(/^; {3}.*/gm)
    .map((line) => line.slice(4));
  site.configure(told.join('\n').replace('THIS_FILE', 'board.map').replace('HOST:1234', address));
}

test('suggests by name, says so, and leaves the rest as comments', async (t) => {
  const { status, stdout, stderr, lines } = await importing(new Site(t), SMALL);
  assert.equal(status, 0);
  assert.deepEqual(lines, [
    '[map]',
    'core = generic',
    '[signals]',
    'locked = 0x08[0]',
    'crc_errors = 0x0C[7:0], 0x10[7:0] wrap',
    `identity = @0x800[4:0], @0x804[4:0], @0x808[4:0], @0x80C[4:0] equals 0x${((12 << 15) | (9 << 10) | (20 << 5) | 5).toString(16).toUpperCase()}`,
  ]);
  for (const said of [
    /CHECK: locked .* sdi_rx_locked/,
    /CHECK: crc_errors .* wraps at 16 bits/,
    /CHECK: .*csr_ordering/,
    /OPTIONAL: format_code/,
  ])
    for (const text of [stdout, stderr]) assert.match(text, said);
  assert.match(stderr, /The map loads/);
  assert.match(stdout, /^; ro sdi_edh_error = 0x14\[7:0\]$/m);
  assert.match(
    stdout,
    /^; ro sdi_line = 9 words, too many for a field. The lowest bits are at 0x3C$/m,
  );
});

test('an imported map is watched over Etherbone, and counts across words', async (t) => {
  const site = new Site(t);
  const board = await NetworkBoard.start(t, { base: 0x82000000 });
  [...Buffer.from('LiteX')].forEach((letter, i) => board.write(0x800 + 4 * i, letter));
  board.write(0x1008, 1);
  board.write(0x1018, 7);
  const { stdout } = await importing(site, SMALL);
  const completed = stdout
    .replace('; format_code', 'format_code')
    .replace('; [formats]\n; 0x01', '[formats]\n0x07');
  configureAsTold(site, completed, board.address);
  const daemon = await site.start();
  await daemon.channel('in1', { state: 'locked', format: { name: '1080i50' }, errors: { crc: 0 } });
  board.write(0x100c, 1);
  await daemon.channel('in1', { errors: { crc: 256 } });
  board.write(0x1010, 5);
  await daemon.channel('in1', { errors: { crc: 261 } });
  board.write(0x1008, 0);
  await daemon.channel('in1', { state: 'no_signal' });
  board.write(0x800, 0x58);
  await daemon.channel('in1', { state: 'unreachable', reason: /identity/ });
});

test('follows the ordering, the alignment and the width', async (t) => {
  const site = new Site(t);
  const crc = async (...args) =>
    (await importing(site, ...args)).lines.find((line) => line.startsWith('crc'));
  const little = 'crc_errors = 0x10[7:0], 0x0C[7:0] wrap';
  assert.equal(await crc(`${SMALL}constant,config_csr_ordering_little,None,,`), little);
  assert.equal(await crc(SMALL, '--ordering', 'little'), little);
  const bare =
    'csr_register,sdi_locked,0xe0001000,1,ro\ncsr_register,sdi_crc_errors,0xe0001008,2,ro\n';
  assert.match((await importing(site, bare)).stderr, /Give --data-width/);
  assert.equal(await crc(bare, '--data-width', '32'), 'crc_errors = 0x08[31:0], 0x0C[31:0] wrap');
  const old = await importing(
    site,
    `${bare}csr_register,ctrl_scratch,0xe0000008,4,rw\nconstant,config_csr_alignment,64,,`,
  );
  assert.ok(old.lines.includes('crc_errors = 0x08[7:0], 0x10[7:0] wrap'));
  assert.match(old.stderr, /taken to start at 0xE0000000/);
  assert.match(
    old.stdout,
    /^; identity = @0x08\[7:0\], @0x10\[7:0\], @0x18\[7:0\], @0x20\[7:0\] equals 0x12345678$/m,
  );
});

test('takes no lock flag that is in doubt, until it is named', async (t) => {
  const site = new Site(t);
  for (const text of [
    SMALL.replaceAll('sdi', 'video'),
    SMALL.replace('sdi_edh_error', 'sdi_mode_locked'),
  ]) {
    const { stdout, stderr, lines } = await importing(site, text);
    assert.match(stderr, /FILL IN: locked[^]*does not load/);
    assert.match(stdout, /^; locked = @0x1008\[0\] +; if \w+_rx_locked is/m);
    assert.deepEqual(
      lines.filter((line) => /^(locked|crc)/.test(line)),
      [],
    );
  }
  const named = await importing(
    site,
    SMALL.replaceAll('sdi', 'video'),
    '--locked',
    'video_line[10]',
  );
  assert.match(named.stdout, /^locked = 0x38\[2\] /m);
  assert.match(named.stderr, /crc_errors is taken from video_crc_err_cnt[^]*The map loads/);
  assert.match(
    (await importing(site, SMALL, '--locked', 'sdi_rx_lockd')).stderr,
    /Did you mean 'sdi_rx_locked'/,
  );
  assert.match(
    (await importing(site, SMALL, '--locked', 'sdi_format[8]')).stderr,
    /has bits 0 to 7/,
  );
});

test('makes channels of the receivers in one block that are alike', async (t) => {
  const names = [
    'ch0_locked',
    'ch0_crc_count',
    'ch1_locked',
    'ch1_crc_count',
    'ch2_locked',
    'other',
  ];
  const rows = names.map((name, i) => `csr_register,sdi_${name},${0x800 + 4 * i},1,ro`);
  const { stdout, lines } = await importing(
    new Site(t),
    ['csr_base,sdi,0x800', ...rows].join('\n'),
    '--data-width',
    '32',
  );
  assert.deepEqual(stdout.match(/base = .*/g), ['base = 0x0800', 'base = 0x0808']);
  assert.deepEqual(lines.slice(3), ['locked = 0x00[0]', 'crc_errors = 0x04[31:0] wrap']);
});

test('reads the file as a spreadsheet saves it', async (t) => {
  const site = new Site(t);
  const { stdout } = await importing(site, SMALL);
  const quoted = SMALL.replace(/[^,\n]+/g, '"$&"');
  for (const text of [
    `\ufeff${SMALL.replaceAll('\n', '\r\n')}`,
    quoted.replaceAll(',', ';'),
    SMALL.replaceAll(',', '\t'),
    SMALL.trim().split('\n').reverse().join('\n'),
  ])
    assert.equal((await importing(site, text)).stdout, stdout);
});

test('names the place and the cause of a mistake, and prints no map', async (t) => {
  const site = new Site(t);
  for (const [text, expected, ...options] of [
    ['', /csr.csv: error: It lists no CSR/],
    ['a,b\n1,2\n', /csr.csv:1: warning: A row that starts 'a' is left out[^]*lists no CSR/],
    [SMALL.replace('0x82001008', '0x82001009'), /csr.csv:7: error: .*multiple of 4/],
    [
      SMALL.replace('0x82001008', '8.2E+7'),
      /csr.csv:7: error: The address of sdi_rx_locked is '8.2E\+7'/,
    ],
    [SMALL.replace('0x82001008,1', '0x82001008,0'), /csr.csv:7: error: The size of/],
    [
      SMALL.replace('0x82001008,1', '0x82001008,2'),
      /csr.csv:8: error: sdi_crc_err_cnt overlaps sdi_rx_locked/,
    ],
    [SMALL.replace('1,ro', '1,r'), /csr.csv:6: error: The mode of/],
    [SMALL.replace('sdi_format', 'sdi_reset'), /csr.csv:10: error: sdi_reset is listed twice/],
    [SMALL.replace('width,8', 'width,1'), /Only 8, 16 and 32/],
    [SMALL, /has 8 bits, not 32/, '--data-width', '32'],
    ['{\n"csr_registers": {\n', /csr.csv:3: error: This is not JSON/],
    ['{"csr_registers": {"a\\n[map]": {"addr": 0, "size": 1}}}', /'a\?\[map\]' is not a name/],
    ['{"csr_registers": {"a": 4}}', /The address of a is ''/],
  ]) {
    const { status, stdout, stderr } = await importing(site, text, ...options);
    assert.match(stderr, expected);
    assert.deepEqual({ status, stdout }, { status: 1, stdout: '' });
  }
});

for (const design of ['sdi-8-big', 'sdi-8-little', 'sdi-32-big', 'sdi-32-little'])
  test(`reads the values that LiteX's gateware holds: ${design}`, withRealFiles, async (t) => {
    const site = new Site(t);
    const { stdout } = await site.sdimon(['map', 'import', `${REAL}/${design}.csv`]);
    assert.equal((await site.sdimon(['map', 'import', `${REAL}/${design}.json`])).stdout, stdout);
    const board = await NetworkBoard.start(t, { base: 0xf0000000 });
    const words = JSON.parse(fs.readFileSync(`${REAL}/${design}.words.json`, 'utf8'));
    for (const [address, word] of Object.entries(words)) board.write(address - 0xf0000000, word);
    configureAsTold(site, stdout, board.address);
    const daemon = await site.start();
    await daemon.channel('in1', { state: 'locked', measurements: { temperature: { unit: 'C' } } });
    await daemon.channel('in2', { state: 'no_signal' });
    await daemon.channel('in1', { measurements: { vccaux: { value: 0 } } });
    const { measurements } = await daemon.channel('in1');
    assert.equal(measurements.temperature.value.toFixed(2), '46.76'); // 2600 x 503.975 / 4096 - 273.15
    assert.equal(measurements.vccint.value.toFixed(3), '1.000');
    const { signals } = await daemon.get('/api/v1/channels/in1/signals');
    assert.deepEqual(
      [signals.crc_errors, signals.lock_losses, signals.edh_errors % 2 ** 32],
      [0x01020304, 0x0102, 1],
    );
  });

test("imports public designs' files, which have no receiver", withRealFiles, async (t) => {
  const site = new Site(t);
  for (const [name, csr, expected] of [
    ['coralmw+artix-pcie-shell', 'uart_txfull', /^; ro xadc_temperature = @0x5800\[31:0\]$/m],
    [
      'SingularitySurfer+colorlight_pulsegen',
      'ethphy_rx_inband_status',
      /^; ro ctrl_bus_errors = @0x14\[7:0\], @0x18\[7:0\], @0x1C\[7:0\], @0x20\[7:0\]$/m,
    ],
    [
      'openchips+jesd_test',
      'analyzer_trigger_done',
      /^; identity = @0x804\[31:0\] equals 0x12345678$/m,
    ],
  ]) {
    const args = ['map', 'import', `${REAL}/${name}.csv`];
    const { stdout, stderr } = await site.sdimon(args);
    assert.match(stdout, expected);
    assert.match(stderr, /FILL IN: locked/);
    assert.doesNotMatch(stderr, /warning/);
    assert.match((await site.sdimon([...args, '--locked', csr])).stderr, /The map loads/);
  }
});
