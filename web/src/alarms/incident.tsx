// One incident, with what led up to it and what was done.
import { download } from '../api/client';
import type { IncidentExport } from '../api/types';
import { concernsAlarms, incidentOf, unacknowledged } from '../state/alarms';
import { route } from '../state/route';
import { EventList, momentHref } from '../ui/events';
import { useGet } from '../ui/hooks';
import { ActionButton, Card, Loaded, Quiet, Status, Table, When } from '../ui/parts';
import { SEVERITIES, sentence } from '../words/terms';
import { Acknowledge, Subject, acknowledgement, lengthOf } from './incidents';

export function IncidentView() {
  const [id = ''] = route.value.parts;
  const path = `incidents/${encodeURIComponent(id)}`;
  const found = useGet<IncidentExport>(path, { on: concernsAlarms, spacing: 1000 });
  return (
    <Loaded from={found}>
      {(incident) => (
        <div class="page narrow" id="incident">
          <div class="tools">
            <h1>
              Incident {incident.id}: {incident.title}
            </h1>
            <Status tone={incident.cleared_at ? 'idle' : SEVERITIES[incident.severity]}>
              {lengthOf(incident, incident.alarms)}
            </Status>
            {incident.cause && <span class="chip">Common cause: {incident.cause}</span>}
            <a class="last" href={momentHref(incident.began_at)}>
              Show on the timeline
            </a>
            <ActionButton work={() => download(path, `incident-${id}.json`)}>Export</ActionButton>
          </div>
          <Card title="Alarms">
            <Table
              label="Alarms"
              head={['Where', 'What', 'Began', 'State', 'Acknowledged']}
              rows={incident.alarms.map((alarm) => [
                <Subject alarm={alarm} />,
                sentence(alarm.detail),
                <When time={alarm.began_at} />,
                lengthOf(alarm, [alarm]),
                acknowledgement(alarm),
              ])}
            />
            <Acknowledge
              kind="incidents"
              id={id}
              waiting={unacknowledged.value.some((alarm) => incidentOf(alarm) === id)}
            />
          </Card>
          <Card title="Events and commands, oldest first" id="events">
            <EventList events={incident.events} />
            {!incident.complete && <Quiet>There were more events than an export holds.</Quiet>}
          </Card>
        </div>
      )}
    </Loaded>
  );
}
