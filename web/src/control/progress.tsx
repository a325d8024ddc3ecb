// How a command is going, or went.
import { useEffect, useRef, useState } from 'preact/hooks';
import { change } from '../api/client';
import type { Command, Settings } from '../api/types';
import { now } from '../state/clock';
import { may } from '../state/live';
import { useGet } from '../ui/hooks';
import { ActionButton, Card, Facts, Loaded, Status, Table, When } from '../ui/parts';
import { Plot } from '../ui/plot';
import { type Tone, commandName, figure, sentence, settingText, spelled } from '../words/terms';
import { duration, exactDuration } from '../words/time';

export const OUTCOMES: Record<Command['status'], Tone> = {
  queued: 'work',
  running: 'work',
  succeeded: 'good',
  failed: 'bad',
  rolled_back: 'warn',
};

function Sweep({
  sweep: { trials, result, confidence },
}: {
  sweep: NonNullable<Command['sweep']>;
}) {
  const first = trials.filter(({ round }) => round === 1).sort((a, b) => a.setting - b.setting);
  if (!first.length) return null;
  const x = first.map(({ setting }) => setting);
  const percent = confidence === null ? '' : `, confidence ${Math.floor(confidence * 1e4) / 100}%`;
  return (
    <div id="sweep" class="stack">
      <h3>
        Sweep: {result}
        {percent}
      </h3>
      <Plot
        label="Errors at each setting"
        xName="Setting"
        x={x}
        range={[Math.min(...x) - 0.5, Math.max(...x) + 0.5]}
        series={[
          {
            label: 'Errors',
            colour: 'errors',
            values: first.map((t) => (t.locked ? t.errors : null)),
          },
          {
            // As tall as the worst, or a setting that never locked would look the cleanest.
            label: 'No lock',
            colour: 'bad',
            values: first.map((t) =>
              t.locked ? null : Math.max(1, ...first.map((o) => o.errors)),
            ),
          },
        ]}
      />
      <Table
        label="Trials"
        head={['#Round', '#Setting', '#Errors', '#Lock losses', '#Tried for', '#Rank']}
        rows={trials.map((trial) => [
          trial.round,
          trial.setting,
          trial.locked ? figure(trial.errors) : 'no lock',
          trial.lock_losses,
          exactDuration(trial.duration_ms),
          trial.rank,
        ])}
      />
    </div>
  );
}

function Report({ command }: { command: Command }) {
  const { id, type, status, detail, by, created_at, finished_at, before, after, sweep } = command;
  const names = Object.keys({ ...before, ...after }) as (keyof Settings)[];
  return (
    <>
      <p class="row" role="status">
        <b>{commandName(type)}</b>
        <Status tone={OUTCOMES[status]}>{spelled(status)}</Status>
      </p>
      {!finished_at && <progress aria-label="The command is at work" />}
      {!finished_at && may('control') && (
        <div class="row">
          <ActionButton work={() => change('POST', `commands/${encodeURIComponent(id)}/cancel`)}>
            Stop and roll back
          </ActionButton>
        </div>
      )}
      {detail && <p>{sentence(detail)}.</p>}
      <Facts
        rows={[
          ['Sent', <When time={created_at} />],
          ['By', by + (command.force ? ', with force' : '')],
          [
            'Time left',
            !!command.expected_end_at &&
              `about ${duration(Date.parse(command.expected_end_at) - now.value)}`,
          ],
          [
            'Took',
            !!finished_at && exactDuration(Date.parse(finished_at) - Date.parse(created_at)),
          ],
        ]}
      />
      {names.length > 0 && (
        <Table
          label="Before and after"
          head={['Setting', 'Before', 'After']}
          rows={names.map((name) => [
            spelled(name),
            settingText(before[name]),
            settingText(after[name]),
          ])}
        />
      )}
      {sweep && <Sweep sweep={sweep} />}
    </>
  );
}

export function Progress({ id, first }: { id: string; first: boolean }) {
  const [finished, setFinished] = useState(false);
  const command = useGet<Command>(`commands/${encodeURIComponent(id)}`, {
    every: finished ? undefined : 250,
  });
  useEffect(() => setFinished(!!command.data?.finished_at), [command.data]);
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.scrollIntoView({ block: 'nearest' }), []);
  return (
    <div ref={box}>
      <Card title="Command" id={first ? 'command' : undefined}>
        <Loaded from={command}>{(data) => <Report command={data} />}</Loaded>
      </Card>
    </div>
  );
}
