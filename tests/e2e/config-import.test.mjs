// sdimon config import, on a plant's spreadsheet as it is really saved.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import { Site } from '../support/site.mjs';

const ROWS = [
  ['Channel ID', 'LABEL', 'Board', 'base_address', 'Format', 'Groups', 'Protected', 'Cable'],
  ['cam1', 'Caméra 1; "wide"', 'rack1', '0x000', '1080i59,94', 'studio, live', 'TRUE', 'V-101'],
  ['', 'Régie (PGM) #2', 'rack1', '256', '', '', '', ''],
];
const SECTIONS = `[channel cam1]
name = 'Caméra 1; "wide"'
device = rack1
base = 0x000
expect = 1080i59,94
group = studio, live
protected = TRUE
; Cable: V-101

[channel regie-pgm-2]
name = "Régie (PGM) #2"
device = rack1
base = 256
`;

const quoted = (cell, separator) =>
  cell.includes(separator) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
const csv = (rows, separator = ',', end = '\n') =>
  rows.map((row) => row.map((cell) => quoted(cell, separator)).join(separator) + end).join('');

function importer(t) {
  const site = new Site(t);
  const run = (contents, ...options) => {
    site.write('in.csv', contents);
    return site.sdimon(['config', 'import', 'in.csv', ...options]);
  };
  return { site, run };
}

test('the rows become channels that the daemon watches', async (t) => {
  const { site, run } = importer(t);
  const { stdout } = assertLike(await run(csv(ROWS)), {
    status: 0,
    stdout: SECTIONS,
    stderr: /^in.csv:1: warning: The column 'Cable' is no key, and is kept as a comment.*\n$/,
  });
  site.configure(`[device rack1]\nbus = sim\nmap = xilinx-triple-rate-example\n${stdout}`);
  assertLike((await (await site.start()).get('/api/v1/channels')).channels, [
    {
      id: 'cam1',
      name: ROWS[1][1],
      groups: ['studio', 'live'],
      protected: true,
      expect: { formats: ['1080i59.94'] },
    },
    { id: 'regie-pgm-2', name: ROWS[2][1] },
  ]);
});

test('columns give a schedule and a target, but a bare "Target" is only a comment', async (t) => {
  const { run } = importer(t);
  const head = 'id;device;Required during;Availability target;Target\n';
  assertLike(await run(`${head}a;d;evening;99,95%;MCR\n`), {
    status: 0,
    stdout: '[channel a]\ndevice = d\nrequired_during = evening\ntarget = 99,95%\n; Target: MCR\n',
  });
  assertLike(await run(`${head}a;d;;101%\n`), { status: 1, stderr: /in.csv:2: error: .*101%/ });
});

test('every way of saving it gives the same', async (t) => {
  const { run } = importer(t);
  const blank = ROWS[0].map(() => '');
  const untidy = [
    ['Inputs, by name'],
    ['Name', 'MCR'],
    blank,
    ROWS[0],
    [],
    ROWS[1],
    blank,
    ROWS[0],
    ROWS[2],
  ];
  for (const [contents, ...options] of [
    ...[',', ';', '\t', '|'].map((separator) => [`\uFEFF${csv(untidy, separator, '\r\n')}`]),
    [`sep=;\r${csv(ROWS, ';', '\r').trimEnd()}`],
    [csv(ROWS.map((row) => ['', ...row.map((cell) => ` ${cell.replace(' (', '\n(')} `), '', '']))],
    [Buffer.from(`\uFEFF${csv(ROWS, '\t', '\r\n')}`, 'utf16le')],
    [Buffer.from(csv(ROWS, ';'), 'latin1'), '--encoding', 'windows-1252'],
    [csv(ROWS.map((row) => row.filter((_, column) => column !== 2))), '--device', 'rack1'],
  ])
    assertLike(await run(contents, ...options), { status: 0, stdout: SECTIONS });
});

test('a mistake is named with its line, and nothing is printed', async (t) => {
  const { run } = importer(t);
  const head = 'id,device,name,expect\n';
  const many = Array.from({ length: 16385 }, (_, i) => `c${i},d\n`).join('');
  for (const [contents, stderr, ...options] of [
    [Buffer.from(csv(ROWS), 'latin1'), /in.csv:2: error: Byte 0xE9 .* --encoding/],
    [head, /as klingon: /, '--encoding', 'klingon'],
    ['cam1,rack1\n', /No row has the heading 'id' or 'name'/],
    [head, /There is no channel below the headings/],
    ['id,name,label\n', /:1: error: The columns 'name' and 'label' both mean 'name'/],
    [
      `${head}a,d,"two\nlines"\n\nb,d,,1080i51\n`,
      /^in.csv:5: error: '1080i51' is not a video format/,
    ],
    [`${head}a,d\nA,d\n`, /:3: error: The id 'A' is already on line 2/],
    [`${head}cam 1,d\n`, /:2: error: 'cam 1' cannot be an id/],
    [`${head},d,第一\n`, /:2: error: This row has no id/],
    [`${head}a\n`, /:2: error: This row names no device/],
    [`${head}a,d,x,1080i59,94\n`, /:2: error: This row has more cells/],
    [`${head}a,d,"open\nb,d\n`, /:2: error: A quote in this row/],
    [`${head}a,d,"it's' ; ""x"""\n`, /:2: error: The name .* cannot be quoted/],
    [`${head}a,d,${'x'.repeat(300)}\n`, /:2: error: This name is over the limit/],
    [`${head}a,d,${'x'.repeat(5000)}\n`, /:2: error: A cell is over the limit/],
    [`${head}a,d${','.repeat(300)}x\n`, /:2: error: .* limit of 256/],
    [head + many, /:16386: error: .* limit of 16384/],
  ])
    assertLike(await run(contents, ...options), { status: 1, stdout: '', stderr });
});

test('a cell cannot add a key or a section', async (t) => {
  const { run } = importer(t);
  const evil = 'x\n[token root]\nrole = control';
  const { stdout } = await run(
    csv([
      ['id', 'device', 'name', evil],
      ['a', 'd', evil, evil],
    ]),
  );
  assert.deepEqual(stdout.match(/^\S+/gm), ['[channel', 'name', 'device', ';']);
});
