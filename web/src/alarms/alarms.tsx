// What needs somebody now, what happened before, and who is told.
import { withQuery } from '../api/client';
import { type Daemon, daemonOf, hasPeers } from '../api/daemon';
import type { Incident } from '../api/types';
import { acknowledge, alarms, concernsAlarms, incidentOf, unacknowledged } from '../state/alarms';
import { may } from '../state/live';
import { href, route } from '../state/route';
import { type Answers, useGetEach } from '../ui/each-daemon';
import { ActionButton, Card, Loaded, Problem, Quiet, Status, Table, When } from '../ui/parts';
import { SEVERITIES, several } from '../words/terms';
import { Arming } from './arming';
import { IncidentList, Subject, lengthOf } from './incidents';
import { Notifiers } from './notifiers';
import { Silences } from './silences';
import { Snmp } from './snmp';

function Present() {
  // An incident that is partly active waits for its own button.
  const active = new Set(alarms.value.filter((a) => !a.cleared_at).map(incidentOf));
  const cleared = [...new Set(unacknowledged.value.map(incidentOf))].filter(
    (incident) => !active.has(incident) && may('operate', daemonOf(incident)),
  );
  const tools = cleared.length > 1 && (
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

const PAGE = 20;

interface Listed {
  daemon: Daemon;
  incident: Incident;
}

function row({ daemon, incident }: Listed) {
  const own = incident.alarms.map((alarm) => ({ ...alarm, daemon }));
  const site = hasPeers.value ? ` · ${daemon.name.value}` : '';
  return [
    <a href={href(['incident', daemon.qualify(incident.id)])}>
      <When time={incident.began_at} />
    </a>,
    <Status tone={SEVERITIES[incident.severity]}>{incident.title}</Status>,
    own.length === 1 && own[0] ? (
      <Subject alarm={own[0]} />
    ) : (
      `${several(own.length, 'channel')} (${incident.cause})${site}`
    ),
    lengthOf(incident, own),
  ];
}

interface Page {
  incidents: Incident[];
  next: string | null;
}

/** The newest of all, with each daemon's in its own order, so that its cursor leaves none out. */
function merge(pages: Answers<Page>) {
  const queues = pages.map(([daemon, page]) =>
    page.incidents.map((incident) => ({ daemon, incident })),
  );
  const timeOf = ([first]: Listed[]) => (first ? Date.parse(first.incident.raised_at) : 0);
  const shown: Listed[] = [];
  while (shown.length < PAGE) {
    const newest = queues.sort((a, b) => timeOf(b) - timeOf(a))[0]?.shift();
    if (!newest) break;
    shown.push(newest);
  }
  return { shown, more: queues.some((rest) => rest.length) || pages.some(([, page]) => page.next) };
}

function Past() {
  // The cursor has the last incident that was shown of each daemon.
  const cursors = route.value.query.cursor?.split(',') ?? [];
  const cursorOf = (daemon: Daemon) => cursors.find((id) => daemonOf(id) === daemon)?.split('@')[0];
  const found = useGetEach<Page>(
    (daemon) => withQuery('incidents', { limit: PAGE, cursor: cursorOf(daemon) }),
    { on: concernsAlarms, spacing: 1000 },
  );
  const { shown, more } = merge(found.data ?? []);
  const passed = [...cursors, ...shown.map(({ daemon, incident }) => daemon.qualify(incident.id))];
  const cursor = [...new Map(passed.map((id) => [daemonOf(id), id])).values()].join();
  return (
    <Card title="Incidents" id="incidents">
      <Problem>{found.missing}</Problem>
      <Loaded from={found}>
        {() =>
          shown.length ? (
            <>
              <Table
                label="Incidents"
                head={['Began', 'What', 'Where', 'State']}
                rows={shown.map(row)}
              />
              {(cursors.length > 0 || more) && (
                <p class="row">
                  {cursors.length > 0 && <a href={href(['alarms'])}>Newest</a>}
                  {more && <a href={href(['alarms'], { cursor })}>Older</a>}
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
        <Snmp />
      </div>
    </div>
  </div>
);
