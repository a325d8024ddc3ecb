// Instructions for each line on Arm, counted under qemu-user, whose time means nothing. It uses the
// builds that `./dev cross` has made.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { inRepository } from '../support/program.mjs';
import { Site } from '../support/site.mjs';

const EMULATORS = { arm64: 'qemu-aarch64', armhf: 'qemu-arm' };
// Each starts just before the second field, of which no thumbnail is drawn. A line of 1080i60 is
// that of 1080p60.
const SIGNALS = { '1080i60': { size: 5500, skipped: 540 }, '625i50': { size: 2160, skipped: 290 } };
// The difference between two runs leaves out the start.
const LINES = [60, 120];

async function count(arch, file, rank, bytes) {
  const build = inRepository(`build/${arch}`);
  const trace = ['-singlestep', '-d', 'exec,nochain', '-L', `${build}/sysroot`];
  const input = fs.openSync(file);
  const child = spawn(EMULATORS[arch], [...trace, `${build}/tests/bench_lines`, rank, bytes], {
    stdio: [input, 'pipe', 'pipe'],
  });
  fs.closeSync(input);
  const counter = spawn('wc', ['-l'], { stdio: [child.stderr, 'pipe', 'inherit'] });
  const [set, lines, [status]] = await Promise.all([
    text(child.stdout),
    text(counter.stdout),
    once(child, 'exit'),
  ]);
  child.stderr.destroy();
  assert.equal(status, 0);
  return { set: set.trim(), instructions: Number(lines) };
}

const site = new Site();
const table = {};
for (const [format, { size, skipped }] of Object.entries(SIGNALS)) {
  await site.sdimon(['generate', '--format', format, '--as', 'packed', '--output', format]);
  site.write(format, fs.readFileSync(site.path(format)).subarray(skipped * size));
  for (const arch of Object.keys(EMULATORS)) {
    if (!fs.existsSync(inRepository(`build/${arch}/tests/bench_lines`))) {
      console.log(`Skipped ${format} on ${arch}: run ./dev cross ${arch} first`);
      continue;
    }
    for (let rank = 0; ; rank++) {
      const few = await count(arch, site.path(format), rank, LINES[0] * size);
      if (!few.set) break;
      const many = await count(arch, site.path(format), rank, LINES[1] * size);
      const row = (table[`${arch}, ${few.set}`] ??= {});
      row[format] = Math.round((many.instructions - few.instructions) / (LINES[1] - LINES[0]));
    }
  }
}
await site.close();
console.log('Instructions for each line of packed words, fully analysed');
console.table(table);
