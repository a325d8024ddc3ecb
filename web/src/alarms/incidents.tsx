// Alarms that need somebody, gathered by their cause.
import type { Alarm } from '../api/types';
import { acknowledge } from '../state/alarms';
import { now } from '../state/clock';
import { may } from '../state/live';
import { href } from '../state/route';
import { ChannelLink, Form, Status, When, fieldText } from '../ui/parts';
import { SEVERITIES, endOf, figure, sentence } from '../words/terms';
import { duration, exactDuration } from '../words/time';

const MAX_NAMED = 6;
const MAX_LISTED = 50;

export const Subject = ({ alarm: { channel, device, source } }: { alarm: Alarm }) =>
  channel ? (
    <>
      <ChannelLink id={channel} />
      {source && ` (${source})`}
    </>
  ) : (
    <b>{device ? `Device ${device}` : 'sdimon'}</b>
  );

/** Of an alarm, or of an incident with its alarms. */
export const lengthOf = (
  { began_at, cleared_at }: Pick<Alarm, 'began_at' | 'cleared_at'>,
  alarms: Alarm[],
) =>
  cleared_at
    ? `${endOf(alarms)} after ${exactDuration(Date.parse(cleared_at) - Date.parse(began_at))}`
    : `Active for ${duration(now.value - Date.parse(began_at))}`;

export const acknowledgement = ({ acknowledged }: Alarm) =>
  acknowledged &&
  `Acknowledged by ${acknowledged.by}${acknowledged.note ? `: ${acknowledged.note}` : ''}`;

function Incident({ alarms, each }: { alarms: Alarm[]; each?: boolean }) {
  const lead = alarms.find((alarm) => !alarm.cleared_at) ?? alarms[0];
  if (!lead) return null;
  const waiting = alarms.some((alarm) => !alarm.acknowledged);
  const ack = (fields: FormData) =>
    each
      ? acknowledge('alarms', [lead.id], fieldText(fields, 'note'))
      : acknowledge('incidents', [lead.incident], fieldText(fields, 'note'));
  const tone = lead.cleared_at ? 'idle' : SEVERITIES[lead.severity];
  return (
    <li class="incident" data-tone={tone}>
      <p class="row">
        <Status tone={tone}>{lead.title}</Status>
        <span>{lengthOf(lead, alarms)}</span>
        <span class="chip">{sentence(lead.severity)}</span>
        {lead.cause && <span class="chip">Common cause: {lead.cause}</span>}
        {lead.silenced && <span class="chip">Silenced</span>}
        <a class="last" href={href(['incident', lead.incident])}>
          <When time={lead.began_at} />
        </a>
      </p>
      {alarms.slice(0, MAX_NAMED).map((alarm) => (
        <p key={alarm.id}>
          <Subject alarm={alarm} /> <span class="quiet">{sentence(alarm.detail)}</span>
          {alarm.cleared_at && !lead.cleared_at && ` (${endOf([alarm]).toLowerCase()})`}
        </p>
      ))}
      {alarms.length > MAX_NAMED && <p>And {figure(alarms.length - MAX_NAMED)} more.</p>}
      {!waiting && <p class="quiet">{acknowledgement(lead)}</p>}
      {waiting && may('operate') && (
        <Form submit="Acknowledge" work={ack}>
          <input name="note" aria-label="Note on the alarm" placeholder="Note (optional)" />
        </Form>
      )}
    </li>
  );
}

const urgency = (alarms: Alarm[]) =>
  Math.min(
    ...alarms.map(({ cleared_at, severity }) =>
      cleared_at ? Infinity : Object.keys(SEVERITIES).indexOf(severity),
    ),
    Object.keys(SEVERITIES).length,
  );

/** With `each`, an alarm is shown and acknowledged apart from the rest of its incident. */
export function IncidentList({ alarms, each }: { alarms: Alarm[]; each?: boolean }) {
  const incidents = new Map<number, Alarm[]>();
  for (const alarm of alarms) {
    const key = each ? alarm.id : alarm.incident;
    if (!incidents.has(key)) incidents.set(key, []);
    incidents.get(key)?.push(alarm);
  }
  return (
    <ol class="stack">
      {[...incidents]
        .sort(([, a], [, b]) => urgency(a) - urgency(b))
        .slice(0, MAX_LISTED)
        .map(([key, members]) => (
          <Incident key={key} alarms={members} each={each} />
        ))}
      {incidents.size > MAX_LISTED && <li>And {figure(incidents.size - MAX_LISTED)} more.</li>}
    </ol>
  );
}
