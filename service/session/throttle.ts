/** The most of the service's time that one throttled task may take: a tenth. */
const REST_FACTOR = 9;

/** Runs a task soon after each request, but no more often than an interval and its cost allow. */
export class Throttle {
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Number.POSITIVE_INFINITY;
  private ranAt = Number.NEGATIVE_INFINITY;
  private restMs = 0;
  private closed = false;

  constructor(private readonly task: () => void) {}

  /** Of the requests that wait, the one with the shortest interval decides. */
  request(intervalMs: number): void {
    const dueAt = this.ranAt + Math.max(intervalMs, this.restMs);
    if (this.closed || dueAt >= this.dueAt) return;

    this.dueAt = dueAt;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.run(), Math.max(dueAt - performance.now(), 0));
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private run(): void {
    this.dueAt = Number.POSITIVE_INFINITY;
    const started = performance.now();
    this.task();
    this.ranAt = performance.now();
    this.restMs = (this.ranAt - started) * REST_FACTOR;
  }
}
