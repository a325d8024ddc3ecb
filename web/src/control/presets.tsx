// The presets: what each sets, a review of what it would change, and how its last run went.
import { useState } from 'preact/hooks';
import { change, withQuery } from '../api/client';
import type {
  ChannelEvent,
  EventPage,
  Preset,
  PresetChange,
  PresetPlan,
  PresetRun,
} from '../api/types';
import { may } from '../state/live';
import { Dialog } from '../ui/dialog';
import { EventList } from '../ui/events';
import { useGet } from '../ui/hooks';
import {
  ActionButton,
  Card,
  ChannelLink,
  Loaded,
  Problem,
  Quiet,
  Status,
  Table,
  When,
} from '../ui/parts';
import { type Tone, sentence, several, spelled } from '../words/terms';
import { OUTCOMES } from './progress';
import { ReviewForm } from './review';

const STEPS: Record<PresetChange['status'], Tone> = {
  planned: 'idle',
  running: 'work',
  done: 'good',
  failed: 'bad',
  undone: 'warn',
  not_undone: 'bad',
};

const on = ({ type }: ChannelEvent) => type === 'preset' || type === 'config_reloaded';
const applyPath = (id: string) => `presets/${encodeURIComponent(id)}/apply`;
const valueText = (value: string | null) => (value === null ? 'not known' : value || 'none');

const Changes = ({ changes, planned }: { changes: PresetChange[]; planned?: boolean }) => (
  <Table
    label="Changes"
    head={['Channel', 'What', 'From', 'To', planned ? 'Note' : 'Result']}
    rows={changes.map(({ channel, key, from, to, status, detail, needs_force }) => [
      <ChannelLink id={channel} />,
      spelled(key),
      valueText(from),
      valueText(to),
      <>
        {!planned && <Status tone={STEPS[status]}>{spelled(status)}</Status>}
        {planned && detail && <Status tone="bad">Cannot be done</Status>}
        {planned && needs_force && <span class="chip">Needs force</span>}
        {detail && <Quiet>{sentence(detail)}</Quiet>}
      </>,
    ])}
  />
);

function Review(props: { preset: Preset; plan: PresetPlan; onClose: () => void }) {
  const { changes, needs_force, possible, review } = props.plan;
  const apply = () =>
    change('POST', applyPath(props.preset.id), { force: !!needs_force, review }).then(
      props.onClose,
    );
  const role = needs_force ? 'control' : props.preset.role;
  return (
    <Dialog title={props.preset.name} onClose={props.onClose}>
      {/* It takes the first focus, so that a second Enter applies nothing. */}
      <p tabIndex={-1} autofocus>
        {changes.length
          ? `${several(changes.length, 'change')}. Nothing has been changed yet.`
          : 'Nothing would change.'}
      </p>
      {changes.length > 0 && <Changes changes={changes} planned />}
      {!possible && <Problem>It cannot be applied now.</Problem>}
      {!may(role) && <Quiet>Applying it needs a token with the role {role}.</Quiet>}
      {possible && may(role) && changes.length > 0 && (
        <ReviewForm submit="Apply" needsForce={needs_force} work={apply} onClose={props.onClose} />
      )}
    </Dialog>
  );
}

function LastRun({ id }: { id: string }) {
  const [ended, setEnded] = useState(false);
  const { data: run } = useGet<PresetRun>(`preset-runs/${id}`, {
    on,
    every: ended ? undefined : 500,
  });
  if (!run) return null;
  if (run.finished_at && !ended) setEnded(true);
  return (
    <>
      <p class="row" role="status">
        <Status tone={OUTCOMES[run.status]}>{spelled(run.status)}</Status>
        <span class="quiet">
          <When time={run.created_at} /> by {run.by}
        </span>
        <span>{sentence(run.detail ?? '')}</span>
        {!run.finished_at && may('control') && (
          <ActionButton work={() => change('POST', `preset-runs/${id}/cancel`)}>
            Cancel and undo
          </ActionButton>
        )}
      </p>
      {run.changes.length > 0 && (
        <details open={run.status !== 'succeeded'}>
          <summary>The changes of this run</summary>
          <Changes changes={run.changes} />
        </details>
      )}
    </>
  );
}

function PresetCard({ preset }: { preset: Preset }) {
  const [plan, setPlan] = useState<PresetPlan>();
  const review = async () =>
    setPlan(await change<PresetPlan>('POST', applyPath(preset.id), { dry_run: true }));
  return (
    <Card title={preset.name} id={`preset-${preset.id}`}>
      <Table
        label={`What ${preset.name} sets`}
        head={['For', 'What', 'Value']}
        rows={preset.rules.map(({ channel, group, key, value }) => [
          channel ? <ChannelLink id={channel} /> : `The group ${group}`,
          spelled(key),
          valueText(value),
        ])}
      />
      {may('operate') && (
        <div class="row">
          <ActionButton work={review}>Review and apply</ActionButton>
        </div>
      )}
      {preset.last_run && <LastRun key={preset.last_run} id={preset.last_run} />}
      {plan && <Review preset={preset} plan={plan} onClose={() => setPlan(undefined)} />}
    </Card>
  );
}

export function Presets() {
  const found = useGet<{ presets: Preset[] }>('presets', { on });
  const audit = useGet<EventPage>(withQuery('events', { type: 'preset', limit: 20 }), { on });
  return (
    <div class="page" id="presets">
      <h1>Presets</h1>
      <div class="columns">
        <div class="stack">
          <Loaded from={found}>
            {({ presets }) =>
              presets.length ? (
                presets.map((preset) => <PresetCard key={preset.id} preset={preset} />)
              ) : (
                <Quiet>The configuration has no [preset] section.</Quiet>
              )
            }
          </Loaded>
        </div>
        <div class="stack">
          <Card title="Who applied which">
            <Loaded from={audit}>{(page) => <EventList {...page} />}</Loaded>
          </Card>
        </div>
      </div>
    </div>
  );
}
