// How cable tests are put into words.
import type { CableTest } from '../api/types';
import type { Tone } from './terms';

export const CABLE_RESULTS: Record<CableTest['result'], Tone> = {
  running: 'work',
  pass: 'good',
  fail: 'bad',
  inconclusive: 'warn',
};

export const PROOFS: Record<CableTest['proof'], string> = {
  vpid: 'The receiver must follow a change of the transmitter’s VPID, before and after the count',
  interruption:
    'The receiver must lose lock when the transmitter is reset, before and after the count',
};

/** Rounded up, so that it claims no more than was shown. */
export function ratioText(bound: number | null) {
  if (bound === null) return 'Not established';
  const unit = 10 ** (Math.floor(Math.log10(bound)) - 1);
  return `Below ${(Math.ceil(bound / unit) * unit).toExponential(1)}`;
}
