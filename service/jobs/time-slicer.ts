import { clock } from '../../shared/clock';
import { background } from './background';

/** How long a query may block the event loop, and so delay the answer to a click. */
const SLICE_MS = 4;

/** Runs a long loop in turns of the background queue: `if (slicer.shouldPause(n)) await slicer.pause()`. */
export class TimeSlicer {
  private work = 0;
  private sliceStart = clock.now();

  constructor(private readonly signal?: AbortSignal) {}

  /** Takes the number of entries handled since the last call. */
  shouldPause(entries: number): boolean {
    this.work += entries + 1;
    if (this.work < 2000) return false;
    this.work = 0;
    return clock.now() - this.sliceStart >= SLICE_MS;
  }

  async pause(): Promise<void> {
    await background.turn();
    this.signal?.throwIfAborted();
    this.sliceStart = clock.now();
  }
}
