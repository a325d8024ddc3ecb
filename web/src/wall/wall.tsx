// The wall: every channel at a glance.
import { CONNECTING, Daemon, hasPeers } from '../api/daemon';
import { type Entry, entries, listings, unlisted } from '../state/channels';
import { notLive } from '../state/live';
import { latestEvents } from '../state/log';
import { isKiosk, route, setQuery } from '../state/route';
import { EventList } from '../ui/events';
import { Select } from '../ui/parts';
import { arrange, arrangementOf, choose, distinct, emptyWords } from './arrange';
import { FaultsBar } from './faults-bar';
import { Filters } from './filters';
import { Grid } from './grid';
import { SparklineFeed } from './sparkline';
import { LiveTile, SiteTile } from './tile';

/** With more tiles than this, their own words are too small for a room. */
const CROWDED = 48;

export function setKiosk(on: boolean) {
  setQuery({ kiosk: on ? 1 : null });
  // A frame or a phone may refuse, and the wall still fills the page.
  if (on) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) void document.exitFullscreen();
}

function Tools() {
  const { query } = route.value;
  const select = (
    name: string,
    label: string,
    choices: [string, string][],
    value = query[name],
  ) => (
    <Select
      label={label}
      value={value}
      choices={choices}
      onPick={(picked) => setQuery({ [name]: picked })}
    />
  );
  const tags = distinct(entries.value, (channel) => Object.keys(channel.tags));
  return (
    <div class="tools">
      <Filters />
      {select('show', 'Show', [
        ['', 'All'],
        ['attention', 'Needs attention'],
      ])}
      {select(
        'by',
        'Arrange by',
        [
          ['none', 'Nothing'],
          ...(hasPeers.value ? [['site', 'Site'] as [string, string]] : []),
          ['group', 'Group'],
          ['device', 'Device'],
          ...tags.map((tag): [string, string] => [`tag:${tag}`, `Tag ${tag}`]),
        ],
        arrangementOf(query),
      )}
      {select('sort', 'Order', [
        ['', 'As configured'],
        ['worst', 'Worst first'],
      ])}
      {select('size', 'Tiles', [
        ['', 'Fit the screen'],
        ['large', 'Large'],
      ])}
      <button type="button" class="last" onClick={() => setKiosk(true)}>
        Kiosk
      </button>
    </div>
  );
}

function Tiles() {
  const { query } = route.value;
  // A search looks at formats and sources too, and those change.
  if (query.q) void listings.value;
  const sections: [string, (Entry | Daemon)[]][] = arrange(entries.value, query);
  // No search may hide a site whose channels are not known: they could be those that it seeks.
  if (unlisted.value.length && sections[0]?.[0] === '') sections[0][1].push(...unlisted.value);
  else if (unlisted.value.length) sections.push(['Not live', unlisted.value]);
  return (
    <Grid
      sections={sections}
      large={query.size === 'large'}
      whileFull={
        !unlisted.value.some(({ outage }) => outage.value === CONNECTING) && <SparklineFeed />
      }
      empty={emptyWords(entries.value, query, !notLive.value.length)}
      nameOf={(item) => (item instanceof Daemon ? item.name.value : item.channel.peek().name)}
      tile={(item, look) =>
        item instanceof Daemon ? (
          <SiteTile key={`@${item.id}`} daemon={item} {...look} />
        ) : (
          <LiveTile key={item.id} entry={item} {...look} />
        )
      }
    />
  );
}

function Failed() {
  const chosen = choose(entries.value, route.value.query);
  return chosen.length > CROWDED ? <FaultsBar ids={new Set(chosen.map(({ id }) => id))} /> : null;
}

const Latest = () => (
  <aside id="events" aria-labelledby="latest">
    <h2 id="latest">Latest events</h2>
    <EventList events={latestEvents.value} brief />
  </aside>
);

export const Wall = () => (
  <div class="wall-view" data-by={arrangementOf(route.value.query)}>
    <h1 class="unseen">Wall</h1>
    {isKiosk.value ? <Failed /> : <Tools />}
    <Tiles />
    {!isKiosk.value && <Latest />}
  </div>
);
