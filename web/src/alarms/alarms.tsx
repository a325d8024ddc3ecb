// What needs somebody now, what happened before, and who is told.
import { withQuery } from '../api/client';
import type { Incident } from '../api/types';
import { acknowledge, alarms, concernsAlarms, unacknowledged } from '../state/alarms';
import { may } from '../state/live';
import { href, route } from '../state/route';
import { useGet } from '../ui/hooks';
import { ActionButton, Card, Loaded, Quiet, Status, Table, When } from '../ui/parts';
import { SEVERITIES, several } from '../words/terms';
import { Arming } from './arming';
import { IncidentList, Subject, lengthOf } from './incidents';
import { Notifiers } from './notifiers';
import { Silences } from './silences';

function Present() {
  // An incident that is partly active waits for its own button.
  const active = new Set(alarms.value.filter((a) => !a.cleared_at).map((a) => a.incident));
  const cleared = [...new Set(unacknowledged.value.map((a) => a.incident))].filter(
    (incident) => !active.has(incident),
  );
  const tools = cleared.length > 1 && may('operate') && (
    <ActionButton work={() => acknowledge('incidents', cleared, '')}>
      Acknowledge all {cleared.length} that have cleared
    </ActionButton>
  );
  return (
    <Card title="Active or not acknowledged" id="present" tools={tools}>
      <IncidentList alarms={alarms.value} />
    </Card>
  );
}

const row = (incident: Incident) => [
  <a href={href(['incident', incident.id])}>
    <When time={incident.began_at} />
  </a>,
  <Status tone={SEVERITIES[incident.severity]}>{incident.title}</Status>,
  incident.alarms.length === 1 && incident.alarms[0] ? (
    <Subject alarm={incident.alarms[0]} />
  ) : (
    `${several(incident.alarms.length, 'channel')} (${incident.cause})`
  ),
  lengthOf(incident, incident.alarms),
];

function Past() {
  const { cursor } = route.value.query;
  const found = useGet<{ incidents: Incident[]; next: string | null }>(
    withQuery('incidents', { limit: 20, cursor }),
    { on: concernsAlarms, spacing: 1000 },
  );
  return (
    <Card title="Incidents" id="incidents">
      <Loaded from={found}>
        {({ incidents, next }) =>
          incidents.length ? (
            <>
              <Table
                label="Incidents"
                head={['Began', 'What', 'Where', 'State']}
                rows={incidents.map(row)}
              />
              {(cursor || next) && (
                <p class="row">
                  {cursor && <a href={href(['alarms'])}>Newest</a>}
                  {next && <a href={href(['alarms'], { cursor: next })}>Older</a>}
                </p>
              )}
            </>
          ) : (
            <Quiet>There has been none.</Quiet>
          )
        }
      </Loaded>
    </Card>
  );
}

export const Alarms = () => (
  <div class="page">
    <h1 class="unseen">Alarms</h1>
    <div class="columns">
      <div class="stack">
        <Present />
        <Past />
      </div>
      <div class="stack">
        <Silences />
        <Arming />
        <Notifiers />
      </div>
    </div>
  </div>
);
