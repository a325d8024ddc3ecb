// Availability over a period, for the screen, the printer and the spreadsheet.
import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { download, isRefusal, withQuery } from '../api/client';
import type { Availability, DayReport, GroupReport, OutageReport, PairReport } from '../api/types';
import { daemonTime } from '../state/clock';
import { session } from '../state/live';
import { route, setQuery } from '../state/route';
import { useGet } from '../ui/hooks';
import { ActionButton, Card, Loaded, Problem, Quiet, Select, Table } from '../ui/parts';
import { TimeInput } from '../ui/time-input';
import { GroupChoice } from '../wall/filters';
import { figure } from '../words/terms';
import { civil, dateAndTime, fromCivil, iso, zoneName } from '../words/time';
import {
  CHANNELS,
  type Columns,
  DAYS,
  DOWNTIMES,
  GROUPS,
  GROUP_SERVICE,
  OUTAGES,
  PAIRS,
  SERVICE,
  hasGroupService,
  hasService,
} from './report-columns';

const PERIODS: [string, string][] = [
  ['', 'Last 24 hours'],
  ['today', 'Today'],
  ['yesterday', 'Yesterday'],
  ['week', 'Last 7 days'],
  ['month', 'This month'],
  ['last-month', 'Last month'],
  ['year', 'This year'],
];

function periodOf(name: string | undefined): [from: string, to?: string] {
  const [year = 0, month = 1, day = 1] = civil(daemonTime()).split(/\D/).map(Number);
  const midnight = (m: number, d: number) =>
    iso(fromCivil(iso(Date.UTC(year, m - 1, d)).slice(0, -1)));
  const periods: Partial<Record<string, [string, string?]>> = {
    today: [midnight(month, day)],
    yesterday: [midnight(month, day - 1), midnight(month, day)],
    week: ['-7d'],
    month: [midnight(month, 1)],
    'last-month': [midnight(month - 1, 1), midnight(month, 1)],
    year: [midnight(1, 1)],
  };
  return periods[name ?? ''] ?? ['-24h'];
}

const OUTAGES_SHOWN = 1000;

/** The very period that is on the screen, even if that was "up to now". */
type Scope = { from: string; to: string; group?: string; include: 'removed' };

/** Asks in the page's zone, or in UTC if the daemon does not know that. */
function useZone() {
  const [unknown, setUnknown] = useState('');
  const tz = unknown === zoneName() ? 'UTC' : zoneName();
  const isZoneProblem = (message = '') => tz !== 'UTC' && message.includes("'tz'");
  return { tz, isZoneProblem, fallBack: () => setUnknown(zoneName()) };
}

function Section<Row>(props: {
  title: string;
  id: string;
  rows: Row[];
  columns: Columns<Row>;
  tools?: ComponentChildren;
  children?: ComponentChildren;
}) {
  const columns = props.columns.filter(([, , isWanted]) => !isWanted || props.rows.some(isWanted));
  return (
    <Card title={props.title} id={props.id} tools={props.tools}>
      {props.rows.length ? (
        <Table
          label={props.title}
          head={columns.map(([name]) => name)}
          rows={props.rows.map((row) => columns.map(([, cell]) => cell(row)))}
        />
      ) : (
        <Quiet>There were none.</Quiet>
      )}
      {props.children}
    </Card>
  );
}

