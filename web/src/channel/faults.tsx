// Buttons that play faults into a simulated channel.
import { useState } from 'preact/hooks';
import { change, channelPath } from '../api/client';
import type { FaultType } from '../api/types';
import type { Seen } from '../state/channels';
import { may } from '../state/live';
import { ActionButton, Card } from '../ui/parts';

type Fault = { type: FaultType; count?: number; format?: string; duration_ms?: number };

const FAULTS: [side: 'rx' | 'tx' | 'both', label: string, fault: Fault, core?: string][] = [
  ['rx', 'Pull the cable', { type: 'cable_pull' }],
  ['rx', 'Glitch', { type: 'glitch' }],
  ['rx', 'CRC burst', { type: 'crc_burst', count: 25 }],
  ['rx', 'Marginal cable', { type: 'marginal_cable' }],
  ['rx', 'Long cable', { type: 'long_cable' }],
  ['rx', 'Router switch', { type: 'router_switch' }],
  ['rx', 'Change to 720p50', { type: 'format_change', format: '720p50' }],
  ['rx', 'Damage the VPID', { type: 'vpid_damage' }],
  ['tx', 'Pull the output cable', { type: 'tx_cable_pull' }],
  ['tx', 'Unlock the TX PLL', { type: 'tx_pll_loss' }],
  ['both', 'Overflow', { type: 'overflow' }, 'amd-uhd-sdi'],
  ['both', 'Underflow', { type: 'underflow' }, 'amd-uhd-sdi'],
  ['both', 'Buffer errors', { type: 'buffer_error' }, 'xilinx-triple-rate'],
  ['both', 'Power down', { type: 'power_down' }, 'intel-sdi'],
  ['rx', 'Misstate the reference', { type: 'fractional_reference' }, 'intel-sdi2'],
  ['tx', 'Send 8-bit SD', { type: 'sd_8_bit' }, 'lattice-tri-rate'],
  ['rx', 'Mute the audio', { type: 'audio_silence' }, 'software'],
  ['rx', 'Remove the audio', { type: 'audio_loss' }, 'software'],
  ['rx', 'Remove timecode and captions', { type: 'data_loss' }, 'software'],
  ['rx', 'Raise the board’s flags', { type: 'board_fault' }, 'generic'],
  ['rx', 'Overheat', { type: 'out_of_range' }, 'generic'],
  ['both', 'Stop the reference', { type: 'refclk_loss' }],
  ['both', 'Hang the board', { type: 'board_hang', duration_ms: 10_000 }],
  ['both', 'Reload the FPGA', { type: 'fpga_reload' }],
  ['both', 'Restore', { type: 'restore' }],
];

/** A generated test signal has no board to spoil. */
const OF_A_STREAM: FaultType[] = [
  'cable_pull',
  'glitch',
  'crc_burst',
  'marginal_cable',
  'format_change',
  'audio_silence',
  'audio_loss',
  'data_loss',
  'restore',
];

export function FaultsCard({
  channel: { id, direction, simulated, core, watch },
}: {
  channel: Seen;
}) {
  const [last, setLast] = useState('');
  if (!simulated || watch === 'off' || !may('operate')) return null;
  const inject = (label: string, fault: Fault) => async () => {
    await change('POST', channelPath(id, '/faults'), fault);
    setLast(`Injected: ${label}`);
  };
  return (
    <Card title="Inject a fault" id="faults">
      <div class="row">
        {FAULTS.filter(([, , , only = core]) => only === core)
          .filter(([, , { type }]) => core !== 'software' || OF_A_STREAM.includes(type))
          .filter(([side]) => [side, direction].includes('both') || side === direction)
          .map(([, label, fault]) => (
            <ActionButton key={label} work={inject(label, fault)}>
              {label}
            </ActionButton>
          ))}
      </div>
      <p role="status" class="quiet one-line">
        {last}
      </p>
    </Card>
  );
}
