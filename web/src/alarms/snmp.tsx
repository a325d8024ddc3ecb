// Whether a management system can poll this daemon. Shown only where an agent is configured.
import type { SnmpAgent } from '../api/types';
import { useGet } from '../ui/hooks';
import { Card, Status, When } from '../ui/parts';
import { sentence, several } from '../words/terms';

export function Snmp() {
  const agent = useGet<SnmpAgent>('snmp', { every: 5000 }).data?.agent;
  if (!agent) return null;
  return (
    <Card title="SNMP agent" id="snmp">
      <div class="row">
        <Status tone={agent.connected ? 'good' : 'bad'}>
          {agent.connected ? 'Connected' : 'Not connected'}
        </Status>
        <b>{agent.agentx}</b>
      </div>
      {agent.error && <p>{sentence(agent.error)}</p>}
      <p class="quiet">
        Since <When time={agent.since} /> · {several(agent.requests, 'request')} answered
      </p>
    </Card>
  );
}
