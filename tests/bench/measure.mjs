// What the benchmarks share: clocks, wrk, and the line that holds a figure to its target.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { loadavg } from 'node:os';
import { dirname, join } from 'node:path';
import { SDIMON, run } from '../support/program.mjs';

export const CHANNELS = 1024;
export const POLL_MS = 10;
export const CONNECTIONS = 16;

/** The path of one of this folder's C programs. */
export const built = (name) => join(dirname(SDIMON), 'tests', name);

export async function outputOf(path, args) {
  const { status, stdout, stderr } = await run(path, args.map(String));
  assert.equal(status, 0, stderr);
  return stdout;
}

export const round = (number, digits = 2) => Number(number.toFixed(digits));

export const quantile = (values, share) =>
  [...values].sort((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];

export const median = (values) => quantile(values, 0.5);

/** The CPU time of all of a process's threads. Unlike its `stat`, this is not rounded to ticks. */
export function cpuMs({ pid }) {
  const nanoseconds = (thread) =>
    parseInt(fs.readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'));
  return fs.readdirSync(`/proc/${pid}/task`).reduce((sum, id) => sum + nanoseconds(id), 0) / 1e6;
}

/** How many polls a daemon with one device has missed. */
export const missedPolls = async (daemon) => (await daemon.get('/healthz')).poll_overruns;

export async function wrk(url, seconds) {
  const args = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '--timeout', '10s', '--latency', url];
  const output = await outputOf('wrk', args);
  assert.doesNotMatch(output, /Non-2xx|Socket errors/);
  return {
    requests: Number(output.match(/(\d+) requests in/)[1]),
    rate: Number(output.match(/Requests\/sec: +(\S+)/)[1]),
    p99: output.match(/99% +(\S+)/)[1],
  };
}

/** The ticks of all cores so far, and those of them that a hypervisor gave to other machines. */
function ticks() {
  const counts = fs.readFileSync('/proc/stat', 'utf8').split(/\s+/, 9).slice(1).map(Number);
  return { all: counts.reduce((sum, count) => sum + count), stolen: counts[7] };
}

const atStart = ticks();

/** A miss does not fail the run, since a busy machine can cause one. */
export function verdict(met, figure, target) {
  const { all, stolen } = ticks();
  const steal = round((100 * (stolen - atStart.stolen)) / (all - atStart.all), 1);
  const machine = `load ${loadavg()[0].toFixed(1)}, steal ${steal}%`;
  console.log(`${met ? 'Met' : 'MISSED'}: ${figure}; the target is ${target} (${machine})`);
}
