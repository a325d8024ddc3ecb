// A QEMU guest without KVM, booted from what build-guest made. It has no route to the outside: only
// the two forwards to this machine's loopback address. Nothing that it writes outlasts it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Daemon } from '../support/daemon.mjs';
import { freeAddress } from '../support/receivers.mjs';
import { tokenSection } from '../support/site.mjs';

/** For a boot or a command. An emulated processor on a busy machine is slow. */
const PATIENCE_MS = 300_000;
/** Where the guest finds the HTTP receiver of the host. */
export const RECEIVER_URL = 'http://10.0.2.100';
export const CONFIG_PATH = '/etc/sdimon/sdimon.conf';

export class Guest {
  #site;
  #qemu;
  #agent;
  #lines;

  /**
   * `boards` maps a PCI slot to the Board that is BAR 2 of the ivshmem device there. The site's
   * folder "share" is the guest's /mnt, with the package as sdimon.deb. `url` becomes the address
   * of the guest's port 8352.
   */
  async boot(site, { boards = {}, receiver } = {}) {
    fs.mkdirSync(site.path('share'), { recursive: true });
    fs.copyFileSync(process.env.SDIMON_PACKAGE, site.path('share/sdimon.deb'));
    const image = (name) => join(process.env.SDIMON_GUEST, name);
    const api = await freeAddress();
    const server = net.createServer().listen(site.path('agent'));
    await once(server, 'listening');
    const network = [
      'user,model=virtio-net-pci,restrict=on,ipv6=off',
      `hostfwd=tcp:${api.text}-10.0.2.15:8352`,
    ];
    if (receiver)
      network.push(`guestfwd=tcp:10.0.2.100:80-cmd:socat - TCP:${new URL(receiver.url).host}`);
    const options = [
      ['-nodefaults', '-display', 'none', '-machine', 'pc,accel=tcg', '-smp', '1', '-m', '512'],
      ['-kernel', image('vmlinuz'), '-initrd', image('initrd.img')],
      ['-append', 'root=/dev/vda rw console=ttyS0 mitigations=off systemd.show_status=error'],
      ['-drive', `file=${image('root.img')},format=raw,if=virtio,snapshot=on`],
      ['-virtfs', 'local,path=share,mount_tag=host,security_model=none,readonly=on'],
      ['-serial', 'file:console.log', '-nic', network.join(',')],
      ['-device', 'virtio-serial-pci,addr=12', '-chardev', 'socket,id=agent,path=agent'],
      ['-device', 'virtserialport,chardev=agent,name=agent'],
      ...Object.entries(boards).flatMap(([slot, { path, size }]) => [
        ['-object', `memory-backend-file,id=bar${slot},mem-path=${path},size=${size},share=on`],
        ['-device', `ivshmem-plain,memdev=bar${slot},addr=${slot}`],
      ]),
    ];
    this.url = `http://${api.text}`;
    this.#site = site;
    this.#qemu = site.spawn('qemu-system-x86_64', options.flat());
    try {
      [this.#agent] = await this.#inTime(once(server, 'connection'));
    } finally {
      server.close();
    }
    this.#lines = createInterface({ input: this.#agent })[Symbol.asyncIterator]();
    assert.equal(await this.#nextLine(), 'ready');
  }

  async #inTime(promise) {
    const gaveUp = Symbol();
    const late = sleep(PATIENCE_MS, null, { ref: false });
    const result = await Promise.race([
      promise,
      Promise.race([late, this.#qemu.closed]).then(() => gaveUp),
    ]);
    if (result !== gaveUp && !result.done) return result;
    this.#qemu.child.kill(); // so that the remaining tests fail at once
    const log = this.#site.path('console.log');
    const console = fs.existsSync(log) ? fs.readFileSync(log, 'utf8').slice(-4000) : '';
    throw new Error(`the guest does not answer:\n${this.#qemu.stderr}${console}`);
  }

  async #nextLine() {
    return (await this.#inTime(this.#lines.next())).value;
  }

  #send(script) {
    this.#agent.write(`${Buffer.from(script).toString('base64')}\n`);
  }

  /** Runs a script as root, under `bash -e`. Returns {status, output}. */
  async attempt(script) {
    this.#send(script);
    const [status, output] = (await this.#nextLine()).split(' ');
    return { status: Number(status), output: Buffer.from(output, 'base64').toString().trim() };
  }

  /** The output of a script that must succeed. */
  async run(script) {
    const { status, output } = await this.attempt(script);
    assert.equal(status, 0, `${script}\n${output}`);
    return output;
  }

  /** Puts a file there, for root to write and for `group` to read. */
  write(path, text, group = 'root') {
    const encoded = Buffer.from(text).toString('base64');
    return this.run(`base64 -d <<<${encoded} | install -m 640 -g ${group} /dev/stdin ${path}`);
  }

  /** Marks devices for the daemon with udev rules, as the manual says, in these subsystems. */
  async mark(matches, ...subsystems) {
    const rules = matches.map((match) => `${match}, ENV{SDIMON_BOARD}="1"\n`).join('');
    await this.write('/etc/udev/rules.d/60-sdimon-boards.rules', rules);
    const options = subsystems.map((subsystem) => `--subsystem-match=${subsystem}`).join(' ');
    await this.run(`udevadm control --reload; udevadm trigger --settle ${options}`);
  }

  /** Starts the unit, or starts it again, with these sections. Returns a client for its API. */
  async serve(sections) {
    const head = `[server]\nlisten = 10.0.2.15:8352\n${tokenSection('ops', 'control', 'secret')}
[history]\npath = /var/lib/sdimon/history.db\n`;
    await this.write(CONFIG_PATH, head + sections, 'sdimon');
    await this.run('systemctl restart sdimon || { journalctl -u sdimon -n 20; false; }');
    return Object.assign(new Daemon(null, this.url), { token: 'secret' });
  }

  async reboot() {
    this.#send('systemctl reboot');
    while ((await this.#nextLine()) !== 'ready');
  }
}
