// A temporary folder with a configuration, its boards and its history, and the programs started
// there. When the test ends, each daemon still running must stop in good order.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Board } from './board.mjs';
import { Daemon } from './daemon.mjs';
import { Program, SDIMON, run } from './program.mjs';

export const tokenSection = (name, role, secret) =>
  `[token ${name}]\nrole = ${role}\n` +
  `hash = sha256:${createHash('sha256').update(secret).digest('hex')}\n`;

export class Site {
  folder = fs.mkdtempSync(join(tmpdir(), 'sdimon-test-'));
  #programs = [];
  #daemons = [];

  /** Without a test, the caller closes it. */
  constructor(t) {
    t?.after(() => this.close());
  }

  path(name) {
    return join(this.folder, name);
  }

  write(name, contents) {
    fs.writeFileSync(this.path(name), contents);
  }

  configure(sections) {
    this.write('sdimon.conf', `[history]\npath = history.db\n\n${sections}`);
  }

  /** Rewrites the configuration, which must have `from` in it. */
  edit(from, to) {
    const text = fs.readFileSync(this.path('sdimon.conf'), 'utf8');
    assert.notEqual(text.replace(from, to), text, `there is no ${from} to replace`);
    this.write('next.conf', text.replace(from, to));
    fs.renameSync(this.path('next.conf'), this.path('sdimon.conf'));
  }

  board(name, size = 4096) {
    const board = new Board(this.path(name), size);
    board.load();
    return board;
  }

  /** Starts a program that runs until the site closes, at the latest. */
  spawn(path, args, env) {
    const program = new Program(path, args, {
      cwd: this.folder,
      env: { TMPDIR: this.folder, ...env },
    });
    this.#programs.push(program);
    return program;
  }

  /** Runs sdimon to its end, and returns {status, stdout, stderr}. */
  sdimon(args, env) {
    return run(SDIMON, args, { cwd: this.folder, env });
  }

  /** Starts the daemon on a free port, with the site's configuration unless it is the demo. */
  async start({ demo = false, listen = '127.0.0.1:0', env, binary = SDIMON } = {}) {
    const source = demo ? ['--demo'] : ['--config', this.path('sdimon.conf')];
    const program = this.spawn(binary, ['serve', ...source, '--listen', listen], env);
    const [, url] = await program.prints(/Dashboard: (http:\S+)\/\n/);
    const daemon = new Daemon(program, url);
    this.#daemons.push(daemon);
    return daemon;
  }

  async sql(statements, database = 'history.db') {
    const args = ['-bail', '-cmd', '.timeout 20000', this.path(database)];
    const { status, stdout, stderr } = await run('sqlite3', args, { input: statements });
    assert.equal(status, 0, stderr);
    return stdout.trim();
  }

  /** Keeps the daemon from committing, until the program that is returned ends. */
  async blockWrites() {
    const sqlite = this.spawn('sqlite3', ['-bail', 'history.db']);
    sqlite.child.stdin.write(".timeout 20000\nBEGIN IMMEDIATE;\nSELECT 'blocking';\n");
    await sqlite.prints(/blocking/);
    return sqlite;
  }

  async close() {
    const stops = await Promise.allSettled(this.#daemons.map((daemon) => daemon.stop()));
    await Promise.all(this.#programs.map((program) => program.finish('SIGKILL')));
    fs.rmSync(this.folder, { recursive: true });
    for (const { reason } of stops) if (reason) throw reason;
  }
}
