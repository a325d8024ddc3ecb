// On a crowded kiosk, the channels that have failed, in letters for the far side of the room.
import { daemons } from '../api/daemon';
import { stale } from '../state/live';
import { Status } from '../ui/parts';
import { figure } from '../words/terms';
import { failedOf } from './face';

const MAX_NAMED = 4;

export function FaultsBar({ ids }: { ids: Set<string> }) {
  const faces = stale.value ? [] : daemons.value.flatMap((daemon) => failedOf(daemon).value);
  const failed = faces.filter(({ id }) => ids.has(id));
  const named = failed
    .sort((a, b) => Date.parse(b.since) - Date.parse(a.since))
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
