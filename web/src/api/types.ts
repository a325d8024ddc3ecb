// The API's objects. `./dev lint` generates "openapi" from api/openapi.json.
import type { components, operations } from 'openapi';

type Schemas = components['schemas'];
type Answer<Id extends keyof operations> = operations[Id]['responses'] extends {
  200: { content: { 'application/json': infer Body } };
}
  ? Body
  : never;

export type Alarm = Schemas['Alarm'];
export type Audio = NonNullable<Schemas['Audio']>;
export type AudioChannel = Audio['channels'][number];
export type Availability = Answer<'getAvailability'>;
export type CablePlan = Schemas['CablePlan'];
export type CableTest = Schemas['CableTest'];
export type DayReport = Answer<'getDayReport'>;
export type GroupReport = Answer<'getGroupReport'>;
export type OutageReport = Answer<'getOutageReport'>;
export type PairReport = Answer<'getPairReport'>;
export type Capabilities = Schemas['Capabilities'];
export type Capability = Capabilities['commands'][number];
export type Channel = Schemas['Channel'];
export type ChannelEvent = Schemas['Event'];
export type Command = Schemas['Command'];
export type CommandType = Schemas['CommandType'];
export type DryRun = Schemas['DryRun'];
export type FaultType = Schemas['FaultType'];
export type Health = Schemas['Health'];
export type History = Schemas['History'];
export type Incident = Schemas['Incident'];
export type IncidentExport = Schemas['IncidentExport'];
export type Level = Schemas['Level'];
export type Link = Schemas['Link'];
export type Measurements = Schemas['Measurements'];
export type MultiLink = Schemas['MultiLink'];
export type Note = Schemas['Note'];
export type Notifier = Schemas['Notifier'];
export type Downtime = Schemas['Downtime'];
export type Pair = Schemas['Pair'];
export type Schedule = Schemas['Schedule'];
export type ScheduleWindows = Answer<'listScheduleWindows'>;
export type Parameter = Capability['parameters'][number];
export type PastChannel = Schemas['PastChannel'];
export type PastState = Schemas['Interval']['state'];
export type Peer = Answer<'listPeers'>['peers'][number];
export type Preset = Schemas['Preset'];
export type PresetChange = Schemas['PresetChange'];
export type PresetPlan = Schemas['PresetPlan'];
export type PresetRun = Schemas['PresetRun'];
export type Session = Answer<'getSession'>;
export type Settings = Schemas['Settings'];
export type Silence = Schemas['Silence'];
export type Signals = Schemas['Signals'];
export type SnmpAgent = Answer<'getSnmpAgent'>;
export type Timeline = Schemas['Timeline'];
export type EventPage = Answer<'listEvents'>;
export type EventTypes = Answer<'listEventTypes'>;
export type Verdict = Schemas['Verdict'];
