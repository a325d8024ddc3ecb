// Availability over a period, for the screen, the printer and the spreadsheet.
import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { download, isRefusal, withQuery } from '../api/client';
import type { Availability } from '../api/types';
import { daemonTime } from '../state/clock';
import { session } from '../state/live';
import { route, setQuery } from '../state/route';
import { useGet } from '../ui/hooks';
import {
  ActionButton,
  ChannelLink,
  Loaded,
  Problem,
  Quiet,
  Select,
  Status,
  Table,
} from '../ui/parts';
import { TimeInput } from '../ui/time-input';
import { GroupChoice } from '../wall/filters';
import { figure } from '../words/terms';
import { civil, dateAndTime, exactDuration, fromCivil, iso, zoneName } from '../words/time';

type Row = Availability['channels'][number];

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

/** Rounded down, so that only a perfect period reads 100. */
const percent = (value: number | null, digits: number) =>
  value === null
    ? null
    : `${(Math.floor(value * 10 ** digits + 1e-7) / 10 ** digits).toFixed(digits)}%`;
const length = (ms: number) => (ms ? exactDuration(ms) : null);
const count = (value: number | null) => (value === null ? null : figure(value));

const COLUMNS: [string, (row: Row) => ComponentChildren][] = [
  ['Channel', (row) => (row.removed ? `${row.name} (removed)` : <ChannelLink id={row.id} />)],
  [
    '#Availability',
    (row) =>
      row.down_ms ? (
        <Status tone="warn">{percent(row.availability_percent, 4)}</Status>
      ) : (
        percent(row.availability_percent, 4)
      ),
  ],
  ['#Coverage', (row) => percent(row.coverage_percent, 1)],
  ['#Outages', (row) => count(row.outages)],
  ['#Longest', (row) => length(row.longest_outage_ms)],
  ['#Down', (row) => length(row.down_ms)],
  ['#ES', (row) => count(row.errored_seconds)],
  ['#SES', (row) => count(row.severely_errored_seconds)],
  ['#UAS', (row) => count(row.unavailable_seconds)],
  [
    '#CRC errors',
    (row) =>
      row.crc === null ? null : (row.lower_bound.includes('crc') ? '≥ ' : '') + figure(row.crc),
  ],
  ['#Packets lost', (row) => count(row.packets_lost)],
  ['#Board errors', (row) => count(row.board_errors)],
  ['#Not known', (row) => length(row.unobserved_ms + row.unreachable_ms)],
  ['#Maintenance', (row) => length(row.maintenance_ms)],
  ['#Disarmed or idle', (row) => length(row.disarmed_ms + row.idle_ms)],
  ['Formats', (row) => Object.keys(row.format_ms).join(', ') || null],
];

/** The very period that is on the screen, even if that was "up to now". */
function SaveCsv({ report: { from, to }, group }: { report: Availability; group?: string }) {
  const [inUtc, setInUtc] = useState(false);
  const save = (tz: string) =>
    download(
      withQuery('reports/availability', { from, to, group, tz, include: 'removed', format: 'csv' }),
      `availability-${civil(from).slice(0, 10)}.csv`,
    );
  async function saveInUtc(error: unknown) {
    if (!isRefusal(error) || !error.message.includes("'tz'")) throw error;
    await save('UTC');
    setInUtc(true);
  }
  return (
    <>
      <ActionButton work={() => save(zoneName()).catch(saveInUtc)}>Download CSV</ActionButton>
      <Problem>
        {inUtc &&
          `The daemon does not know the zone ${zoneName()}, so the file’s times are in UTC.`}
      </Problem>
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
        {data && <SaveCsv report={data} group={query.group} />}
      </div>
      <div class="card" id="report">
        <Loaded from={report}>
          {({ from: start, to: end, channels }) => (
            <>
              <h2>
                {dateAndTime(start)} to {dateAndTime(end)} ({zoneName()})
              </h2>
              <Table
                label="Availability"
                head={COLUMNS.map(([name]) => name)}
                rows={channels.map((row) => COLUMNS.map(([, cell]) => cell(row)))}
              />
              <Quiet>
                Availability is the locked part of the time that counts, and coverage is how much of
                the period counts. Time that is not known, maintenance (with loopbacks and test
                patterns) and disarmed time are never uptime. ES, SES and UAS are errored, severely
                errored and unavailable seconds, after ITU-T G.826.
              </Quiet>
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}
