// What the signal carries: meters for its audio, and its timecode, captions and triggers.
import { channelPath } from '../api/client';
import type { Audio, AudioChannel, Channel } from '../api/types';
import type { Seen } from '../state/channels';
import { stale } from '../state/live';
import { useGet } from '../ui/hooks';
import { Meter, SCALE_DBFS, percentOf } from '../ui/meter';
import { Card, Facts, Quiet } from '../ui/parts';
import { figure, several, spelled } from '../words/terms';

const METERS_EVERY_MS = 200;

const decibels = (value: number | null, unit: string) =>
  value === null ? null : `${value.toFixed(1).replace('-', '−')} ${unit}`;

const counted = (...counts: [count: number | null, noun: string][]) =>
  counts.flatMap(([count, noun]) => (count ? [several(count, noun)] : []));

type Pair = Audio['pairs'][number];

function levelInWords({ peak_dbfs, silent }: AudioChannel, pair: Pair) {
  if (pair.data) return pair.data_type ?? 'Data';
  return silent ? 'Silent' : (decibels(peak_dbfs, 'dBFS') ?? 'Present');
}

function PairMeters({ pair, channels }: { pair: Pair; channels: AudioChannel[] }) {
  const most = (name: (keyof AudioChannel & `${string}_errors`) | 'clips' | 'dropouts') =>
    Math.max(...channels.map((channel) => channel[name] ?? 0));
  const remarks = [
    ...(pair.phase === null
      ? []
      : [`Phase ${pair.phase < 0 ? '−' : '+'}${Math.abs(pair.phase).toFixed(2)}`]),
    ...counted(
      [most('clips'), 'clip'],
      [most('dropouts'), 'dropout'],
      [most('parity_errors'), 'parity error'],
      [most('ecc_errors'), 'ECC error'],
      [most('block_errors'), 'block error'],
    ),
  ];
  return (
    <>
      {channels.map((channel) => (
        <div class="level" key={channel.channel} data-audio-channel={channel.channel}>
          <span>{channel.channel}</span>
          <Meter channel={channel} />
          <span>{levelInWords(channel, pair)}</span>
        </div>
      ))}
      <p class="quiet remarks">{remarks.join(' · ')}</p>
    </>
  );
}

function Loudness({ audio: { loudness }, requires }: { audio: Audio } & Pick<Seen, 'requires'>) {
  if (!loudness) return null;
  return (
    <Facts
      rows={[
        ['Momentary', decibels(loudness.momentary_lufs, 'LUFS')],
        ['Short-term', decibels(loudness.short_term_lufs, 'LUFS')],
        ['Integrated', decibels(loudness.integrated_lufs, 'LUFS')],
        ['Target', decibels(requires?.loudness_lufs ?? null, 'LUFS') ?? false],
        ['Range', decibels(loudness.range_lu, 'LU')],
        ['True peak', decibels(loudness.true_peak_dbtp, 'dBTP')],
      ]}
    />
  );
}

export function AudioCard({ channel }: { channel: Seen }) {
  const moves = !!channel.audio && !stale.value;
  const { data } = useGet<Channel>(moves ? channelPath(channel.id) : null, {
    every: METERS_EVERY_MS,
    spacing: 0,
  });
  const { audio, requires } = (moves && data) || channel;
  if (!audio && !requires?.audio.length) return null;
  return (
    <Card title="Audio" id="audio">
      {!audio && <Quiet>No audio is seen.</Quiet>}
      {audio && (
        <div>
          <div class="level scale quiet" aria-hidden="true">
            <span />
            <span>
              {SCALE_DBFS.map((dbfs) => (
                <i style={{ left: percentOf(dbfs) }}>{String(dbfs).replace('-', '−')}</i>
              ))}
            </span>
          </div>
          {audio.pairs.map((pair) => (
            <PairMeters
              key={pair.channels[0]}
              pair={pair}
              channels={audio.channels.filter((one) => pair.channels.includes(one.channel))}
            />
          ))}
        </div>
      )}
      {audio && <Loudness audio={audio} requires={requires} />}
    </Card>
  );
}

const listed = (...parts: (string | null | false | undefined)[]) =>
  parts.filter(Boolean).join(' · ') || 'Present';

function captionsInWords(captions: Seen['captions' | 'teletext'], of?: string | null) {
  return (
    captions &&
    listed(
      captions.state && spelled(captions.state),
      of,
      ...counted([captions.errors, 'damaged packet']),
    )
  );
}

export function DataCard({ channel }: { channel: Seen }) {
  const { timecode, captions, teletext, afd, scte104, requires } = channel;
  const trigger = scte104?.latest.at(-1);
  const rows: [service: string, label: string, words: string | null][] = [
    [
      'timecode',
      'Timecode',
      timecode &&
        listed(
          timecode.last,
          timecode.source,
          timecode.stalled && 'stalled',
          ...counted([timecode.jumps, 'jump']),
        ),
    ],
    ['captions', 'Captions', captionsInWords(captions, captions?.service)],
    ['teletext', 'Teletext', captionsInWords(teletext, teletext?.page && `page ${teletext.page}`)],
    ['afd', 'AFD', afd && listed(afd.code !== null && figure(afd.code), afd.aspect)],
    [
      'scte104',
      'SCTE 104',
      scte104 &&
        listed(
          ...counted([scte104.messages, 'message']),
          trigger && `last ${trigger.operations.join(' + ')}`,
        ),
    ],
  ];
  const shown = rows.filter(([service, , words]) => words ?? requires?.services.includes(service));
  if (!shown.length) return null;
  return (
    <Card title="Ancillary data" id="ancillary">
      <Facts rows={shown.map(([, label, words]) => [label, words ?? 'Not seen'])} />
      {[captions?.text, teletext?.text].map((text) => text && <p class="caption-text">{text}</p>)}
    </Card>
  );
}