function Sections({ report, group }: { report: Availability; group?: string }) {
  const scope: Scope = { from: report.from, to: report.to, group, include: 'removed' };
  const zone = useZone();
  const groups = useGet<GroupReport>(withQuery('reports/groups', scope));
  const pairs = useGet<PairReport>(withQuery('reports/pairs', scope));
  const days = useGet<DayReport>(withQuery('reports/days', { ...scope, tz: zone.tz }));
  const outages = useGet<OutageReport>(
    withQuery('reports/outages', { ...scope, limit: OUTAGES_SHOWN }),
  );
  useEffect(() => void (zone.isZoneProblem(days.error) && zone.fallBack()), [days.error]);

  function saver(name: string, label = `Download ${name} as CSV`) {
    const { from, to } = scope;
    const [path, query] = name === 'events' ? [name, { from, to }] : [`reports/${name}`, scope];
    const save = (tz: string) =>
      download(
        withQuery(path, { ...query, tz, format: 'csv' }),
        `${name}-${civil(from).slice(0, 10)}.csv`,
      );
    const saveInUtc = (error: unknown) => {
      if (!isRefusal(error) || !zone.isZoneProblem(error.message)) throw error;
      return save('UTC');
    };
    return <ActionButton work={() => save(zone.tz).catch(saveInUtc)}>{label}</ActionButton>;
  }

  return (
    <>
      <Problem>
        {zone.tz !== zoneName() &&
          `The daemon does not know the zone ${zoneName()}, so the days and the files’ times are in UTC.`}
      </Problem>
      <Loaded from={groups}>
        {(found) => (
          <>
            <Section
              title="Totals"
              id="report-groups"
              rows={found.groups}
              columns={GROUPS}
              tools={saver('groups')}
            />
            {found.groups.some(hasGroupService) && (
              <Section
                title="Service by group"
                id="report-group-service"
                rows={found.groups}
                columns={GROUP_SERVICE}
              />
            )}
          </>
        )}
      </Loaded>
      <Loaded from={pairs}>
        {(found) =>
          found.pairs.length > 0 && (
            <Section
              title="Pairs"
              id="report-pairs"
              rows={found.pairs}
              columns={PAIRS}
              tools={saver('pairs')}
            >
              <Quiet>
                A pair is down only while both legs are. It is degraded while one is down and the
                other up.
              </Quiet>
            </Section>
          )
        }
      </Loaded>
      <Section
        title="Channels"
        id="report"
        rows={report.channels}
        columns={CHANNELS}
        tools={saver('availability', 'Download CSV')}
      >
        <Quiet>
          Availability is the locked part of the time that counts, and coverage is how much of the
          period counts. Time that is not known, maintenance (with loopbacks and test patterns) and
          disarmed time are never uptime. ES, SES and UAS are errored, severely errored and
          unavailable seconds, after ITU-T G.826.
        </Quiet>
      </Section>
      {report.channels.some(hasService) && (
        <Section
          title="Service by channel"
          id="report-service"
          rows={report.channels}
          columns={SERVICE}
        >
          <Quiet>
            SLA is availability without the planned down time. The budget is the unplanned down time
            that the target allows. A target is met only as far as seen if more time is not known
            than the budget has left.
          </Quiet>
        </Section>
      )}
      {report.downtimes.length > 0 && (
        <Section
          title="Planned downtime"
          id="report-downtimes"
          rows={report.downtimes}
          columns={DOWNTIMES}
        />
      )}
      <Loaded from={days}>
        {(found) => (
          <Section
            title="Days"
            id="report-days"
            rows={found.days}
            columns={DAYS}
            tools={saver('days')}
          />
        )}
      </Loaded>
      <Loaded from={outages}>
        {(found) => (
          <Section
            title="Outages"
            id="report-outages"
            rows={found.outages}
            columns={OUTAGES}
            tools={
              <span class="row">
                {saver('outages')}
                {saver('events', 'Download the daemon’s events as CSV')}
              </span>
            }
          >
            <Problem>
              {found.next &&
                `These are only the first ${figure(OUTAGES_SHOWN)}. The CSV file has them all.`}
            </Problem>
          </Section>
        )}
      </Loaded>
    </>
  );
}

export function Report() {
  const { query } = route.value;
  const [from, to] = query.from ? [query.from, query.to] : periodOf(query.period);
  const report = useGet<Availability>(
    withQuery('reports/availability', { from, to, group: query.group, include: 'removed' }),
  );
  const { data } = report;
  const setEnd = (end: 'from' | 'to') => (time: string) =>
    setQuery({ period: null, from: data?.from ?? from, to, [end]: time });
  return (
    <div class="page">
      <div class="tools">
        <h1>
          Availability
          <span class="on-paper">
            : {[session.value?.site, query.group].filter(Boolean).join(', ')}
          </span>
        </h1>
        <Select
          label="Period"
          value={query.from ? 'chosen' : query.period}
          choices={query.from ? [['chosen', 'As chosen'], ...PERIODS] : PERIODS}
          onPick={(period) => setQuery({ period, from: null, to: null })}
        />
        <TimeInput label="From" value={data?.from ?? query.from} onPick={setEnd('from')} />
        <TimeInput label="To" value={data?.to ?? query.to} onPick={setEnd('to')} />
        <GroupChoice />
        <button type="button" class="last" onClick={() => print()}>
          Print
        </button>
      </div>
      <Loaded from={report}>
        {(found) => (
          <>
            <h2>
              {dateAndTime(found.from)} to {dateAndTime(found.to)} ({zoneName()})
            </h2>
            <Sections report={found} group={query.group} />
          </>
        )}
      </Loaded>
    </div>
  );
}
