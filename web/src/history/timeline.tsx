// Every channel's states and errors on one axis, so that a common cause shows as a column.
import { useSignal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import { entries } from '../state/channels';
import { daemonTime } from '../state/clock';
import { href, route, setQuery } from '../state/route';
import { Problem, Quiet } from '../ui/parts';
import { TimeInput } from '../ui/time-input';
import { choose, emptyWords, isFound } from '../wall/arrange';
import { Filters } from '../wall/filters';
import { exactTime, iso } from '../words/time';
import { Chart } from './chart';
import { LAYERS } from './draw';
import { useLanes } from './lanes';
import { SPANS, type Window, follow, pan, show, windowIn, zoom } from './window';

function Moves({ window, live, picked }: { window: Window; live: boolean; picked: number }) {
  const span = window.to - window.from;
  const inView = picked >= window.from && picked <= window.to;
  const pivot = inView ? picked : live ? window.to : window.from + span / 2;
  const moves: [string, string, () => void][] = [
    ['Earlier', '‹', () => pan(window, -0.5)],
    ['Zoom out', '−', () => zoom(window, 4, pivot)],
    ['Zoom in', '+', () => zoom(window, 0.25, pivot)],
    ['Later', '›', () => pan(window, 0.5)],
  ];
  return (
    <>
      <div class="row" role="group" aria-label="Follow the last">
        {SPANS.map(([ms, words]) => (
          <button type="button" aria-pressed={live && span === ms} onClick={() => follow(ms)}>
            {words}
          </button>
        ))}
      </div>
      <div class="row">
        {moves.map(([label, sign, move]) => (
          <button type="button" aria-label={label} title={label} onClick={move}>
            {sign}
          </button>
        ))}
      </div>
    </>
  );
}

export function TimelineView() {
  const { query } = route.value;
  const readout = useSignal('Drag to zoom in. Click to pick a moment.');
  const { live, ...wanted } = windowIn(query, daemonTime);
  const { lanes: all, until, error } = useLanes(wanted, live);
  const span = wanted.to - wanted.from;
  // The present is where the last answer ends, so that no lane seems to stop short of it.
  const window = live && until && until > wanted.from ? { from: until - span, to: until } : wanted;
  const lanes = useMemo(() => {
    const chosen = choose(entries.value, query);
    const removed = [...all.values()].filter(
      (lane) => lane.removed && !query.group && isFound(`${lane.name} ${lane.id}`, query.q),
    );
    const blank = { name: '', removed: false, runs: [], step: 1 };
    return [...chosen.map(({ id }) => all.get(id) ?? { id, ...blank }), ...removed];
  }, [all, entries.value, query.q, query.group]);
  const picked = Date.parse(query.at ?? '');

  function goTo(time: string) {
    setQuery({ at: time }, time);
    if (time) show({ from: Date.parse(time) - span / 2, to: Date.parse(time) + span / 2 }, time);
  }

  return (
    <div class="page timeline">
      <h1 class="unseen">Timeline</h1>
      <div class="tools">
        <Filters />
        <Moves window={window} live={live} picked={picked} />
        <TimeInput label="Moment" value={query.at} onPick={goTo} />
        {picked > 0 && (
          <>
            <a href={href(['past'], { at: iso(picked) })}>The wall at that moment</a>
            <a href={href(['events'], { to: iso(picked + 1) })}>Events up to it</a>
          </>
        )}
      </div>
      <Problem>{error}</Problem>
      <div class="card lanes-card">
        <header>
          <h2 id="window">
            {exactTime(window.from)} to {live ? 'now' : exactTime(window.to)}
          </h2>
          <p id="readout">{readout}</p>
        </header>
        {lanes.length ? (
          <Chart
            lanes={lanes}
            window={window}
            picked={picked || undefined}
            onPick={(time) => setQuery({ at: iso(time) })}
            readout={readout}
          />
        ) : (
          <Quiet>{emptyWords(entries.value, query)}</Quiet>
        )}
        <p class="row legend quiet">
          {LAYERS.map(({ label, colour }) => (
            <span style={{ '--swatch': `var(--${colour})` }}>{label}</span>
          ))}
        </p>
      </div>
    </div>
  );
}
