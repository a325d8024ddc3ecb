// A tile's small audio meter. Only it is drawn again when the levels change.
import { useComputed } from '@preact/signals';
import type { Entry } from '../state/channels';
import { Meter } from '../ui/meter';

const MOST_BARS = 8;

/** The channels that are said to carry sound, or else all that have a level. */
export function TileMeter({ entry }: { entry: Entry }) {
  const shown = useComputed(() => {
    const { audio, requires, state } = entry.channel.value;
    if (!audio || state !== 'locked' || entry.daemon.stale.value) return null;
    return audio.channels.filter(({ channel, peak_dbfs, silent }) =>
      requires?.audio.length ? requires.audio.includes(channel) : peak_dbfs !== null || silent,
    );
  }).value;
  if (!shown?.length) return null;
  return (
    <span class="meters">
      {shown.slice(0, MOST_BARS).map((channel) => (
        <Meter key={channel.channel} channel={channel} />
      ))}
    </span>
  );
}
