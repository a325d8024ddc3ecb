// Simulated boards to operate: cameras in two groups, two outputs on one PLL, and a long cable.
import { Site, tokenSection } from './site.mjs';

const SECTIONS = `${tokenSection('ops', 'control', 'key')}
[alarm poll_overrun]
enabled = no

[device rack]
bus = sim
map = intel-sdi-example
access = control

[device outputs]
bus = sim
map = lattice-tri-rate-example
access = control

[channel cam1]
device = rack
group = studio, cameras

[channel cam2]
device = rack
base = 0x100
group = studio

[channel spare]
device = rack
base = 0x200
group = studio
watch = optional

[channel long]
device = rack
base = 0x300

[channel out1]
device = outputs

[channel out2]
device = outputs
base = 0x100
`;

export function studioSite(t, more = '') {
  const site = new Site(t);
  site.configure(SECTIONS + more);
  const start = async (options) => Object.assign(await site.start(options), { token: 'key' });
  return { site, start };
}
