// What operators say of a channel: whether it is armed or on air, what feeds it, what it should
// carry, and notes.
import { change, channelPath } from '../api/client';
import type { Channel, Note } from '../api/types';
import { WATCHES, WatchChoice } from '../alarms/arming';
import { PHASES } from '../plant/schedules';
import { type Seen, takeChannel } from '../state/channels';
import { may } from '../state/live';
import { href } from '../state/route';
import { useFieldValue, useGet } from '../ui/hooks';
import { ActionButton, Card, ChannelLink, Facts, Form, Loaded, When, fieldText } from '../ui/parts';

export function WatchCard({ channel }: { channel: Seen }) {
  const patch = async (members: object) =>
    takeChannel(await change<Channel>('PATCH', channelPath(channel.id), members));
  // It holds the label, so that sending it again erases nothing.
  const source = useFieldValue<HTMLInputElement>(channel.source ?? '');
  const expected = useFieldValue<HTMLInputElement>(channel.expect?.text ?? '');
  const { pair, schedule } = channel;
  const tags = Object.entries(channel.tags).map((tag) => tag.join('='));
  return (
    <Card title="Watch" id="watch">
      <WatchChoice
        of="this channel"
        choices={WATCHES}
        value={schedule?.watch_when_open ?? channel.watch}
        channels={[channel]}
        set={(watch) => patch({ watch })}
      />
      {may('operate') && (
        <Form
          submit="Set source"
          keep
          work={(fields) => patch({ source: fieldText(fields, 'source') || null })}
        >
          <input ref={source} name="source" aria-label="Source" placeholder="What feeds it now" />
        </Form>
      )}
      {may('operate') && (
        <Form
          submit="Set expected"
          keep
          work={(fields) => patch({ expect: fieldText(fields, 'expect') || null })}
        >
          <input
            ref={expected}
            name="expect"
            aria-label="Expected formats"
            placeholder="Such as 1080p50 3G-A HLG"
          />
        </Form>
      )}
      {may('control') && (
        <div class="row">
          <ActionButton work={() => patch({ protected: !channel.protected })}>
            {channel.protected ? 'Mark as off air' : 'Mark as on air'}
          </ActionButton>
        </div>
      )}
      <Facts
        rows={[
          ['Device', `${channel.device} (${channel.core})`],
          ['Groups', channel.groups.join(', ') || false],
          [
            'Schedule',
            !!schedule && (
              <a href={href(['plant'])}>
                {schedule.id}: {PHASES[schedule.phase]}
              </a>
            ),
          ],
          [
            `Pair ${pair?.id}`,
            !!pair && (
              <>
                The {pair.role}, with <ChannelLink id={pair.partner} />
              </>
            ),
          ],
          ['Disarmed with', channel.disarmed_by.join(', ') || false],
          ['Tags', tags.join(', ') || false],
          ['Source', channel.source ?? false],
          ['On air', channel.protected ? 'Yes: commands must be forced' : 'No'],
        ]}
      />
    </Card>
  );
}

export function NotesCard({ id }: { id: string }) {
  const path = channelPath(id, '/notes');
  const notes = useGet<{ notes: Note[]; next: string | null }>(path, {
    on: (event) => event.channel === id && event.type.startsWith('note'),
  });
  const add = (fields: FormData) =>
    change('POST', path, { text: fieldText(fields, 'text') }).then(notes.reload);
  return (
    <Card title="Notes" id="notes">
      {may('operate') && (
        <Form submit="Add note" work={add}>
          <input name="text" aria-label="Note" placeholder="For the next shift" required />
        </Form>
      )}
      <Loaded from={notes}>
        {({ notes: found }) =>
          found.length ? (
            found.map(({ time, by, text }) => (
              <p>
                <span class="quiet">
                  <When time={time} /> {by}:
                </span>{' '}
                {text}
              </p>
            ))
          ) : (
            <p class="quiet">No notes.</p>
          )
        }
      </Loaded>
      {notes.data?.next && (
        <a href={href(['events'], { channel: id, type: 'note', cursor: notes.data.next })}>Older</a>
      )}
    </Card>
  );
}
