// A channel in loopback is locked, but no output may show it as good.
import { test } from 'node:test';
import { assertLike } from '../support/like.mjs';
import * as n from '../support/notifying.mjs';
import * as r from '../support/receivers.mjs';
import * as x from '../support/xilinx.mjs';

const LOOPBACK = 0x8;
const [GREEN, AMBER] = [0xc8, 0xcc]; // the control byte of a TSL packet

test('TSL, MQTT and check show a loopback, even where its alarm does not reach', async (t) => {
  const site = r.newSite(t);
  const [wall, broker] = [await r.udpReceiver(t), await r.Mosquitto.create(t)];
  await broker.start();
  const live = await broker.subscribe();
  const board = site.board('rack1.bin');
  board.write(x.STATUS, x.LOCKED_1080I50);
  site.write('board.map', `${x.XILINX_MAP}loopback = 0x0C[3]\n`);
  site.configure(
    '[device rack1]\nbus = mmap:rack1.bin\nmap = board.map\n[channel cam1]\ndevice = rack1\n' +
      n.notifier('wall', 'tsl', wall.url, 'severity = critical') +
      n.notifier('bus', 'mqtt', broker.url, 'severity = critical\ntopic = sdi'),
  );
  const daemon = await site.start();
  const display = () =>
    wall.packets.slice(-1).map((packet) => [packet[8], `${packet.subarray(12)}`]);
  const state = () => live('sdi/channels/cam1/state').at(-1);
  await r.arrives(display, [[GREEN, 'cam1: 1080i50']]);
  await r.arrives(state, { state: 'locked', faults: [], test_mode: false });

  board.write(x.CONTROL, LOOPBACK);
  await r.arrives(display, [[AMBER, 'cam1: test mode']]);
  await r.arrives(state, { state: 'locked', faults: ['loopback'], test_mode: true });
  const check = () => site.sdimon(['check', '--url', daemon.url]);
  assertLike(await check(), { stdout: /0 of 1 locked, 1 in test mode \| locked=0;/ });
  await r.arrives(check, { status: 1 });

  board.write(x.CONTROL, 0);
  await r.arrives(display, [[GREEN, 'cam1: 1080i50']]);
});
