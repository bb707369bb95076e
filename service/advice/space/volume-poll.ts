import { Throttle } from '../../../shared/pacing';
import type { VolumeSpace } from '../../../shared/space';

const PACE = { share: 0.01, minWaitMs: 1000, maxWaitMs: 10_000 };
/** The volume also changes outside the root, where nothing is watched. */
const INTERVAL_MS = 10_000;
/** A smaller change would not show in the status bar, so it does not wake the window. */
const MIN_CHANGE = 0.0005;

function differs(before: VolumeSpace | undefined, now: VolumeSpace | undefined): boolean {
  if (!before || !now) return before !== now;
  return (['used', 'free'] as const).some(
    (name) => Math.abs(now[name] - before[name]) > now[name] * MIN_CHANGE,
  );
}

/** Keeps the used and free space of a folder's volume current. */
export class VolumePoll {
  /** Absent until it is known, and on a file system without a size. */
  latest: VolumeSpace | undefined;

  private readonly throttle = new Throttle(() => this.update(), PACE);

  constructor(
    private readonly measure: () => Promise<VolumeSpace>,
    private readonly onChange: () => void,
  ) {
    this.request();
  }

  /** Call when the volume has probably changed. */
  request(): void {
    this.throttle.request();
  }

  close(): void {
    this.throttle.close();
  }

  private async update(): Promise<void> {
    const measured = await this.measure().catch(() => undefined);
    const volume = measured?.capacity ? measured : undefined;
    this.throttle.request(INTERVAL_MS);
    if (!differs(this.latest, volume)) return;

    this.latest = volume;
    this.onChange();
  }
}
