// Steers fault_injector.c: the disk and the wall clock of a daemon that is started with `env`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { SDIMON } from './program.mjs';

const BEHAVIOURS = ['work', 'fail', 'hang'];
const [READS, WRITES, SYNCS, CLOCK_AHEAD_S, HANGING] = [0, 4, 8, 12, 16];
const [REMOTE_OPENS, REMOTE_CLOSES] = [20, 24];

export class FaultInjector {
  #control;

  constructor(site) {
    const library = resolve(dirname(SDIMON), 'libfault_injector.so');
    assert.ok(fs.existsSync(library), `${library} is built with the tests`);
    this.#control = site.board('injector.bin');
    this.env = {
      LD_PRELOAD: library,
      FAULT_INJECTOR_CONTROL: this.#control.path,
      ASAN_OPTIONS: `${process.env.ASAN_OPTIONS ?? ''}:verify_asan_link_order=0`,
    };
  }

  /** Each is 'work', 'fail' (with EIO) or 'hang'. */
  disk({ reads = 'work', writes = 'work', syncs = 'work' } = {}) {
    this.#control.write(READS, BEHAVIOURS.indexOf(reads));
    this.#control.write(WRITES, BEHAVIOURS.indexOf(writes));
    this.#control.write(SYNCS, BEHAVIOURS.indexOf(syncs));
  }

  /** For files in a folder "remote". Each is 'work' or 'hang'; an open hangs in its stat(). */
  remote({ opens = 'work', closes = 'work' } = {}) {
    this.#control.write(REMOTE_OPENS, BEHAVIOURS.indexOf(opens));
    this.#control.write(REMOTE_CLOSES, BEHAVIOURS.indexOf(closes));
  }

  setClockAhead(seconds) {
    this.#control.write(CLOCK_AHEAD_S, seconds);
  }

  /** How many calls hang now. */
  get hanging() {
    return this.#control.read(HANGING);
  }
}
