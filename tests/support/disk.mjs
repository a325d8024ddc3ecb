// A site whose disk can be made to fail, and what tests of that wait for.
import assert from 'node:assert/strict';
import { assertLike } from './like.mjs';
import { FaultInjector } from './fault_injector.mjs';
import { tokenSection } from './site.mjs';
import { eventually } from './wait.mjs';
import * as x from './xilinx.mjs';

export const ALL_HANG = { reads: 'hang', writes: 'hang', syncs: 'hang' };

/** Both channels are locked, and alarms are raised at once. */
export function quickSite(t, sections = '') {
  const more = `${tokenSection('ops', 'control', 'key')}[alarm quick]\ntype = all
raise_after = 0s\n[alarm poll_overrun]\nenabled = no\n${sections}`;
  const { site, board } = x.xilinxSite(t, { more });
  board.write(x.CAM2 + x.STATUS, x.LOCKED_1080I50);
  const injector = new FaultInjector(site);
  const start = async () =>
    Object.assign(await site.start({ env: { ...injector.env, no_proxy: '*' } }), { token: 'key' });
  return { site, board, injector, start };
}

export const health = (daemon, pattern) =>
  eventually(async () => assertLike((await daemon.request('GET', '/healthz')).body, pattern));

export const stored = (daemon, query, pattern) =>
  eventually(async () => {
    const { body } = await daemon.request('GET', `/api/v1/events?${query}`);
    return assertLike(body.events, pattern);
  });

export const settled = (daemon) =>
  eventually(async () => assert.equal(await daemon.metric('sdimon_history_queued_records'), 0));
