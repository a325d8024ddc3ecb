// Sends each GET route seeded, mangled parameters. QUERIES sets how many, for a long run.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { description } from '../support/openapi.mjs';
import { seeded } from '../support/random.mjs';
import * as x from '../support/xilinx.mjs';

const QUERIES = Number(process.env.QUERIES ?? 1500);

const TIMES = [
  'now',
  '-1h',
  '-90d',
  '0',
  '1970-01-01',
  '9999-12-31T23:59:59.999Z',
  '2026-03-29T01:30%2B01:00',
];
const NUMBERS = ['1', '0', '-1', '2000', '10000', '4294967296', '9223372036854775807', '0x10'];
const FITTING = {
  from: TIMES,
  to: TIMES,
  at: TIMES,
  step: ['1s', '1ms', '1.5h', '36500d'],
  tz: ['UTC', 'Europe/London', 'Australia/Lord_Howe'],
  channel: ['cam1', 'cam1,cam2'],
  group: ['studio'],
  type: ['lock_lost', 'gap,daemon_started'],
  format: ['csv', 'json'],
  include: ['cleared', 'removed', 'unobserved'],
  key: ['first-try', 'k'.repeat(300)],
};
const SPLINTERS = [
  ...',-+.:/=&%9TZ',
  '%00',
  '%0d%0a',
  '%ff',
  '%22',
  '%27',
  '%25s',
  '9'.repeat(30),
  'x'.repeat(300),
];

const { below, anyOf } = seeded();

function mangle(value) {
  while (below(3) === 0) {
    const at = below(value.length + 1);
    value = value.slice(0, at) + (below(3) ? anyOf(SPLINTERS) : '') + value.slice(at + below(3));
  }
  return value;
}

const resolve = (one) => description.components.parameters[one.$ref?.split('/').at(-1)] ?? one;
const ROUTES = Object.entries(description.paths)
  .filter(([path]) => !/stream|thumbnail/.test(path))
  .map(([path, { get }]) => ({
    path: path.replace('{id}', 'cam1'),
    names: (get?.parameters ?? [])
      .map(resolve)
      .filter((one) => one.in === 'query')
      .map(({ name }) => name),
  }))
  .filter(({ names }) => names.length);

test('a mangled query gets an answer or a reason, as the description says', async (t) => {
  const daemon = await x
    .xilinxSite(t, { more: 'group = studio\n[schedule cam1]\nwhen = Sat 22:00-02:00\ntz = UTC' })
    .site.start();
  const outcomes = new Set();
  for (let i = 0; i < QUERIES; i++) {
    const { path, names } = anyOf(ROUTES);
    const query = names
      .filter(() => below(2))
      .map((name) => `${name}=${mangle(anyOf(FITTING[name] ?? NUMBERS))}`);
    const target = `${path}?${query.join('&')}`;
    const { status, body } = await daemon.request('GET', target);
    assert.ok([200, 400, 404].includes(status), `${target} answered ${status}: ${body.detail}`);
    outcomes.add(`${path} ${status}`);
  }
  for (const { path } of ROUTES)
    for (const status of [200, 400])
      assert.ok(outcomes.has(`${path} ${status}`), `${path} ${status}`);
});
