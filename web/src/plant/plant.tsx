// When a missing signal matters: pairs, schedules and planned downtime.
import { Downtimes } from './downtimes';
import { Pairs } from './pairs';
import { Schedules } from './schedules';

export const Plant = () => (
  <div class="page">
    <h1 class="unseen">Plant</h1>
    <div class="columns">
      <div class="stack">
        <Pairs />
        <Schedules />
      </div>
      <div class="stack">
        <Downtimes />
      </div>
    </div>
  </div>
);
