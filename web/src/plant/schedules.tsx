// Each schedule, with its channels and its next week's windows.
import { useState } from 'preact/hooks';
import type { Schedule, ScheduleWindows } from '../api/types';
import { useGet } from '../ui/hooks';
import { Card, ChannelLink, Loaded, Quiet, Table, When } from '../ui/parts';
import { several } from '../words/terms';
import { DAY } from '../words/time';

export const PHASES: Record<Schedule['phase'], string> = {
  open: 'Required now',
  opening: 'Required soon',
  closed: 'Optional now',
};

/** The daemon follows windows that touch for only a week each way, so such ends are not real. */
const Window = ({ from, to }: { from: string; to: string }) =>
  Date.parse(to) - Date.parse(from) > 14 * DAY ? (
    <>Without a break</>
  ) : (
    <>
      <When time={from} /> to <When time={to} />
    </>
  );

function Week({ schedule: { id, tz, channels } }: { schedule: Schedule }) {
  const [open, setOpen] = useState(false);
  const found = useGet<ScheduleWindows>(open ? `schedules/${id}/windows` : null, { every: 60_000 });
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {several(channels.length, 'channel')}, by the clocks of {tz}
      </summary>
      {open && (
        <>
          <p class="row">
            {channels.map((channel) => (
              <ChannelLink id={channel} />
            ))}
          </p>
          <Loaded from={found}>
            {({ windows }) =>
              windows.map((window) => (
                <div>
                  <Window {...window} />
                </div>
              ))
            }
          </Loaded>
        </>
      )}
    </details>
  );
}

export function Schedules() {
  const found = useGet<{ schedules: Schedule[] }>('schedules', {
    on: ({ type }) => type === 'channel_changed',
    every: 10_000,
  });
  return (
    <Card title="Schedules" id="schedules">
      <Loaded from={found}>
        {({ schedules }) =>
          schedules.length ? (
            <Table
              label="Schedules"
              head={['Schedule', 'State', 'This or the next window', 'The next week']}
              rows={schedules.map((schedule) => [
                schedule.name,
                PHASES[schedule.phase],
                schedule.window ? <Window {...schedule.window} /> : 'None within a week',
                <Week key={schedule.id} schedule={schedule} />,
              ])}
            />
          ) : (
            <Quiet>The configuration has no [schedule].</Quiet>
          )
        }
      </Loaded>
    </Card>
  );
}
