// The wall as it was at a moment.
import { withQuery } from '../api/client';
import { daemonOf, hasPeers } from '../api/daemon';
import type { PastChannel } from '../api/types';
import { daemonTime } from '../state/clock';
import { href, route, setQuery } from '../state/route';
import { momentHref } from '../ui/events';
import { useGetEach } from '../ui/each-daemon';
import { Loaded, Problem } from '../ui/parts';
import { TimeInput } from '../ui/time-input';
import type { Face } from '../wall/face';
import { Grid } from '../wall/grid';
import { Tile } from '../wall/tile';
import { STATES, formatName, linkName } from '../words/terms';
import { MINUTE, SECOND, duration, exactTime, iso } from '../words/time';
import { wordsOf } from '../words/verdict';

const STEPS = [
  [-MINUTE, '−1 min'],
  [-SECOND, '−1 s'],
  [SECOND, '+1 s'],
  [MINUTE, '+1 min'],
] as const;

function faceOf(past: PastChannel): Face {
  const { id, name, state, since, format, link, source, verdict, alarm_title: title } = past;
  const words = wordsOf(verdict, STATES[state].label, title ? { title } : undefined);
  return {
    ...words,
    id,
    name,
    site: hasPeers.value ? daemonOf(id).name.value : '',
    state,
    since: since ?? '',
    format: formatName(state, format),
    link: linkName(link),
    note: [past.removed && 'Removed', words.note, source].filter(Boolean).join(' · '),
    counts: '',
    mark: '',
    flags: '',
    hasPicture: false,
  };
}

export function PastWall() {
  const { at = 'now' } = route.value.query;
  const found = useGetEach<{ at: string; channels: PastChannel[] }>(
    withQuery('channels', { at, include: 'removed' }),
    {
      keep: true,
    },
  );
  const shown = found.data?.[0]?.[1].at ?? '';
  // The steps go on from the address, so that they work also while an answer is late or lost.
  const moment = Date.parse(at) || Date.parse(shown) || daemonTime();
  return (
    <div class="wall-view">
      <div class="tools past">
        <h1>The wall at {exactTime(shown || moment)}</h1>
        <div class="row">
          {STEPS.map(([ms, words]) => (
            <button
              type="button"
              onClick={() => setQuery({ at: iso(Math.min(moment, daemonTime()) + ms) })}
            >
              {words}
            </button>
          ))}
        </div>
        <TimeInput label="Moment" value={iso(moment)} onPick={(time) => setQuery({ at: time })} />
        <a href={momentHref(iso(moment))}>Show on the timeline</a>
        <a href={href(['wall'])}>Back to the live wall</a>
        <Problem>{found.missing}</Problem>
      </div>
      <Loaded from={found}>
        {(answers) => (
          <Grid
            sections={[['', answers.flatMap(([, past]) => past.channels.map(faceOf))]]}
            nameOf={({ name }) => name}
            empty="No channel to show."
            tile={(face, look) => (
              <Tile
                key={face.id}
                face={face}
                {...look}
                to={href(['events'], { channel: face.id, to: iso(Date.parse(shown) + 1) })}
                age={face.since && duration(Date.parse(shown) - Date.parse(face.since))}
              />
            )}
          />
        )}
      </Loaded>
    </div>
  );
}
