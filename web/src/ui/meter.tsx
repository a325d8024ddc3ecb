// Audio levels as bars, from -60 dBFS to full scale.
import type { AudioChannel } from '../api/types';

const FLOOR_DBFS = -60;
/** The permitted maximum of EBU R68, and the last decibel before clipping. */
const [LOUD_DBFS, OVER_DBFS] = [-9, -1];

export const SCALE_DBFS = [FLOOR_DBFS, -40, -18, LOUD_DBFS, 0];

export const percentOf = (dbfs: number | null) =>
  `${Math.round(Math.max(0, 1 - (dbfs ?? FLOOR_DBFS) / FLOOR_DBFS) * 100)}%`;

const rangeOf = (peak: number | null) =>
  peak === null || peak <= LOUD_DBFS ? undefined : peak > OVER_DBFS ? 'over' : 'loud';

/** The peak, with the RMS level inside it. Its figures are for the caller to give in words. */
export const Meter = ({ channel: { peak_dbfs, rms_dbfs } }: { channel: AudioChannel }) => (
  <span class="meter" data-range={rangeOf(peak_dbfs)} aria-hidden="true">
    <i style={{ '--level': percentOf(peak_dbfs) }} />
    <i style={{ '--level': percentOf(rms_dbfs ?? peak_dbfs) }} />
  </span>
);
