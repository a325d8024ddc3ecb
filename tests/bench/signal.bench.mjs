// The software receiver: its kernels beside plain C, and the whole of it beside memcpy.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { SDIMON } from '../support/program.mjs';
import { verdict } from './measure.mjs';

const rows = execFileSync(join(dirname(SDIMON), 'tests/bench_signal'), { encoding: 'utf8' })
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const round = (number) => Number(number.toFixed(1));

const kernels = {};
for (const { kernel, set, ns } of rows.filter((row) => row.kernel))
  kernels[kernel] = { ...kernels[kernel], [set]: Math.round(ns) };
console.log('Kernels, in nanoseconds for the active part of a 1080 line, in cache');
console.table(kernels);

const signals = {};
for (const { signal, bytes, memcpy, analysis, real } of rows.filter((row) => row.signal))
  signals[signal] = {
    'memcpy GB/s': round(bytes / memcpy / 1e9),
    'analysis GB/s': round(bytes / analysis / 1e9),
    'times memcpy': Number((analysis / memcpy).toFixed(2)),
    'times real time': round(real / analysis),
  };
console.log('Full analysis on one core, out of cache');
console.table(signals);

const contents = {};
const more = (time, baseline) => round((time / baseline - 1) * 100);
for (const row of rows.filter((row) => row.content))
  contents[row.content] = {
    '% more than not decoding': more(row.decoded, row.checked),
    '% more than no packets': more(row.decoded, row.bare),
    'stereo loudness, % of a core': round(((row.loudness - row.decoded) / row.real) * 100),
  };
console.log('Decoding 16 channels of audio, timecode, captions and AFD');
console.table(contents);

const decoding = Math.max(...Object.values(contents).map((row) => row['% more than not decoding']));
const crc = round(kernels.crc.table / Math.min(...Object.values(kernels.crc)));
const packed = signals['3G-A, packed'];
assert.ok(packed, 'no figure for packed 3G');
verdict(crc >= 8, `CRC at ${crc} times the table's speed`, '8 or more');
for (const [name, most] of Object.entries({
  '3G-A, packed': 3,
  '3G-A, ST 2022-6': 3,
  'SD, packed': 8,
})) {
  const times = signals[name]['times memcpy'];
  verdict(times <= most, `${name} at ${times} times memcpy`, `${most} at most`);
}
const speed = packed['times real time'];
verdict(speed >= 8, `3G at ${speed} times real time`, '8 or more');
verdict(decoding <= 20, `decoding costs up to ${decoding}% more`, '20% at most');
