// What the benchmarks of the wall share: playing faults, and timing them to the painted frame.
import * as x from '../support/xilinx.mjs';

// Of each ten changes, one pulls a cable, one puts back the one pulled a second before, and the
// rest are CRC errors. No channel changes twice in a second, so the daemon merges nothing.
const [FAILING, OUT_AT_ONCE] = [256, 20];
export const now = () => performance.timeOrigin + performance.now();

/** Runs in the page. A message posted in an animation frame arrives once that is painted. */
export function watchTiles() {
  const painted = (window.painted = []);
  new MutationObserver((changes) => {
    const failed = changes.filter(({ target }) => target.dataset.state === 'no_signal');
    if (!failed.length) return;
    requestAnimationFrame(() => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        const at = performance.timeOrigin + performance.now();
        for (const { target } of failed) painted.push([target.dataset.channel, at]);
        port1.close();
      };
      port2.postMessage(null);
    });
  }).observe(document.getElementById('wall'), { subtree: true, attributeFilter: ['data-state'] });
}

/**
 * Plays the boards until it is stopped, and notes when each cable was pulled. Each of `channels`
 * has its `id` on the page, its `board` and its `base`.
 */
export function play(channels, eventsPerS, pulled) {
  const errors = channels.map(() => 0);
  const start = now();
  let [changes, pulls, bursts] = [0, 0, 0];
  const write = ({ board, base }, offset, word) => board.write(base + offset, word);
  const setStatus = (n, status) => write(channels[n % FAILING], x.STATUS, status);
  return setInterval(() => {
    for (; changes < ((now() - start) * eventsPerS) / 1000; changes++) {
      if (changes % 10 === 0) {
        pulled.push([channels[pulls % FAILING].id, now()]);
        setStatus(pulls++, 0);
      } else if (changes % 10 === 5) {
        if (pulls > OUT_AT_ONCE) setStatus(pulls - 1 - OUT_AT_ONCE, x.LOCKED_1080I50);
      } else {
        const n = FAILING + (bursts++ % (channels.length - FAILING));
        write(channels[n], x.COUNTERS, x.counters({ crc: ++errors[n] }));
      }
    }
  }, 3);
}

export function percentiles(pulled, seen) {
  const times = new Map(pulled.map(([id]) => [id, []]));
  for (const [id, at] of seen) times.get(id)?.push(at);
  const delays = pulled
    .map(([id, at]) => (times.get(id).find((time) => time >= at) ?? Infinity) - at)
    .sort((a, b) => a - b);
  const at = (part) => Math.round(delays[Math.ceil(part * delays.length) - 1]);
  return { faults: delays.length, 'p50 ms': at(0.5), 'p99 ms': at(0.99), 'worst ms': at(1) };
}

/** The baseline: a bare reader of the same stream. */
export async function listen(url, heard, tally, suffix = '') {
  let unread = '';
  for await (const text of (await fetch(url)).body.pipeThrough(new TextDecoderStream())) {
    const lines = (unread + text).split('\n');
    unread = lines.pop();
    for (const line of lines.filter((one) => one.startsWith('data: '))) {
      const { type, channel } = JSON.parse(line.slice('data: '.length));
      tally.events++;
      if (type === 'lock_lost') heard.push([channel + suffix, now()]);
    }
  }
}

export async function memoryOf(devtools) {
  await devtools.send('HeapProfiler.collectGarbage');
  const { usedSize } = await devtools.send('Runtime.getHeapUsage');
  const { nodes, jsEventListeners: listeners } = await devtools.send('Memory.getDOMCounters');
  return { 'heap MB': Math.round(usedSize / 1e5) / 10, nodes, listeners };
}
