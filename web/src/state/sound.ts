// Sounds while an alarm that matters waits for somebody, or a daemon is no longer live.
import { computed, signal } from '@preact/signals';
import { unacknowledged } from './alarms';
import { notLive } from './live';
import { sound } from './preferences';

const EVERY_MS = 3000;

/** A browser plays nothing until the user has touched the page. */
export const soundIsBlocked = signal(false);
let audio: AudioContext | undefined;

const due = computed(
  () =>
    notLive.value.some((daemon) => daemon.lastLive.value) ||
    unacknowledged.value.some(
      (alarm) => alarm.severity === 'critical' && !alarm.cleared_at && !alarm.silenced,
    ),
);

function wake() {
  if (sound.value === 'off') return undefined;
  const context = (audio ??= new AudioContext());
  context.onstatechange = () => (soundIsBlocked.value = context.state !== 'running');
  soundIsBlocked.value = context.state !== 'running';
  void context.resume();
  return context;
}

function chime(context: AudioContext) {
  [880, 660].forEach((frequency, i) => {
    const start = context.currentTime + i * 0.25;
    const tone = new OscillatorNode(context, { frequency, type: 'triangle' });
    const level = new GainNode(context);
    level.gain.setValueAtTime(0.4, start).exponentialRampToValueAtTime(0.001, start + 0.4);
    tone.connect(level).connect(context.destination);
    tone.start(start);
    tone.stop(start + 0.4);
  });
}

export function watchForAlarms() {
  for (const gesture of ['click', 'keyup']) addEventListener(gesture, wake);
  setInterval(() => {
    const context = wake();
    if (context?.state === 'running' && due.value) chime(context);
  }, EVERY_MS);
}
