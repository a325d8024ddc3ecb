// On a crowded kiosk, the channels that have failed, in letters for the far side of the room.
import type { Entry } from '../state/channels';
import { stale } from '../state/live';
import { Status } from '../ui/parts';
import { figure } from '../words/terms';
import { isFault } from '../words/verdict';
import { liveFace } from './face';

const MAX_NAMED = 4;

export function FaultsBar({ entries }: { entries: Entry[] }) {
  const faces = stale.value ? [] : entries.map((entry) => liveFace(entry).value);
  const failed = faces.filter(({ tone }) => isFault(tone));
  const named = failed
    .sort((a, b) => b.since.localeCompare(a.since))
    .slice(0, failed.length > MAX_NAMED ? MAX_NAMED - 1 : MAX_NAMED);
  return (
    <ul id="failed" aria-label="Failed channels, newest first">
      {named.map(({ id, name, site, tone, label }) => (
        <li key={id}>
          <Status tone={tone}>{label}</Status> {site ? `${name} · ${site}` : name}
        </li>
      ))}
      {failed.length > named.length && <li>And {figure(failed.length - named.length)} more</li>}
    </ul>
  );
}
