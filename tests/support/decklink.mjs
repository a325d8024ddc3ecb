// Steers stand_ins/decklink.cpp. Every constant is read from Blackmagic's headers.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { SDIMON, inRepository } from './program.mjs';

const SDK = inRepository('../shared/decklink-sdk');
export const withDeckLinkSdk = { skip: !fs.existsSync(SDK) && 'no ../shared/decklink-sdk' };

const headers = withDeckLinkSdk.skip
  ? ''
  : fs
      .readdirSync(SDK)
      .map((name) => fs.readFileSync(`${SDK}/${name}`, 'latin1'))
      .join('');

/** The SDK's enumerators, by name. */
export const bmd = Object.fromEntries(
  [...headers.matchAll(/^\s*bmd(\w+)\s*= (?:\/\*.*?\*\/ )?(0x\w+|\d+)(?: << (\d+))?/gm)].map(
    ([, name, value, shift = 0]) => [name, Number(value) * 2 ** shift],
  ),
);

const IDS = {
  locked: 'bmdDeckLinkStatusVideoInputSignalLocked',
  mode: 'bmdDeckLinkStatusDetectedVideoInputMode',
  captureMode: 'bmdDeckLinkStatusCurrentVideoInputMode',
  dominance: 'bmdDeckLinkStatusDetectedVideoInputFieldDominance',
  range: 'bmdDeckLinkStatusDetectedVideoInputDynamicRange',
  links: 'bmdDeckLinkStatusDetectedSDILinkConfiguration',
  reference: 'bmdDeckLinkStatusReferenceSignalLocked',
  busy: 'bmdDeckLinkStatusBusy',
  lanes: 'bmdDeckLinkStatusPCIExpressLinkWidth',
  generation: 'bmdDeckLinkStatusPCIExpressLinkSpeed',
  temperature: 'bmdDeckLinkStatusDeviceTemperature',
  detects: 'BMDDeckLinkSupportsInputFormatDetection',
  hasReference: 'BMDDeckLinkHasReferenceInput',
  duplex: 'BMDDeckLinkDuplex',
  io: 'BMDDeckLinkVideoIOSupport',
  connections: 'BMDDeckLinkVideoInputConnections',
  id: 'BMDDeckLinkPersistentID',
};

/** A full-duplex device with 1080i50 on its input, which no program uses. `null` is not told. */
export const deckLink = (changes) => ({
  locked: 1,
  mode: bmd.ModeHD1080i50,
  dominance: bmd.UpperFieldFirst,
  busy: 0,
  detects: 1,
  duplex: bmd.DuplexFull,
  io: bmd.DeviceSupportsCapture | bmd.DeviceSupportsPlayback,
  connections: bmd.VideoConnectionSDI,
  ...changes,
});

export class DeckLinkDriver {
  #site;
  #devices;

  /** `devices` are listed in the order of their keys. */
  constructor(site, devices) {
    const folder = resolve(dirname(SDIMON), 'decklink');
    assert.ok(fs.existsSync(folder), `${folder} is built with the tests`);
    this.#site = site;
    this.env = { LD_LIBRARY_PATH: folder, DECKLINK_STAND_IN: site.path('decklink.txt') };
    this.list(devices);
  }

  list(devices, state = 'running') {
    this.#devices = devices;
    const lines = Object.entries(devices).map(([key, { name, ...values }]) => {
      const told = Object.entries({ ...values, name: name ?? null }).filter(([, v]) => v !== null);
      for (const [item, value] of told) assert.notEqual(value, undefined, item);
      return [key, ...told.map(([item, value]) => `${IDS[item] ?? item}=${value}`)].join(' ');
    });
    this.#site.write('decklink.next', [state, ...lines, ''].join('\n'));
    fs.renameSync(this.#site.path('decklink.next'), this.env.DECKLINK_STAND_IN);
  }

  change(key, values) {
    this.list({ ...this.#devices, [key]: { ...this.#devices[key], ...values } });
  }
}
