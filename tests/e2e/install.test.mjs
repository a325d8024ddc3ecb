// What `cmake --install` leaves in a prefix, used from there.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { after, before, test } from 'node:test';
import { Daemon } from '../support/daemon.mjs';
import { SDIMON, inRepository, run } from '../support/program.mjs';
import { Site } from '../support/site.mjs';
import { LOCKED_1080I50, MODE, STATUS, xilinxSite } from '../support/xilinx.mjs';

const prefix = new Site();
const sdimon = prefix.path('bin/sdimon');
const unit = prefix.path('lib/systemd/system/sdimon.service');
const read = (name) => fs.readFileSync(prefix.path(name), 'utf8');
const without = async (program) =>
  (await run('sh', ['-c', `command -v ${program}`])).status !== 0 && `${program} is not installed`;
const [noSystemd, noMan] = [await without('systemd-analyze'), await without('man')];

async function output(path, args, env) {
  const { status, stdout, stderr } = await run(path, args, { cwd: prefix.folder, env });
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' }, `${path}: ${stderr}${stdout}`);
  return stdout;
}

/** Each command, with its help. */
const helps = new Map();
const rows = (help) => help.match(/^ {2}\S.*/gm);

before(async () => {
  // Naming the one component spares install_manifest.txt, which may record a real installation.
  const where = ['--prefix', prefix.folder, '--component', 'Unspecified'];
  await output('cmake', ['--install', dirname(SDIMON), ...where]);
  for (const row of rows(await output(sdimon, ['--help']))) {
    const command = row.trim().split(/ +(?=[A-Z])/)[0];
    helps.set(command, await output(sdimon, [...command.split(' '), '--help']));
  }
  assert.ok(helps.has('serve') && helps.has('config check'));
});
after(() => prefix.close());

test('each path in the manual is installed, and each folder whole', () => {
  const manual = fs.readFileSync(inRepository('docs/installing.md'), 'utf8');
  const table = manual.split('## What is installed')[1].split('\n## ')[0];
  const paths = table.match(/(?<=`)(bin|lib|share)\/[^`]+/g);
  assert.ok(paths.length >= 12);
  for (const path of paths) assert.ok(fs.existsSync(prefix.path(path)), path);
  for (const folder of ['core/hal/regs/maps', 'core/rtl', 'packaging/monitoring'])
    assert.deepEqual(
      fs.readdirSync(prefix.path(`share/sdimon/${folder.split('/').pop()}`)),
      fs.readdirSync(inRepository(folder)),
    );
});

test('the installed program watches a board, and accepts the example', async (t) => {
  const { site, board } = xilinxSite(t);
  const program = site.spawn(sdimon, ['serve', '--config=sdimon.conf', '--listen=127.0.0.1:0']);
  const daemon = new Daemon(program, (await program.prints(/Dashboard: (http:\S+)\/\n/))[1]);
  await daemon.channel('cam1', { state: 'locked', format: { name: '1080i50' } });
  board.write(STATUS, MODE.HD);
  await daemon.channel('cam1', { state: 'no_signal' });
  board.write(STATUS, LOCKED_1080I50);
  await daemon.channel('cam1', { state: 'locked' });
  await daemon.stop();

  site.board('uio0', 0x10000);
  site.write('example.conf', read('share/sdimon/sdimon.conf').replace('/dev/uio0', 'uio0'));
  const { status, stderr } = await run(sdimon, ['config', 'check', site.path('example.conf')]);
  assert.equal(status, 0, stderr);
});

test('the unit is valid, and its exposure is at most 2.0', { skip: noSystemd }, async () => {
  assert.ok(fs.readFileSync(unit, 'utf8').includes(`\nExecStart="${sdimon}" serve `));
  await output('systemd-analyze', ['verify', '--man=no', '--recursive-errors=no', unit]);
  await output('systemd-analyze', ['security', '--offline=true', '--threshold=20', unit]);
});

test('the unit has no setting that cuts off a board or a notifier', () => {
  const text = fs.readFileSync(unit, 'utf8');
  for (const setting of [
    /^(PrivateDevices|DevicePolicy|DeviceAllow|ProtectClock)=/m,
    /^(ProtectKernelTunables|RootDirectory|InaccessiblePaths|ReadOnlyPaths)=/m,
    /^(PrivateNetwork|IPAddressDeny|SocketBindDeny|PrivateUsers)=/m,
  ])
    assert.doesNotMatch(text, setting);
  assert.match(text, /^RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX AF_NETLINK$/m);
});

test('the man pages say all that --help says', { skip: noMan }, async () => {
  const flat = (text) => text.trim().replace(/\s+/g, ' ');
  const pages = [...helps].map(([command, help]) => [`sdimon-${command.replace(' ', '-')}`, help]);
  for (const [page, help] of [['sdimon', await output(sdimon, ['--help'])], ...pages]) {
    const file = prefix.path(`share/man/man1/${page}.1`);
    const shown = await output('man', ['--warnings', '-l', file], { LC_ALL: 'C', MANWIDTH: '999' });
    for (const line of [...rows(help), help.match(/(?<=^Usage: ).*/m)[0]])
      assert.ok(flat(shown).includes(flat(line)), `${page} lacks "${line}":\n${shown}`);
  }
});

test('bash completes each command and option, and file names where they fit', async () => {
  // compopt works only under a terminal's readline, so here it tells that it was asked.
  const script = `source share/bash-completion/completions/sdimon
    compopt() { echo FILES; }
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _sdimon "$1" "\${COMP_WORDS[-1]}" "\${COMP_WORDS[-2]}"
    echo "\${COMPREPLY[*]}"`;
  const complete = async (line) =>
    (await output('bash', ['-c', script, 'bash', sdimon, ...line.split(' ')])).trim();
  const first = (await complete('')).split(' ');
  for (const [command, help] of helps) {
    assert.ok(first.includes(command.split(' ')[0]), command);
    const options = rows(help).map((row) => row.trim().split(' ')[0]);
    assert.equal(await complete(`${command} --`), options.filter((o) => o[0] === '-').join(' '));
  }
  assert.equal(await complete('ser'), 'serve');
  assert.equal(await complete('config ch'), 'check');
  assert.equal(await complete('serve --demo --lis'), '--listen');
  assert.equal(await complete('serve --config '), 'FILES');
  assert.equal(await complete('serve --config = x'), 'FILES');
  assert.equal(await complete('analyze '), 'FILES');
  assert.equal(await complete('serve --listen '), '');
  assert.equal(await complete('nonsense '), '');
});
