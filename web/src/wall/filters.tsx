// The search and the choice of a group, which several views share.
import { entries } from '../state/channels';
import { route, setQuery } from '../state/route';
import { Select } from '../ui/parts';
import { distinct } from './arrange';

export function GroupChoice() {
  const groups = distinct(entries.value, (channel) => channel.groups);
  const wanted = route.value.query.group ?? '';
  const chosen = groups.find((name) => name.toLowerCase() === wanted.toLowerCase()) ?? wanted;
  if (chosen && !groups.includes(chosen)) groups.push(chosen);
  if (!groups.length) return null;
  return (
    <Select
      label="Group"
      value={chosen}
      choices={[['', 'All'], ...groups.map((name): [string, string] => [name, name])]}
      onPick={(group) => setQuery({ group })}
    />
  );
}

export const Filters = () => (
  <>
    <input
      id="search"
      type="search"
      aria-label="Search channels"
      placeholder="Search channels"
      value={route.value.query.q ?? ''}
      onInput={(event) => setQuery({ q: event.currentTarget.value }, 'search')}
    />
    <GroupChoice />
  </>
);
