// A channel's commands, the one under way, and who sent which before.
import { useRef, useState } from 'preact/hooks';
import { change, channelPath, withQuery } from '../api/client';
import type { Capabilities, ChannelEvent, Command, DryRun, EventPage } from '../api/types';
import { SettingsCard } from '../channel/facts';
import { FaultsCard } from '../channel/faults';
import type { Entry, Seen } from '../state/channels';
import { may } from '../state/live';
import { href, route, setQuery } from '../state/route';
import { useGet } from '../ui/hooks';
import { Card, Facts, Loaded, Quiet, Status, Table, When } from '../ui/parts';
import { commandName, sentence, settingsText, spelled } from '../words/terms';
import { canSendCheckfield } from './cables';
import { Confirm } from './confirm';
import { CommandForm, type Order } from './form';
import { OUTCOMES, Progress } from './progress';

function whyNoCommands({ access, commands }: Capabilities, { watch }: Seen) {
  if (!commands.some(({ supported }) => supported)) return 'Its core and map take no command.';
  if (access !== 'control') return `Its device has access = ${access}; commands need control.`;
  if (watch === 'off') return 'It is not watched, so a command could not be verified.';
  return may('control') ? '' : 'Commands need a token with the role control.';
}

function Commands({ channel, capabilities }: { channel: Seen; capabilities: Capabilities }) {
  const [pending, setPending] = useState<{ order: Order; plan: DryRun }>();
  const close = () => setPending(undefined);
  const review = async (order: Order) => {
    const path = channelPath(channel.id, '/commands');
    setPending({ order, plan: await change<DryRun>('POST', path, { ...order, dry_run: true }) });
  };
  const refusal = whyNoCommands(capabilities, channel);
  const lacking = capabilities.commands.filter(({ supported }) => !supported);
  return (
    <>
      {refusal && <Quiet>{refusal}</Quiet>}
      {capabilities.commands
        .filter(({ supported }) => supported && !refusal)
        .map((capability) => (
          <CommandForm
            key={capability.type}
            capability={capability}
            attributes={capabilities.attributes}
            settings={channel.settings}
            review={review}
          />
        ))}
      {!refusal && canSendCheckfield(channel) && (
        <a href={href(['cables'], { transmitter: channel.id })}>Test the cable on this output</a>
      )}
      {lacking.length > 0 && (
        <details>
          <summary>What this channel cannot do</summary>
          <Facts
            rows={lacking.map(({ type, reason }) => [commandName(type), sentence(reason ?? '')])}
          />
        </details>
      )}
      {pending && (
        <Confirm
          {...pending}
          onClose={close}
          onSent={({ id }) => {
            close();
            setQuery({ command: id });
          }}
        />
      )}
    </>
  );
}

function auditRow(event: ChannelEvent) {
  const { time, by, channel, command, command_id, status, parameters, detail } = event;
  const what = command ? (
    <a href={href(['channel', channel ?? '', 'control'], { command: command_id })}>
      {commandName(command)}
    </a>
  ) : (
    sentence(detail ?? '')
  );
  return [
    <When time={time} />,
    by,
    <>
      {what} {settingsText(parameters)} {event.force && <span class="chip">Forced</span>}
      {event.type === 'disturbed' && <Quiet>{sentence(detail ?? '')}</Quiet>}
    </>,
    status && <Status tone={OUTCOMES[status]}>{spelled(status)}</Status>,
  ];
}

/** Whoever sent them. One stays after its end, so that its outcome can be read. */
function useUnfinishedCommands(channel: string) {
  const seen = useRef(new Set<string>()).current;
  const { data } = useGet<{ commands: Command[] }>(withQuery('commands', { channel }), {
    every: 1000,
  });
  const unfinished = data?.commands.map(({ id }) => id) ?? [];
  if (unfinished.length) seen.clear();
  for (const id of unfinished) seen.add(id);
  return seen;
}

export function Control({ entry }: { entry: Entry }) {
  const { id } = entry;
  const channel = entry.channel.value;
  const { command } = route.value.query;
  const type = 'command,disturbed,channel_changed,preset,cable_test';
  const underWay = useUnfinishedCommands(id);
  const shown = [...new Set([...(command ? [command] : []), ...underWay])];
  const on = (event: ChannelEvent) => event.channel === id && type.split(',').includes(event.type);
  const capabilities = useGet<Capabilities>(channelPath(id, '/capabilities'), { on });
  const audit = useGet<EventPage>(withQuery('events', { channel: id, type, limit: 25 }), { on });
  return (
    <div class="columns">
      <div class="stack">
        <Card title="Commands" id="commands">
          <Loaded from={capabilities}>
            {(data) => <Commands channel={channel} capabilities={data} />}
          </Loaded>
        </Card>
        <FaultsCard channel={channel} />
      </div>
      <div class="stack">
        {shown.map((one, i) => (
          <Progress key={one} id={one} first={i === 0} />
        ))}
        <Card title="Audit trail" id="audit">
          <Loaded from={audit}>
            {({ events, next }) =>
              events.length ? (
                <>
                  <Table
                    label="Audit trail"
                    head={['When', 'Who', 'What', 'Result']}
                    rows={events.map(auditRow)}
                  />
                  {next && (
                    <a href={href(['events'], { channel: id, type, cursor: next })}>Older</a>
                  )}
                </>
              ) : (
                <Quiet>Nobody has changed this channel.</Quiet>
              )
            }
          </Loaded>
        </Card>
        <SettingsCard channel={channel} />
      </div>
    </div>
  );
}
