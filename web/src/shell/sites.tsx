// The daemons of a facility: how each is, signing in to each, and choosing one for a view.
import { type Daemon, daemonInView, daemons, hasPeers } from '../api/daemon';
import { may, signIn } from '../state/live';
import { setQuery } from '../state/route';
import { Card, Quiet, Select, Status } from '../ui/parts';
import { tallyOf } from '../wall/face';
import { troubleOf } from './banners';
import { TokenForm } from './sign-in';
import { summaryOf } from './summary';

/** What belongs to the site that was chosen before is dropped. */
export const SiteChoice = () =>
  hasPeers.value ? (
    <Select
      label="Site"
      value={daemonInView.value.id}
      choices={daemons.value.map(({ id, name }) => [id, name.value])}
      onPick={(site) => setQuery({ site, channel: null, cursor: null, after: null })}
    />
  ) : null;

function Condition({ daemon }: { daemon: Daemon }) {
  const tally = tallyOf(daemon).value;
  return daemon.stale.value ? (
    <Status tone="idle">Not live: {daemon.stale.value.cause}</Status>
  ) : (
    <Status tone={tally.faults ? 'bad' : 'good'}>{summaryOf(tally)}</Status>
  );
}

function Site({ daemon }: { daemon: Daemon }) {
  const caller = daemon.session.value;
  const trouble = troubleOf(daemon);
  return (
    <Card title={daemon.name.value} id={`site-${daemon.name.value}`}>
      <p class="row">
        <Condition daemon={daemon} />
        <a class="last" href={daemon.base.href}>
          {daemon.base.href}
        </a>
      </p>
      {trouble && <Status tone="warn">{trouble}</Status>}
      {caller && daemon.token() ? (
        <p class="row">
          <button type="button" onClick={() => signIn(daemon, '')}>
            Sign out {caller.name} ({caller.role})
          </button>
        </p>
      ) : (
        !may('control', daemon) && <TokenForm daemon={daemon} />
      )}
    </Card>
  );
}

export const Sites = () => (
  <div class="page narrow">
    <h1>Sites</h1>
    <Quiet>Each daemon has tokens of its own. A token is sent only to the address beside it.</Quiet>
    {daemons.value.map((daemon) => (
      <Site key={daemon.id} daemon={daemon} />
    ))}
  </div>
);
