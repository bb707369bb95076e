/** The most of the service's time that one throttled task may take: a tenth. */
const REST_FACTOR = 9;

/** Runs a task soon after each request, but no more often than an interval and its cost allow. */
export class Throttle {
  private timer: NodeJS.Timeout | undefined;
  private restUntil = 0;
  private closed = false;

  constructor(
    private readonly intervalMs: number,
    private readonly task: () => void,
  ) {}

  request(): void {
    if (this.closed) return;
    this.timer ??= setTimeout(() => this.runNow(), Math.max(this.restUntil - performance.now(), 0));
  }

  runNow(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.closed) return;

    const started = performance.now();
    this.task();
    const ended = performance.now();
    this.restUntil = ended + Math.max(this.intervalMs, (ended - started) * REST_FACTOR);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }
}
