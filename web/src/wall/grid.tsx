// Lays tiles out to fill their room, and moves among them with the arrow keys.
import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { rem, useSize } from '../ui/hooks';
import { Quiet } from '../ui/parts';
import { type Fit, fit } from './fit';
import { shortNames } from './names';

export interface Look {
  detail: Fit['detail'];
  /** As much of its name as fits. */
  shortName?: string;
}

function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }, columns: number) {
  const tiles = [...event.currentTarget.querySelectorAll<HTMLElement>('.tile')];
  const at = tiles.indexOf(event.target as HTMLElement);
  const goals: Partial<Record<string, number>> = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    ArrowUp: at - columns,
    ArrowDown: at + columns,
    Home: 0,
    End: tiles.length - 1,
  };
  const goal = goals[event.key];
  if (goal === undefined || event.altKey) return;
  event.preventDefault();
  tiles[goal]?.focus();
}

/** Tiny tiles come in thousands. With a block for each row, a change lays out and paints one row. */
function blocksOf<T>(items: T[], { detail, columns }: Fit) {
  if (detail !== 'tiny') return [items];
  const rows = Math.ceil(items.length / columns);
  return Array.from({ length: rows }, (_, row) => items.slice(row * columns, (row + 1) * columns));
}

/** A tiny tile does not clip its text, so it gets no more than about fits. */
function namesFor(names: string[], { detail, letters }: Fit) {
  const short = shortNames(names, letters);
  if (detail === 'tiny')
    for (const [name, text] of short) short.set(name, [...text].slice(0, letters + 1).join(''));
  return short;
}

export function Grid<T>(props: {
  sections: [heading: string, items: T[]][];
  large?: boolean;
  empty: string;
  /** Is in the page only while the tiles show all their detail. */
  whileFull?: ComponentChildren;
  nameOf: (item: T) => string;
  tile: (item: T, look: Look) => ComponentChildren;
}) {
  const { ref, width, height } = useSize<HTMLDivElement>();
  const unit = rem();
  const layout = fit(
    props.sections.map(([, items]) => items.length),
    {
      width: width / unit,
      height: height / unit,
      headings: props.sections.some(([heading]) => heading),
      large: !!props.large,
    },
  );
  const names = props.sections.flatMap(([, items]) => items.map(props.nameOf));
  const short = useMemo(
    () => namesFor([...new Set(names)], layout),
    [names.join('\n'), layout.letters, layout.detail],
  );
  const style = {
    '--columns': layout.columns,
    '--height': `${Math.floor(layout.height * unit)}px`,
    '--gap': `${Math.floor(layout.gap * unit)}px`,
    '--text': `${layout.text.toFixed(2)}rem`,
  };
  return (
    <div
      id="wall"
      ref={ref}
      data-detail={layout.detail}
      style={style}
      onKeyDown={(event) => moveFocus(event, layout.columns)}
    >
      {width > 0 && layout.detail === 'full' && props.whileFull}
      {!props.sections.length && <Quiet>{props.empty}</Quiet>}
      {width > 0 &&
        props.sections.map(([heading, items]) => (
          <section key={heading}>
            {heading && <h2>{heading}</h2>}
            {blocksOf(items, layout).map((block) => (
              <div class="tiles">
                {block.map((item) =>
                  props.tile(item, {
                    detail: layout.detail,
                    shortName: short.get(props.nameOf(item)),
                  }),
                )}
              </div>
            ))}
          </section>
        ))}
    </div>
  );
}
