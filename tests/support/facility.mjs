// Daemons that are each other's peers, reached directly or through the shipped nginx recipe. Each
// has a plain-file board with the channels in0, in1 and so on, and the control token "key-ID".
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { serverSection, shippedText } from './examples.mjs';
import { Nginx, certificate, freeAddress } from './receivers.mjs';
import { tokenSection } from './site.mjs';
import * as x from './xilinx.mjs';

const RECIPE = 'packaging/monitoring/nginx-facility.conf';

function replaced(text, from, to) {
  assert.match(text, from);
  return text.replace(from, to);
}

async function startRecipe(nginx, racks, http2) {
  const { cert, key } = await certificate(nginx.site, nginx.address.host);
  const [line] = shippedText(RECIPE).match(/^ +location .*\n/m);
  const locations = racks.map(({ id, address }) =>
    replaced(line, /192\.0\.2\.11:8352/, address).replaceAll('studio-a', id),
  );
  const changes = [
    [/(^ +location .*\n)+/m, locations.join('')],
    [/(?<=^ +listen )443 ssl http2/m, `${nginx.address.text} ssl${http2 ? ' http2' : ''}`],
    [/\/etc\/ssl\/wall\.crt/, cert],
    [/\/etc\/ssl\/private\/wall\.key/, key],
  ];
  const recipe = changes.reduce((text, change) => replaced(text, ...change), shippedText(RECIPE));
  await nginx.startServers(recipe);
}

/**
 * Returns the racks by id, each with its `site`, `board`, `daemon`, the `url` of its page, and
 * `start(env)` for after a crash. `proxy` is "http2" or "http1"; `more(id)` ends its last channel.
 */
export async function startFacility(t, ids, { channels = 2, poll, proxy, more } = {}) {
  const nginx = proxy && (await Nginx.create(t));
  const racks = [];
  for (const id of ids) {
    const address = (await freeAddress()).text;
    const url = proxy ? `https://${nginx.address.text}/sdi/${id}/` : `http://${address}/`;
    racks.push({ id, address, url, ...x.crowdedSite(t, channels, poll) });
  }
  const server = proxy
    ? serverSection(RECIPE)
    : `[server]\nallowed_origins = ${racks.map(({ url }) => url).join(', ')}\n`;
  const peers = racks.map(({ id, url }) => `[peer ${id}]\nurl = ${proxy ? `/sdi/${id}/` : url}\n`);
  for (const rack of racks) {
    const { id, site, address } = rack;
    const sections = [more?.(id), server, 'anonymous_read = yes', ...peers];
    sections.push(tokenSection(`ops-${id}`, 'control', `key-${id}`));
    sections.push('[alarm poll_overrun]\nenabled = no');
    fs.appendFileSync(site.path('sdimon.conf'), sections.join('\n'));
    rack.start = async (env) => (rack.daemon = await site.start({ listen: address, env }));
    rack.setLocked = (n, locked) =>
      rack.board.write(n * x.STRIDE + x.STATUS, locked ? x.LOCKED_1080I50 : 0);
  }
  await Promise.all(racks.map(({ start }) => start()));
  if (proxy) await startRecipe(nginx, racks, proxy === 'http2');
  return Object.fromEntries(racks.map((rack) => [rack.id, rack]));
}

export const rackIds = (count) => Array.from({ length: count }, (_, i) => `rack${i + 1}`);
