// Sites whose alarms are quick, for testing notifiers. The site is "north 1".
import assert from 'node:assert/strict';
import { newSite } from './receivers.mjs';
import { tokenSection } from './site.mjs';
import { eventually } from './wait.mjs';
import * as x from './xilinx.mjs';

const COMMON = `[server]\nsite = north 1\n${tokenSection('ops', 'control', 'key')}
[alarm signal_lost]\nraise_after = 100ms\nclear_after = 100ms
[alarm notifier_failing]\nraise_after = 10m
[alarm poll_overrun]\nenabled = no\n`;

export const notifier = (id, type, url, more = '') =>
  `[notifier ${id}]\ntype = ${type}\nurl = ${url}\n${more}\n`;

function withStart(site, plant) {
  const start = async (notifiers, env) => {
    if (notifiers) site.configure(COMMON + plant + notifiers);
    return Object.assign(await site.start({ env: { no_proxy: '*', ...env } }), { token: 'key' });
  };
  return { site, start };
}

/** cam1 on a simulated board. `start(notifiers)` starts the daemon; `start()` does so again. */
export function simulatedSite(t, name = 'Camera 1') {
  const plant = `[device rack1]\nbus = sim\nmap = xilinx-triple-rate-example
[channel cam1]\ndevice = rack1\nname = ${name}\nsignal = 1080i50\n`;
  return withStart(newSite(t), plant);
}

/** cam1 and cam2 on a board in a file, which stays as it is when the daemon is killed. */
export function boardSite(t) {
  const site = newSite(t);
  const board = site.board('rack1.bin');
  site.write('board.map', x.XILINX_MAP);
  const bases = { cam1: 0, cam2: x.CAM2 };
  const setAll =
    (status) =>
    (...ids) =>
      ids.forEach((id) => board.write(bases[id], status));
  const [pull, plug] = [setAll(0), setAll(x.LOCKED_1080I50)];
  plug('cam1', 'cam2');
  const plant = `[device rack1]\nbus = mmap:rack1.bin\nmap = board.map
[channel cam1]\ndevice = rack1\nname = Camera 1\ngroup = studio\ntags = router=A
[channel cam2]\ndevice = rack1\nbase = ${x.CAM2}\nname = Camera 2\ntags = router=A\n`;
  return { ...withStart(site, plant), pull, plug };
}

export async function pullCable(daemon) {
  await daemon.channel('cam1', { state: 'locked' });
  await daemon.inject('cam1', { type: 'cable_pull', duration_ms: 3_600_000 });
}

export const plugCable = (daemon) => daemon.inject('cam1', { type: 'restore' });

export const logs = (daemon, pattern) =>
  eventually(() => assert.match(daemon.program.stderr, pattern));

/** Waits until the outbox's file holds this many messages. */
export function queued(site, count) {
  const sql = "SELECT count(*) FROM entries WHERE key LIKE '%/message/%'";
  return eventually(async () => assert.equal(await site.sql(sql, 'history.db-outbox'), `${count}`));
}

/** A message as the outbox keeps it, with one alarm for each of `alarms`. */
export function message(event, summary, alarms, more) {
  const time = '2026-01-05T02:14:09.120Z';
  const usual = {
    incident: 1,
    type: 'signal_lost',
    title: 'Signal lost',
    severity: 'critical',
    channel: 'cam1',
    name: 'Camera 1',
    began_at: time,
    cleared_at: event === 'cleared' ? time : null,
  };
  return {
    id: summary,
    event,
    site: 'north 1',
    time,
    summary,
    severity: 'critical',
    incident: 1,
    alarms: alarms.map((alarm) => ({ ...usual, ...alarm })),
    ...more,
  };
}

/** Starts a daemon that finds these messages waiting for each of its notifiers. */
export async function startWithBacklog({ site, start }, notifiers, messages, env) {
  await (await start(notifiers)).stop();
  const rows = [...notifiers.matchAll(/\[notifier (\w+)/g)].flatMap(([, id]) =>
    messages.map(
      (one, i) => `('${id}/message/${String(i).padStart(20, '0')}', '${JSON.stringify(one)}')`,
    ),
  );
  await site.sql(`INSERT INTO entries VALUES ${rows.join()}`, 'history.db-outbox');
  return start(null, env);
}

export async function crashWithQueued(site, daemon, count) {
  await queued(site, count);
  await daemon.events(); // which waits for the history's disk
  await daemon.crash();
}
