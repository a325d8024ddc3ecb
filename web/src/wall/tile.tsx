// One channel on the wall.
import { useComputed } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import type { Daemon } from '../api/daemon';
import type { Entry } from '../state/channels';
import { now, skewOf } from '../state/clock';
import { href } from '../state/route';
import { Picture } from '../ui/picture';
import { duration } from '../words/time';
import { type Face, NOT_LIVE, liveFace, notLiveFace } from './face';
import type { Look } from './grid';
import { Sparkline } from './sparkline';
import { TileMeter } from './tile-meter';

interface Props extends Look {
  face: Face;
  to: string;
  age: ComponentChildren;
  sparkline?: ComponentChildren;
  meter?: ComponentChildren;
}

export function Tile({ face, detail, shortName = face.name, to, age, sparkline, meter }: Props) {
  const { id, name, site, label, note, mark, format } = face;
  // Beside a fault, that word would mislead.
  const remark = (['good', 'idle'].includes(face.tone) && mark) || note;
  const summary = [name, site, label, format, note, mark].filter(Boolean).join(', ');
  return (
    <a
      class={face.state === NOT_LIVE ? 'tile stale' : 'tile'}
      href={to}
      title={summary}
      aria-label={
        detail === 'tiny' ? (shortName === name ? '' : `${shortName}: `) + summary : undefined
      }
      data-channel={id}
      data-tone={face.tone}
      data-state={face.state}
      data-marked={mark ? '' : undefined}
    >
      <span class="name">
        {shortName}
        {site && site !== name && detail !== 'tiny' && <small> {site}</small>}
      </span>
      {detail !== 'tiny' && (
        <span class="line">
          <span class="state">{label}</span>
          {detail === 'full' && <span class="age">{age}</span>}
        </span>
      )}
      {detail === 'brief' && <span class="note">{remark || format}</span>}
      {detail === 'full' && (
        <>
          <span class="format">
            {format} <small>{face.link}</small>
          </span>
          {face.hasPicture && <Picture id={id} />}
          <span class="note">
            {face.flags && <b>{face.flags}</b>} {remark}
          </span>
          <span class="line foot">
            <span class="counts">{face.counts}</span>
            {meter}
            {sparkline}
          </span>
        </>
      )}
    </a>
  );
}

/** Its own signal, so that a second's passing touches only the text that it changes. */
export function Age({ entry }: { entry: Entry }) {
  const age = useComputed(() =>
    entry.daemon.stale.value
      ? ''
      : duration(now.value + skewOf(entry.daemon) - Date.parse(liveFace(entry).value.since)),
  );
  return <>{age}</>;
}

export const LiveTile = ({ entry, ...look }: { entry: Entry } & Look) => (
  <Tile
    face={liveFace(entry).value}
    {...look}
    to={href(['channel', entry.id])}
    age={<Age entry={entry} />}
    meter={<TileMeter entry={entry} />}
    sparkline={<Sparkline id={entry.id} />}
  />
);

/** Stands for the channels of a daemon that has not told what they are. */
export const SiteTile = ({ daemon, ...look }: { daemon: Daemon } & Look) => (
  <Tile
    face={notLiveFace(daemon, `@${daemon.id}`, daemon.name.value)}
    {...look}
    to={href(['sites'])}
    age=""
  />
);
