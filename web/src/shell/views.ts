// The views. Those with a `label` are in the menu, where the keys 1, 2 and so on reach them.
import type { FunctionComponent } from 'preact';
import { Alarms } from '../alarms/alarms';
import { IncidentView } from '../alarms/incident';
import { ChannelView } from '../channel/channel';
import { Cables } from '../control/cables';
import { Certificate } from '../control/certificate';
import { Presets } from '../control/presets';
import { Events } from '../history/events';
import { PastWall } from '../history/past-wall';
import { Report } from '../history/report';
import { TimelineView } from '../history/timeline';
import { Plant } from '../plant/plant';
import { Reference } from '../reference/reference';
import { Wall } from '../wall/wall';
import { Sites } from './sites';

export const VIEWS: { name: string; label?: string; View: FunctionComponent }[] = [
  { name: 'wall', label: 'Wall', View: Wall },
  { name: 'timeline', label: 'Timeline', View: TimelineView },
  { name: 'alarms', label: 'Alarms', View: Alarms },
  { name: 'events', label: 'Events', View: Events },
  { name: 'report', label: 'Report', View: Report },
  { name: 'plant', label: 'Plant', View: Plant },
  { name: 'presets', label: 'Presets', View: Presets },
  { name: 'cables', label: 'Cables', View: Cables },
  { name: 'api', label: 'API', View: Reference },
  { name: 'certificate', View: Certificate },
  { name: 'sites', View: Sites },
  { name: 'channel', View: ChannelView },
  { name: 'incident', View: IncidentView },
  { name: 'past', View: PastWall },
];

export const MENU = VIEWS.filter(({ label }) => label);
