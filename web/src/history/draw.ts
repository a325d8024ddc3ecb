// Paints lanes on a canvas. A fault is always wide enough to see, however brief.
import type { Level } from '../api/types';
import { palette } from '../state/preferences';
import { LEVELS } from '../words/verdict';
import type { Lane, Run } from './lanes';
import type { Window } from './window';

const layerOf = (level: Level, colour: string, height: number) => ({
  label: LEVELS[level].label,
  colour,
  top: (1 - height) / 2,
  height,
  part: (run: Run) => Number(run.level === level),
});

const ofErrors = ({ errors }: Run) => errors && Math.min(0.35 + errors * 0.13, 1);

/** From the back to the front. `part` is how much of the layer's height a run fills. */
export const LAYERS = [
  layerOf('ok', 'good-fill', 0.5),
  layerOf('idle', 'edge', 0.08),
  layerOf('maintenance', 'work', 0.5),
  { ...layerOf('unobserved', 'unobserved', 1), part: ({ gap }: Run) => Number(gap) },
  layerOf('warning', 'warn', 0.5),
  { label: 'Errors: taller is more', colour: 'errors', top: 0, height: 1, part: ofErrors },
  layerOf('unreachable', 'lost', 0.76),
  layerOf('critical', 'bad', 1),
];

export function drawLanes(
  canvas: HTMLCanvasElement,
  lanes: Lane[],
  window: Window,
  marks: number[],
) {
  const context = canvas.getContext('2d');
  if (!context) return;
  const { width, height } = canvas;
  const xOf = (time: number) => ((time - window.from) / (window.to - window.from)) * width;
  const pitch = height / lanes.length;
  const gap = pitch > 6 ? pitch * 0.1 : 0;
  const room = pitch - 2 * gap;
  const thinnest = Math.ceil(2 * devicePixelRatio);
  context.clearRect(0, 0, width, height);
  context.fillStyle = palette.value('line');
  for (const time of marks) context.fillRect(Math.round(xOf(time)), 0, 1, height);

  for (const layer of LAYERS) {
    context.fillStyle = palette.value(layer.colour);
    lanes.forEach(({ runs }, row) => {
      const bottom = Math.round(row * pitch + gap + room * (layer.top + layer.height));
      for (const run of runs) {
        const part = layer.part(run);
        if (!part || run.to <= window.from || run.from >= window.to) continue;
        const left = Math.round(Math.max(xOf(run.from), 0));
        const wide = Math.max(Math.round(Math.min(xOf(run.to), width)) - left, thinnest);
        const tall = Math.max(Math.round(room * layer.height * part), 1);
        context.fillRect(Math.min(left, width - thinnest), bottom - tall, wide, tall);
      }
    });
  }
}
