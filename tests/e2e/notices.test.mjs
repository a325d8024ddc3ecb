// The third-party notices, against the program that was built beside them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { SDIMON, inRepository, run } from '../support/program.mjs';

const notices = fs.readFileSync(join(dirname(SDIMON), 'third-party-notices.txt'), 'utf8');

test('the notices name each library that the program links to', async () => {
  const { stdout } = await run('readelf', ['--dynamic', SDIMON]);
  const linked = stdout.match(/(?<=NEEDED.*\[lib)[a-z]+/g);
  assert.ok(linked.includes('sqlite'));
  const ofTheToolchain = ['c', 'm', 'pthread', 'gcc', 'asan', 'ubsan', 'tsan'];
  for (const name of linked.filter((library) => !ofTheToolchain.includes(library)))
    assert.match(notices, new RegExp(`^  (lib)?${name}(lib)?[\\d.-]* [\\d.]+: \\w`, 'm'));
});

test("the notices have the licence of each of the dashboard's packages", () => {
  for (const name of ['preact', '@preact/signals', '@preact/signals-core', 'uplot']) {
    const licence = fs.readFileSync(inRepository(`web/node_modules/${name}/LICENSE`), 'utf8');
    assert.ok(notices.includes(`\n${name}\n\n${licence}`), name);
  }
});

test("none of the program's functions takes the place of a library's", async () => {
  const { stdout } = await run('nm', ['--dynamic', '--defined-only', SDIMON]);
  assert.match(stdout, / stderr\b/);
  assert.deepEqual(stdout.match(/ T [a-z]\w+/g), null);
});
