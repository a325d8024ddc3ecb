// The largest tiles that put every channel on the screen. All sizes are in rem.

export interface Fit {
  columns: number;
  height: number;
  gap: number;
  /** The size of a tile's text. */
  text: number;
  detail: 'full' | 'brief' | 'tiny';
  /** About how many letters of a name fit. */
  letters: number;
}

export const HEADING = 2;
const SHAPE = 1.75;
const LARGE = { width: 15, height: 8.75 };
const PHONE = { width: 10, height: 7.5 };
const SMALLEST = { width: 2.4, height: 1 };
const TALLEST = 26;

/** The width of an average letter of a name, in em. */
const LETTER = 0.6;

function dress(columns: number, width: number, height: number, gap: number): Fit {
  /** `margin` is what a name cannot have of the width, and `scale` its size, both in em. */
  const fitOf = (detail: Fit['detail'], text: number, margin: number, scale = 1) => {
    const letters = Math.floor((width / text - margin) / (LETTER * scale));
    return { columns, height, gap, detail, text, letters };
  };
  if (width >= 9 && height >= 6.5)
    return fitOf('full', Math.min(width / 13.5, height / 8.4), 1.4, 1.22);
  if (width >= 6 && height >= 2.9) return fitOf('brief', Math.min(width / 8.5, height / 4.3), 1);
  return fitOf('tiny', Math.min(width / 5.2, height / 1.5), 1.5);
}

/** `sections` holds the number of tiles under each heading. Where nothing fits, the wall scrolls. */
export function fit(
  sections: number[],
  room: { width: number; height: number; headings: boolean; large: boolean },
): Fit {
  const count = sections.reduce((sum, tiles) => sum + tiles, 0);
  const gap = room.large || count <= 64 ? 0.6 : count <= 300 ? 0.3 : 0.15;
  const widthIn = (columns: number) => (room.width - gap * (columns - 1)) / columns;
  const scrolling = (least: typeof LARGE) => {
    const columns = Math.max(1, Math.floor((room.width + gap) / (least.width + gap)));
    return dress(columns, widthIn(columns), least.height, gap);
  };
  if (room.width < 40)
    return scrolling(room.large || count <= 64 ? PHONE : { width: 6.5, height: 3.2 });
  if (room.large) return scrolling(LARGE);

  const free = room.height - (room.headings ? sections.length * HEADING : 0);
  let best: { size: number; fit: Fit } | undefined;
  for (let columns = 1; widthIn(columns) >= SMALLEST.width; columns++) {
    const rows = sections.reduce((sum, tiles) => sum + Math.ceil(tiles / columns), 0) || 1;
    const width = widthIn(columns);
    const height = Math.min(free / rows - gap, width / 1.3, TALLEST);
    const size = Math.min(width, height * SHAPE);
    if (height >= SMALLEST.height && size > (best?.size ?? 0))
      best = { size, fit: dress(columns, width, height, gap) };
  }
  return best?.fit ?? scrolling({ width: 4, height: 1.5 });
}
