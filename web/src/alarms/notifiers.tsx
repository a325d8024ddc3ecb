// Whether the alarms are getting through to those who should hear of them.
import { change } from '../api/client';
import { type Daemon, hasPeers } from '../api/daemon';
import type { Notifier } from '../api/types';
import { may } from '../state/live';
import { useGetEach } from '../ui/each-daemon';
import { ActionButton, Card, Loaded, Problem, Quiet, Status, When } from '../ui/parts';
import { type Tone, figure, sentence } from '../words/terms';

function conditionOf({ failing, last_success_at }: Notifier): [Tone, string] {
  if (failing) return ['bad', 'Failing'];
  return last_success_at ? ['good', 'Working'] : ['idle', 'Nothing sent yet'];
}

function Row(props: { daemon: Daemon; notifier: Notifier; onTested: () => void }) {
  const { daemon, notifier, onTested } = props;
  const { id, type, failing, last_error, last_success_at, next_attempt_at } = notifier;
  const [tone, words] = conditionOf(notifier);
  const counts = (['delivered', 'queued', 'failed', 'dropped'] as const).map(
    (name) => `${figure(notifier[name])} ${name}`,
  );
  const test = () =>
    change('POST', `notifiers/${encodeURIComponent(id)}/test`, undefined, {}, daemon).then(
      onTested,
    );
  return (
    <li class="incident" data-tone={tone}>
      <div class="row">
        <Status tone={tone}>{words}</Status>
        <b>{hasPeers.value ? `${id} · ${daemon.name.value}` : id}</b>
        <span class="chip">{type}</span>
        <span class="last" />
        {may('operate', daemon) && <ActionButton work={test}>Send a test</ActionButton>}
      </div>
      {failing && last_error && <p>{sentence(last_error)}</p>}
      <p class="row quiet">
        {counts.join(' · ')}
        {last_success_at && (
          <span>
            Last delivered <When time={last_success_at} />
          </span>
        )}
        {next_attempt_at && (
          <span>
            Next try <When time={next_attempt_at} />
          </span>
        )}
      </p>
    </li>
  );
}

export function Notifiers() {
  const found = useGetEach<{ notifiers: Notifier[] }>('notifiers', { every: 2000 });
  const without = found.data?.filter(([, { notifiers }]) => !notifiers.length) ?? [];
  const where = hasPeers.value ? ` on ${without.map(([{ name }]) => name.value).join(', ')}` : '';
  return (
    <Card title="Notifiers" id="notifiers">
      <Problem>{found.missing}</Problem>
      <Loaded from={found}>
        {(answers) => (
          <>
            {answers.length > without.length && (
              <ol class="stack">
                {answers.flatMap(([daemon, { notifiers }]) =>
                  notifiers.map((one) => (
                    <Row
                      key={daemon.qualify(one.id)}
                      daemon={daemon}
                      notifier={one}
                      onTested={found.reload}
                    />
                  )),
                )}
              </ol>
            )}
            {without.length > 0 && (
              <Quiet>
                None is configured{where}, so no alarm {where && 'of theirs '}is sent to anybody.
              </Quiet>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
