// A made-up sys/ and dev/, laid out as Linux does: a device lives under sys/devices, and its bus,
// its class and its driver are links. A node is a plain file, for which stand_ins/nodes.c answers.
import fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { SDIMON } from './program.mjs';

const hex = (number, digits) => `0x${number.toString(16).padStart(digits, '0')}`;

export class Machine {
  env = {
    LD_PRELOAD: resolve(dirname(SDIMON), 'libnode_stand_in.so'),
    ASAN_OPTIONS: `${process.env.ASAN_OPTIONS ?? ''}:verify_asan_link_order=0`,
  };

  constructor(site) {
    this.root = join(fs.realpathSync(site.folder), 'root');
    fs.mkdirSync(this.root);
  }

  path(name) {
    return join(this.root, name);
  }

  write(name, contents) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), contents);
  }

  link(name, target) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.symlinkSync(relative(dirname(this.path(name)), this.path(target)), this.path(name));
  }

  #device(bus, parent, name, driver, attributes) {
    const folder = `sys/devices/${parent}/${name}`;
    for (const [attribute, text] of Object.entries({ uevent: '', ...attributes }))
      this.write(`${folder}/${attribute}`, `${text}\n`);
    this.link(`sys/bus/${bus}/devices/${name}`, folder);
    this.link(`${folder}/subsystem`, `sys/bus/${bus}`);
    if (driver) {
      this.write(`sys/bus/${bus}/drivers/${driver}/bind`, '');
      this.link(`${folder}/driver`, `sys/bus/${bus}/drivers/${driver}`);
    }
    return folder;
  }

  platform(name, { driver, compatible } = {}) {
    const folder = this.#device('platform', 'platform/amba_pl@0', name, driver, {});
    if (!compatible) return folder;
    const [address, node] = name.split('.');
    const ofNode = `sys/firmware/devicetree/base/amba_pl@0/${node}@${address}`;
    this.write(`${ofNode}/compatible`, compatible.map((text) => `${text}\0`).join(''));
    this.write(`${ofNode}/name`, `${node}\0`);
    this.link(`${folder}/of_node`, ofNode);
    return folder;
  }

  /** `bars` has the size of each memory BAR, by its number. */
  pci(name, vendor, device, pciClass, { driver, bars = {} } = {}) {
    const resource = Array.from({ length: 13 }, (_, bar) => {
      const start = 0xf0000000 + bar * 0x1000000;
      const columns = bars[bar] ? [start, start + bars[bar] - 1, 0x40200] : [0, 0, 0];
      return columns.map((column) => hex(column, 16)).join(' ');
    });
    return this.#device('pci', 'pci0000:00', name, driver, {
      vendor: hex(vendor, 4),
      device: hex(device, 4),
      class: hex(pciClass, 6),
      config: '',
      resource: resource.join('\n'),
      ...Object.fromEntries(Object.keys(bars).map((bar) => [`resource${bar}`, ''])),
    });
  }

  /** A member of a class, and its node. `parent` may be null. */
  node(parent, deviceClass, name, attributes = {}, contents = '') {
    const folder = `${parent ?? 'sys/devices/virtual'}/${deviceClass}/${name}`;
    for (const [attribute, text] of Object.entries({ uevent: '', ...attributes }))
      this.write(`${folder}/${attribute}`, Buffer.concat([Buffer.from(text), Buffer.from('\n')]));
    if (parent) this.link(`${folder}/device`, parent);
    this.link(`sys/class/${deviceClass}/${name}`, folder);
    this.write(`dev/${name}`, contents);
  }

  uio(parent, node, name) {
    const attributes = { name, 'maps/map0/size': hex(0x10000, 16) };
    this.node(parent, 'uio', node, attributes, Buffer.alloc(0x10000));
  }
}
