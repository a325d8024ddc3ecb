// The configuration that a shipped file or a page of the manual tells its reader to give the daemon.
import fs from 'node:fs';
import { inRepository } from './program.mjs';

export const shippedText = (path) => fs.readFileSync(inRepository(path), 'utf8');

/** Its first [server] section, which may be in a comment. Tests choose where to listen. */
export const serverSection = (path) =>
  shippedText(path)
    .replace(/^# +/gm, '')
    .match(/^\[server\]\n(\w+ = .*\n)+/m)[0]
    .replace(/^listen = .*\n/m, '');
