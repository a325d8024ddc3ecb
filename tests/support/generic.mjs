// A plain file as a board with a generic map: one locked channel, at 41.5 C.
import { Site } from './site.mjs';

export const [STATUS, TEMPERATURE, FLAGS, SLIPS] = [0x00, 0x08, 0x0c, 0x10];

export function measuredSite(t, more = '') {
  const site = new Site(t);
  const board = site.board('rack1.bin');
  board.write(STATUS, 0x101);
  board.write(TEMPERATURE, 0x298);
  site.write('board.map', measuredSite.map);
  site.configure(measuredSite.sections + more);
  return { site, board };
}

measuredSite.sections =
  '[device rack1]\nbus = mmap:rack1.bin\nmap = board.map\n[channel cam1]\ndevice = rack1\n';

measuredSite.map = `[map]
core = generic
[signals]
locked = 0x00[8]
format_code = 0x00[7:0]
[formats]
0x01 = 1080i50
[measurement temperature]
field = 0x08[11:0]
signed = yes
scale = 0.0625
unit = C
[flag fan_failed]
field = 0x0C[0]
meaning = the fan has stopped
fault = yes
[flag bypassed]
field = 0x0C[1]
fault = no
[counter fifo_slips]
field = 0x10[15:0] wrap
errors = yes
`;
