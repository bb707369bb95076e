/**
 * How much work to keep queued for the threads. A change of priority takes this long to have
 * effect.
 */
const WORK_AHEAD_MS = 150;
const SAMPLE_MS = 50;
const MIN_SIZE = 96;
const MAX_SIZE = 8192;

/**
 * How many read requests to submit in advance. A fast disk needs thousands, or its threads go idle
 * whenever the JavaScript thread is busy. On a slow disk, so many would keep an opened folder
 * waiting for seconds.
 */
export class Backlog {
  size = 256;

  private answered = 0;
  private sampleStart = performance.now();

  recordResults(count: number, now: number = performance.now()): void {
    this.answered += count;
    const elapsed = now - this.sampleStart;
    if (elapsed < SAMPLE_MS) return;

    // One huge folder makes a fast disk look slow for a moment, so the size falls by at most half.
    const enough = Math.round((this.answered * WORK_AHEAD_MS) / elapsed);
    this.size = Math.min(Math.max(enough, this.size >> 1, MIN_SIZE), MAX_SIZE);
    this.answered = 0;
    this.sampleStart = now;
  }
}
