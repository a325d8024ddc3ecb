// A date and time in the user's zone. The value is RFC 3339, or empty.
import { useEffect, useRef } from 'preact/hooks';
import { civil, fromCivil, iso, offsetIfNeeded } from '../words/time';

/** Longer than a browser waits for a field's next digit, which a change of address would lose. */
const TYPING_PAUSE_MS = 1200;

export function TimeInput(props: {
  label: string;
  value?: string;
  onPick: (time: string) => void;
}) {
  const time = Date.parse(props.value ?? '');
  const text = time ? civil(time).slice(0, 19) : '';
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>();
  // Never under the user's fingers.
  useEffect(() => {
    const field = input.current;
    if (field && timer.current === undefined && Date.parse(field.value) !== Date.parse(text))
      field.value = text;
  }, [text]);
  useEffect(() => () => clearTimeout(timer.current), []);

  function commit() {
    if (timer.current === undefined || !input.current) return;
    clearTimeout(timer.current);
    timer.current = undefined;
    const { value, validity } = input.current;
    if (validity.valid) props.onPick(value && iso(fromCivil(value, time)));
  }

  function wait() {
    clearTimeout(timer.current);
    timer.current = setTimeout(commit, TYPING_PAUSE_MS);
  }

  return (
    <label class="field">
      {props.label}
      <input
        ref={input}
        type="datetime-local"
        step={1}
        min="1970-01-02T00:00"
        max="9999-01-01T00:00"
        onInput={wait}
        onBlur={commit}
        onKeyDown={({ key }) =>
          key === 'Enter' ? commit() : timer.current !== undefined && wait()
        }
      />
      {time > 0 && offsetIfNeeded(time)}
    </label>
  );
}
