// Bars or lines on an axis of time or of settings, drawn by uPlot.
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { palette, zone } from '../state/preferences';
import { figure, precise } from '../words/terms';
import { dateAndTime } from '../words/time';
import { tickLabel, ticks } from '../words/ticks';
import { rem, useSize } from './hooks';

export interface Series {
  label: string;
  /** The name of a colour of the theme. */
  colour: string;
  values: (number | null)[];
}

interface Props {
  label: string;
  /** Names the x axis; without it, x is the time in milliseconds. */
  xName?: string;
  x: number[];
  range: [number, number];
  series: Series[];
  /** For analogue values, which need not be whole or near zero. */
  lines?: boolean;
}

const WHOLE_STEPS = Array.from({ length: 30 }, (_, i) => [1, 2, 5].map((n) => n * 10 ** i)).flat();

function options(latest: { current: Props }, width: number): uPlot.Options {
  const { xName, series, lines } = latest.current;
  const colour = palette.value;
  const axis: uPlot.Axis = {
    stroke: colour('quiet'),
    font: `${0.8 * rem()}px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: colour('line'), width: 1 },
    ticks: { show: false },
    space: 2.5 * rem(),
  };
  const inTime: uPlot.Axis = {
    splits: (_plot, _axis, from, to) => ticks(from, to, width / rem() / 7),
    values: (_plot, times) => times.map((time) => tickLabel(time, times)),
  };
  const short = new Intl.NumberFormat([], { notation: 'compact' });
  return {
    width,
    height: (lines ? 8 : 12) * rem(),
    padding: [0.6 * rem(), 1.5 * rem(), 0, 0],
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: {
      x: { time: false, range: () => latest.current.range },
      y: lines ? {} : { range: (_plot, _min, max) => [0, Math.max(max ?? 0, 1) * 1.1] },
    },
    axes: [
      { ...axis, incrs: WHOLE_STEPS, size: 2 * rem(), ...(!xName && inTime) },
      {
        ...axis,
        ...(!lines && { incrs: WHOLE_STEPS }),
        size: 3.5 * rem(),
        values: (_plot, values) => values.map(lines ? precise : short.format),
      },
    ],
    series: [
      {
        label: xName ?? 'Time',
        value: (_plot, x) => (x === null ? '–' : xName ? x : dateAndTime(x)),
      },
      ...series.map((one): uPlot.Series => ({
        label: one.label,
        stroke: colour(one.colour),
        ...(lines
          ? { width: 2 }
          : {
              fill: colour(one.colour),
              width: 0,
              paths: uPlot.paths.bars?.({ size: [0.8, 4 * rem()], align: xName ? 0 : 1 }),
            }),
        points: { show: false },
        value: (_plot, value) => (value === null ? '–' : (lines ? precise : figure)(value)),
      })),
    ],
  };
}

export function Plot(props: Props) {
  const { ref, width } = useSize<HTMLDivElement>();
  const plot = useRef<uPlot>();
  const latest = useRef(props);
  latest.current = props;
  const data: uPlot.AlignedData = [props.x, ...props.series.map(({ values }) => values)];

  useEffect(() => {
    if (!ref.current || !width) return undefined;
    const made = (plot.current = new uPlot(options(latest, width), data, ref.current));
    return () => made.destroy();
  }, [width, palette.value, zone.value, props.series.map(({ label }) => label).join()]);
  useEffect(() => plot.current?.setData(data), [props]);

  return <div class="plot" ref={ref} role="img" aria-label={props.label} />;
}
