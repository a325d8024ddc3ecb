// Alarms that need somebody, gathered by their cause.
import { useState } from 'preact/hooks';
import { type Owned, daemonOf, hasPeers } from '../api/daemon';
import type { Alarm } from '../api/types';
import { acknowledge, incidentOf, ownerOf } from '../state/alarms';
import { now, skewOf } from '../state/clock';
import { may, notLive } from '../state/live';
import { href, showsAllSites } from '../state/route';
import { daemonName } from '../ui/events';
import { ChannelLink, Form, Status, When, fieldText } from '../ui/parts';
import { useSteady } from '../ui/steady';
import { SEVERITIES, endOf, figure, sentence } from '../words/terms';
import { duration, exactDuration } from '../words/time';

const MAX_NAMED = 6;
const MAX_LISTED = 50;

export function Subject({ alarm }: { alarm: Owned<Alarm> }) {
  const { channel, device, source } = alarm;
  return channel ? (
    <>
      <ChannelLink id={channel} />
      {source && ` (${source})`}
    </>
  ) : (
    <b>{device ? `Device ${device}` : daemonName(alarm)}</b>
  );
}

/** Of an alarm, or of an incident with its alarms. */
export const lengthOf = (
  { began_at, cleared_at }: Pick<Alarm, 'began_at' | 'cleared_at'>,
  alarms: Alarm[],
) =>
  cleared_at
    ? `${endOf(alarms)} after ${exactDuration(Date.parse(cleared_at) - Date.parse(began_at))}`
    : `Active for ${duration(now.value + skewOf(ownerOf(alarms[0] ?? {})) - Date.parse(began_at))}`;

export const acknowledgement = ({ acknowledged }: Alarm) =>
  acknowledged &&
  `Acknowledged by ${acknowledged.by}${acknowledged.note ? `: ${acknowledged.note}` : ''}`;

/** It stays while it is being typed in, also when somebody else has acknowledged meanwhile. */
export function Acknowledge(props: { kind: 'alarms' | 'incidents'; id: string; waiting: boolean }) {
  const [typing, setTyping] = useState(false);
  if (!may('operate', daemonOf(props.id)) || !(props.waiting || typing)) return null;
  const send = (fields: FormData) =>
    acknowledge(props.kind, [props.id], fieldText(fields, 'note')).then(() => setTyping(false));
  return (
    <Form submit={props.waiting ? 'Acknowledge' : 'Add the note'} work={send}>
      <input
        name="note"
        aria-label="Note on the alarm"
        placeholder="Note (optional)"
        onFocus={() => setTyping(true)}
        onInput={() => setTyping(true)}
        onBlur={({ currentTarget }) => setTyping(!!currentTarget.value)}
      />
    </Form>
  );
}

const idOf = (alarm: Alarm, each?: boolean) =>
  each ? ownerOf(alarm).qualify(alarm.id) : incidentOf(alarm);

function Incident({ alarms, each, gone }: { alarms: Alarm[]; each?: boolean; gone: boolean }) {
  const lead = alarms.find((alarm) => !alarm.cleared_at) ?? alarms[0];
  if (!lead) return null;
  const waiting = !gone && alarms.some((alarm) => !alarm.acknowledged);
  const isOld = hasPeers.value && !!ownerOf(lead).stale.value;
  const tone = lead.cleared_at || gone || isOld ? 'idle' : SEVERITIES[lead.severity];
  return (
    <li class="incident" data-tone={tone}>
      <p class="row">
        <Status tone={tone}>{lead.title}</Status>
        <span>
          {isOld
            ? 'Not live: as last heard'
            : gone && !lead.cleared_at
              ? 'Ended'
              : lengthOf(lead, alarms)}
        </span>
        <span class="chip">{sentence(lead.severity)}</span>
        {lead.cause && <span class="chip">Common cause: {lead.cause}</span>}
        {lead.silenced && <span class="chip">Silenced</span>}
        <a class="last" href={href(['incident', incidentOf(lead)])}>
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
      <div class="acknowledgement">
        {!waiting && <p class="quiet">{acknowledgement(lead) ?? 'Acknowledged'}</p>}
        <Acknowledge kind={each ? 'alarms' : 'incidents'} id={idOf(lead, each)} waiting={waiting} />
      </div>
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

/** The same when an alarm is raised again under a new id, so that its row goes on. */
const subjectOf = (alarms: Alarm[]) =>
  alarms
    .map((one) => [one.type, one.rule, one.channel ?? one.device, ownerOf(one).id].join())
    .sort()[0] ?? '';

const NoAlarms = () =>
  hasPeers.value && showsAllSites.value && notLive.value.length ? (
    <Status tone="idle">No alarms on the sites that are live.</Status>
  ) : (
    <Status tone="good">No alarms.</Status>
  );

/** With `each`, an alarm is shown and acknowledged apart from the rest of its incident. */
export function IncidentList({ alarms, each }: { alarms: Alarm[]; each?: boolean }) {
  const incidents = new Map<string, Alarm[]>();
  for (const alarm of alarms) {
    const key = idOf(alarm, each);
    if (!incidents.has(key)) incidents.set(key, []);
    incidents.get(key)?.push(alarm);
  }
  const [limit, setLimit] = useState(MAX_LISTED);
  const sorted = [...incidents.values()].sort((a, b) => urgency(a) - urgency(b));
  const { rows, area } = useSteady(sorted.slice(0, limit), subjectOf);
  return (
    <div {...area}>
      <ol class="stack">
        {rows.map(({ key, item, gone }) => (
          <Incident key={key} alarms={item} each={each} gone={gone} />
        ))}
      </ol>
      {!rows.length && <NoAlarms />}
      {sorted.length > limit && (
        <p class="row">
          And {figure(sorted.length - limit)} more.
          <button type="button" onClick={() => setLimit(limit + MAX_LISTED)}>
            Show more
          </button>
        </p>
      )}
    </div>
  );
}
