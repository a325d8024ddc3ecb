// The lanes, and what the pointer and the keys do to them.
import { type Signal, useSignal } from '@preact/signals';
import { useEffect, useRef } from 'preact/hooks';
import { nameOf } from '../state/channels';
import { palette, zone } from '../state/preferences';
import { href } from '../state/route';
import { rem, useSize } from '../ui/hooks';
import { ChannelLink } from '../ui/parts';
import { STATES, figure } from '../words/terms';
import { tickLabel, ticks } from '../words/ticks';
import { exactTime } from '../words/time';
import { LEVELS } from '../words/verdict';
import { drawLanes } from './draw';
import type { Lane } from './lanes';
import { snap } from './snap';
import { type Window, pan, show, zoom } from './window';

const MIN_DRAG_PX = 6;
const SNAP_PX = 4;
const WHEEL_SPACING_MS = 120;
// Browsers refuse a canvas that is much taller.
const TALLEST_CANVAS = 16_000;

interface Props {
  lanes: Lane[];
  window: Window;
  picked?: number;
  onPick: (time: number) => void;
  readout: Signal<string>;
}

const labelOf = ({ id, name, removed }: Lane) => (removed ? `${name} (removed)` : nameOf(id));

function describe(lane: Lane, time: number) {
  const {
    state = 'unobserved',
    level = 'unobserved',
    errors = 0,
  } = lane.runs.find(({ from, to }) => from <= time && time < to) ?? {};
  const verdict = LEVELS[level].label;
  const words = state !== 'locked' ? STATES[state].label : level === 'ok' ? 'Locked' : verdict;
  const many =
    errors > 1 ? `, ${figure(10 ** (errors - 1))} errors or more` : ', errors or a loss of lock';
  return `${exactTime(time)} · ${labelOf(lane)}: ${words}${errors ? many : ''}`;
}

function Surface({
  lanes,
  window,
  picked,
  onPick,
  readout,
  marks,
  scrolls,
}: Props & { marks: number[]; scrolls: boolean }) {
  const { ref, width, height } = useSize<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useSignal<[number, number] | null>(null);
  const wheeledAt = useRef(0);
  const clicks = useRef(0);
  const span = window.to - window.from;
  const xOf = (event: MouseEvent) =>
    event.clientX - (ref.current?.getBoundingClientRect().left ?? 0);
  const timeAt = (x: number) =>
    Math.round(window.from + (Math.min(Math.max(x, 0), width) / width) * span);

  useEffect(() => {
    if (!canvas.current || !width || !height) return;
    canvas.current.width = width * devicePixelRatio;
    canvas.current.height = Math.min(height * devicePixelRatio, TALLEST_CANVAS);
    drawLanes(canvas.current, lanes, window, marks);
  }, [lanes, window.from, window.to, width, height, palette.value, zone.value]);

  function laneAt(event: PointerEvent) {
    const y = event.clientY - (ref.current?.getBoundingClientRect().top ?? 0);
    return lanes[Math.floor((y / height) * lanes.length)];
  }

  async function pick(lane: Lane | undefined, time: number) {
    const click = ++clicks.current;
    const moment = lane && (await snap(lane, time, (SNAP_PX / width) * span).catch(() => time));
    if (click === clicks.current && ref.current) onPick(moment ?? time);
  }

  function move(event: PointerEvent) {
    const lane = laneAt(event);
    if (lane) readout.value = describe(lane, timeAt(xOf(event)));
    if (drag.value) drag.value = [drag.value[0], xOf(event)];
  }

  function release(event: PointerEvent) {
    if (!drag.value) return;
    const [start, end] = [drag.value[0], xOf(event)];
    drag.value = null;
    if (Math.abs(end - start) < MIN_DRAG_PX) void pick(laneAt(event), timeAt(end));
    else show({ from: timeAt(Math.min(start, end)), to: timeAt(Math.max(start, end)) });
  }

  function wheel(event: WheelEvent) {
    if (scrolls && !event.ctrlKey) return;
    event.preventDefault();
    if (event.timeStamp - wheeledAt.current < WHEEL_SPACING_MS) return;
    wheeledAt.current = event.timeStamp;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY))
      pan(window, Math.sign(event.deltaX) / 10, 'wheel');
    else zoom(window, event.deltaY > 0 ? 1.6 : 1 / 1.6, timeAt(xOf(event)), 'wheel');
  }

  const middle = window.from + span / 2;
  const inView = picked !== undefined && picked >= window.from && picked <= window.to;
  const keys: Partial<Record<string, () => void>> = {
    ArrowLeft: () => pan(window, -0.25),
    ArrowRight: () => pan(window, 0.25),
    '+': () => zoom(window, 0.5, inView ? picked : middle),
    '=': () => zoom(window, 0.5, inView ? picked : middle),
    '-': () => zoom(window, 2, inView ? picked : middle),
    Enter: () => onPick(Math.round(middle)),
  };
  const dragged = drag.value;
  return (
    <div
      class="surface"
      ref={ref}
      role="application"
      aria-label="Lanes. Arrows move, plus and minus zoom, and Enter picks the middle."
      tabIndex={0}
      onKeyDown={(event) => event.altKey || event.ctrlKey || keys[event.key]?.()}
      onPointerDown={(event) => {
        if (event.button) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        drag.value = [xOf(event), xOf(event)];
      }}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={() => (drag.value = null)}
      onWheel={wheel}
    >
      <canvas ref={canvas} />
      {inView && (
        <div class="picked" style={{ left: `${((picked - window.from) / span) * 100}%` }} />
      )}
      {dragged && (
        <div
          class="picked dragged"
          style={{
            left: `${Math.min(...dragged)}px`,
            width: `${Math.abs(dragged[1] - dragged[0])}px`,
          }}
        />
      )}
    </div>
  );
}

export function Chart(props: Props) {
  const { lanes, window } = props;
  const { ref, width, height } = useSize<HTMLDivElement>();
  const unit = rem();
  const fitting = Math.floor(height / lanes.length);
  // Up to a point, names are worth scrolling for. Past it, seeing every lane at once is worth more.
  const named = fitting >= 1.1 * unit || lanes.length <= 96;
  const lane = Math.round(Math.min(Math.max(fitting, named ? 1.1 * unit : 1), 3 * unit));
  const marks = ticks(window.from, window.to, Math.max(width / unit / 10, 2));
  const partOf = (time: number) => (time - window.from) / (window.to - window.from);
  return (
    <div class="lanes" style={{ '--lane': `${lane}px`, '--names': named ? undefined : '0px' }}>
      <div class="axis" aria-hidden="true">
        <div>
          {marks.map((time) => (
            <span style={{ left: `${partOf(time) * 100}%` }}>{tickLabel(time, marks)}</span>
          ))}
        </div>
      </div>
      <div class="scroller" ref={ref}>
        <div class="body" style={{ height: `${lane * lanes.length}px` }}>
          <div>
            {named &&
              lanes.map((one) =>
                one.removed ? (
                  <a key={one.id} class="who" href={href(['events'], { channel: one.id })}>
                    {labelOf(one)}
                  </a>
                ) : (
                  <ChannelLink key={one.id} id={one.id} />
                ),
              )}
          </div>
          <Surface {...props} marks={marks} scrolls={lane > fitting} />
        </div>
      </div>
    </div>
  );
}
