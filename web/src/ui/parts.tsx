// The small parts that every view is made of.
import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { nameOf } from '../state/channels';
import { href } from '../state/route';
import type { Tone } from '../words/terms';
import { dateAndTime, withZonedTimes } from '../words/time';
import { type Fetched, useAction } from './hooks';

interface Children {
  children?: ComponentChildren;
}

/** Words with their tone's shape before them. */
export const Status = ({ tone, children }: { tone: Tone } & Children) => (
  <span class="status" data-tone={tone}>
    {children}
  </span>
);

export function Card(props: { title: string; id?: string; tools?: ComponentChildren } & Children) {
  const heading = useId();
  return (
    <section class="card" id={props.id} aria-labelledby={heading}>
      <header>
        <h2 id={heading}>{props.title}</h2>
        {props.tools}
      </header>
      {props.children}
    </section>
  );
}

export const Problem = ({ children }: Children) =>
  children ? (
    <p class="problem" role="alert">
      {typeof children === 'string' ? withZonedTimes(children) : children}
    </p>
  ) : null;

export const Quiet = ({ children }: Children) => <p class="quiet">{children}</p>;

export function Loaded<T>(props: { from: Fetched<T>; children: (data: T) => ComponentChildren }) {
  const { data, error, reload } = props.from;
  if (error)
    return (
      <Problem>
        {withZonedTimes(error)}{' '}
        <button type="button" onClick={reload}>
          Try again
        </button>
      </Problem>
    );
  return data ? <>{props.children(data)}</> : <Quiet>Loading…</Quiet>;
}

/** A row whose value is false or undefined is left out. */
export const Facts = ({ rows }: { rows: [string, ComponentChildren][] }) => (
  <dl class="facts">
    {rows.map(
      ([name, value]) =>
        value !== false &&
        value !== undefined && (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value ?? '–'}</dd>
          </div>
        ),
    )}
  </dl>
);

/** A heading that starts with # is of a column of figures. */
export const Table = (props: { label: string; head: string[]; rows: ComponentChildren[][] }) => {
  const kind = (column: number) => (props.head[column]?.startsWith('#') ? 'figure' : undefined);
  return (
    <div class="scrolls" role="group" aria-label={props.label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {props.head.map((name, column) => (
              <th class={kind(column)}>{name.replace('#', '')}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {props.rows.map((cells) => (
            <tr>
              {cells.map((cell, column) => (
                <td class={kind(column)}>{cell ?? '–'}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
};

export function Select(props: {
  label: string;
  value: string | undefined;
  choices: [value: string, label: string][];
  onPick: (value: string) => void;
}) {
  const id = useId();
  return (
    <span class="field">
      <label for={id}>{props.label}</label>
      <select
        id={id}
        value={props.value ?? ''}
        onChange={(event) => props.onPick(event.currentTarget.value)}
      >
        {props.choices.map(([value, label]) => (
          <option value={value}>{label}</option>
        ))}
      </select>
    </span>
  );
}

/** The second click of a double click would hit whatever the first has put under the pointer. */
const isEcho = (event: MouseEvent) => event.detail > 1;
const ignoreHeldKey = (event: KeyboardEvent) =>
  event.repeat && event.key === 'Enter' && event.preventDefault();

export function ActionButton({ work, children }: { work: () => Promise<unknown> } & Children) {
  const { run, busy, error } = useAction();
  return (
    <>
      <button
        type="button"
        aria-busy={busy}
        onKeyDown={ignoreHeldKey}
        onClick={(event) => busy || isEcho(event) || run(work)}
      >
        {children}
      </button>
      <Problem>{error}</Problem>
    </>
  );
}

export const fieldText = (fields: FormData, name: string) => String(fields.get(name) ?? '').trim();

/** Its fields are emptied when `work` succeeds, unless it is to `keep` them. */
export function Form(
  props: {
    submit: string;
    keep?: boolean;
    work: (fields: FormData) => Promise<unknown>;
  } & Children,
) {
  const { run, busy, error } = useAction();
  return (
    <form
      class="row"
      onKeyDown={ignoreHeldKey}
      onSubmit={(event) => {
        const form = event.currentTarget;
        event.preventDefault();
        if (!busy)
          void run(() => props.work(new FormData(form)).then(() => props.keep || form.reset()));
      }}
    >
      {props.children}
      <button
        class="primary"
        aria-busy={busy}
        onClick={(event) => isEcho(event) && event.preventDefault()}
      >
        {props.submit}
      </button>
      <Problem>{error}</Problem>
    </form>
  );
}

export const When = ({ time }: { time: string }) => (
  <time dateTime={time}>{dateAndTime(time)}</time>
);

export const ChannelLink = ({ id }: { id: string }) => (
  <a class="who" href={href(['channel', id])}>
    {nameOf(id)}
  </a>
);
