// What a channel carries, what it has counted, and what it sends.
import type { MultiLink } from '../api/types';
import type { Seen } from '../state/channels';
import { useGet } from '../ui/hooks';
import { Card, ChannelLink, Facts, Status, Table } from '../ui/parts';
import { STATES, figure, linkName, sentence, settingText, spelled, total } from '../words/terms';

function rate(fraction: string | null | undefined) {
  const [above = 0, below = 1] = fraction?.split('/').map(Number) ?? [];
  return fraction ? `${Number((above / below).toFixed(2))} Hz` : null;
}

function vpidScan({ progressive_picture, progressive_transport }: NonNullable<Seen['vpid']>) {
  if (progressive_picture === undefined) return null;
  if (!progressive_picture) return 'interlaced';
  return progressive_transport ? 'progressive' : 'progressive, on an interlaced transport';
}

function Agreement({ vpid }: Pick<Seen, 'vpid'>) {
  if (!vpid) return <Status tone="idle">No VPID</Status>;
  if (vpid.matches_timing === null) return <Status tone="idle">Cannot be compared</Status>;
  if (vpid.matches_timing) return <Status tone="good">They agree</Status>;
  return <Status tone="warn">They contradict each other</Status>;
}

export function FormatCard({ channel }: { channel: Seen }) {
  const { format, vpid, link, expect, transport } = channel;
  const clock = link?.fractional ? ', 1/1.001' : '';
  const rows = [
    ['Format', format?.name, vpid?.format],
    ['Link', link && linkName(link) + clock, vpid?.payload],
    ['Frame rate', rate(format?.frame_rate), rate(vpid?.frame_rate)],
    ['Scan', format?.scan, vpid && vpidScan(vpid)],
    ['Picture', format?.width && `${format.width} × ${format.height}`, vpid?.aspect],
    ['Sampling', null, vpid?.sampling && [vpid.sampling, vpid.bit_depth].join(', ') + ' bits'],
    ['Colour', null, vpid?.colorimetry && [vpid.colorimetry, vpid.transfer].join(', ')],
    ['Bytes', null, vpid && <code>{vpid.raw.replace(/..\B/g, '$& ')}</code>],
  ];
  return (
    <Card title="Timing and VPID" id="facts" tools={<Agreement vpid={vpid} />}>
      <Table
        label="Timing and VPID"
        head={['What', channel.direction === 'tx' ? 'Set' : 'Measured', 'The VPID says']}
        rows={rows.filter(([, measured, said], i) => i < 2 || measured || said)}
      />
      <Facts
        rows={[
          [
            'Expected',
            !!expect &&
              `${expect.text.replaceAll(', ', ' or ')}: ${expect.result.replace('_', ' ')}`,
          ],
          [
            'Picture',
            [channel.black && 'black', channel.frozen && 'frozen'].filter(Boolean).join(', ') ||
              false,
          ],
          ['On the wire', !!transport && transport !== format?.name && transport],
          ['Could also be', format?.could_also_be?.join(', ') || false],
        ]}
      />
    </Card>
  );
}

/** A count's text, or false, which leaves its row out. */
const countsOf = (errors: Seen['errors']) => (name: Parameters<typeof total>[1]) =>
  errors[name] !== null && total(errors, name);

export function CountsCard({ channel: { errors, streams } }: { channel: Seen }) {
  const counted = countsOf(errors);
  const { during_maintenance: caused } = errors;
  return (
    <Card title="Since first watched" id="counts">
      <Facts
        rows={[
          [
            'CRC errors',
            total(errors, 'crc') + (errors.crc_applicable === false ? ' (SD has no CRC)' : ''),
          ],
          ...streams
            .filter((stream) => streams.length > 1 && stream.errors.crc !== null)
            .map(({ name, errors: { crc } }): [string, string] => [
              `In stream ${name}`,
              figure(crc ?? 0),
            ]),
          ['EDH errors', counted('edh')],
          ['TRS errors', counted('trs')],
          ['Ancillary checksums', counted('anc_checksum')],
          ['Packets lost', counted('packets_lost')],
          ['Repaired by FEC', counted('packets_repaired')],
          ['Overflows', counted('overflows')],
          ['Underflows', counted('underflows')],
          ['Buffer errors', counted('buffer_errors')],
          ['Board errors', counted('board_errors')],
          ['Lock losses', total(errors, 'lock_losses')],
          ['Errored seconds', figure(errors.errored_seconds)],
          ['On the switching line', counted('switching_line')],
          [
            'Caused by commands',
            `${figure(caused.errors)} errors, ${figure(caused.lock_losses)} losses`,
          ],
        ]}
      />
    </Card>
  );
}

export function TransmitterCard({ channel: { tx, errors } }: { channel: Seen }) {
  if (!tx) return null;
  const counted = countsOf(errors);
  const flag = (value: boolean | null) => value !== null && (value ? 'yes' : 'no');
  return (
    <Card title="Transmitter">
      <Facts
        rows={[
          ['Sending', flag(tx.sending)],
          ['Set to', `${tx.format ?? ''} ${linkName(tx.link)}`.trim() || null],
          ['PLL locked', flag(tx.pll_locked)],
          ['Cable fault', flag(tx.cable_fault)],
          ['Lock losses', tx.lock_losses ?? false],
          ['Overflows', counted('tx_overflows')],
          ['Underflows', counted('tx_underflows')],
          ['Buffer errors', counted('tx_buffer_errors')],
        ]}
      />
    </Card>
  );
}

export function LinkCard({ id }: { id: string }) {
  const { data } = useGet<{ links: MultiLink[] }>('links', { every: 2000 });
  const link = data?.links.find((one) => one.id === id);
  if (!link) return null;
  const tone = link.state === 'ok' ? 'good' : link.state === 'cannot_tell' ? 'idle' : 'bad';
  return (
    <Card title={`Link: ${link.name}`} tools={<Status tone={tone}>{spelled(link.state)}</Status>}>
      {link.reason && <p>{sentence(link.reason)}.</p>}
      <ol aria-label="Legs">
        {link.legs.map(({ channel, state, carries }, i) => (
          <li class="row">
            Leg {i + 1} <ChannelLink id={channel} />
            <Status tone={STATES[state].tone}>{STATES[state].label}</Status>
            {carries !== null && carries !== i + 1 && (
              <Status tone="bad">Carries leg {carries}</Status>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}

export const SettingsCard = ({
  channel: { settings, drifted, not_read_back },
}: {
  channel: Seen;
}) => (
  <Card title="Settings now" id="settings">
    <Facts
      rows={Object.entries(settings).map(([name, value]) => {
        const commanded = drifted?.commanded[name as keyof typeof settings];
        const drift = commanded === undefined ? '' : ` (was set to ${settingText(commanded)})`;
        return [
          spelled(name),
          settingText(value) + drift + (not_read_back.includes(name) ? ' (not read back)' : ''),
        ];
      })}
    />
    {!Object.keys(settings).length && <p class="quiet">Its map names none.</p>}
  </Card>
);
