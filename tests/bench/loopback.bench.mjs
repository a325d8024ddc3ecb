// 3G from `sdimon generate` to a channel, over loopback. SECONDS sets for how long.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { channelOn, freePort } from '../support/feeds.mjs';
import { SDIMON } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import { cpuMs, round, verdict } from './measure.mjs';

const SECONDS = Number(process.env.SECONDS ?? 60);
const FRAMES = 60 * SECONDS;

const site = new Site();
const place = `127.0.0.1:${await freePort()}`;
site.configure(channelOn('live', `st2022-6:${place}`));
const daemon = await site.start();
const began = performance.now();
const { stderr } = await promisify(execFile)(
  SDIMON,
  ['generate', '--format', '1080p60', '--moving', '--frames', `${FRAMES}`, '--send', place],
  { timeout: 3000 * SECONDS },
);
const seconds = (performance.now() - began) / 1000;
const cpu = cpuMs(daemon.program.child) / 1000;
const { errors } = await daemon.channel('live', { state: 'no_signal' });
const { signals } = await daemon.get('/api/v1/channels/live/signals');
const { frames } = signals;
await site.close();

const behind = Number(/fell ([\d.]+) s behind/.exec(stderr)?.[1] ?? 0);
console.table({
  'seconds for the frames': round(seconds),
  'frames received': frames,
  'packets lost': errors.packets_lost,
  'CRC errors': errors.crc,
  'receiver, % of a core': round((100 * cpu) / seconds, 0),
});
verdict(
  !behind && !errors.packets_lost && frames === FRAMES,
  `${FRAMES} frames of 3G fell ${behind} s behind, and lost ${errors.packets_lost} packets`,
  'real time with no loss',
);
