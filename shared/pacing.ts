/** Paces repeated work by its cost, so that it takes no more than a set share of the time. */
import { clock } from './clock';

export interface Pace {
  /** The part of the time that the work may take. With 0.1, a run of 10 ms waits 90 ms. */
  share: number;
  /** Bounds on the wait after a run, whatever it cost. */
  minWaitMs?: number;
  maxWaitMs?: number;
  /** So much work may be done beyond the share, after a quiet time, before any wait is due. */
  burstMs?: number;
}

/** Tracks when a piece of work may run again. */
export class Cooldown {
  private lastRun = { endedAt: Number.NEGATIVE_INFINITY, costMs: 0 };

  /** The pace may be replaced at any time. It then also applies to the wait under way. */
  constructor(public pace: Pace) {}

  get remainingMs(): number {
    const { share, minWaitMs = 0, maxWaitMs = Number.POSITIVE_INFINITY, burstMs = 0 } = this.pace;
    const { endedAt, costMs } = this.lastRun;
    const excessMs = costMs - burstMs;
    const waitMs = Math.min(Math.max(excessMs / share - excessMs, minWaitMs), maxWaitMs);
    return Math.max(endedAt + waitMs - clock.now(), 0);
  }

  /** Call when a run has ended. */
  start(costMs: number): void {
    const { share, burstMs = 0 } = this.pace;
    const now = clock.now();

    // What earlier runs used of the burst comes back at the rate of the share.
    const usedMs = Math.max(this.lastRun.costMs - (now - this.lastRun.endedAt) * share, 0);
    this.lastRun = { endedAt: now, costMs: costMs + Math.min(usedMs, burstMs) };
  }
}

/**
 * Runs a task after each request, as soon as its cooldown allows. Requests that come while it waits
 * or runs share one further run. The task must not throw.
 */
export class Throttle {
  private readonly cooldown: Cooldown;
  private cancelTimer: (() => void) | undefined;
  /** When the earliest open request wants its run. */
  private requestedFor = Number.POSITIVE_INFINITY;
  private isRunning = false;
  private isClosed = false;

  /**
   * A run costs the time that it takes, unless the task returns another cost in milliseconds. With
   * `turn`, a run that is due also waits for that.
   */
  constructor(
    private readonly task: () => unknown,
    pace: Pace,
    private readonly turn?: () => Promise<void>,
  ) {
    this.cooldown = new Cooldown(pace);
  }

  get remainingMs(): number {
    return this.cooldown.remainingMs;
  }

  /** A delay lets related requests gather. A later request with a shorter one overrides it. */
  request(delayMs = 0): void {
    const time = clock.now() + delayMs;
    if (time >= this.requestedFor) return;

    this.requestedFor = time;
    this.schedule();
  }

  setPace(pace: Pace): void {
    this.cooldown.pace = pace;
    this.schedule();
  }

  close(): void {
    this.isClosed = true;
    this.cancelTimer?.();
  }

  private schedule(): void {
    if (this.isClosed || this.isRunning || !Number.isFinite(this.requestedFor)) return;

    const waitMs = Math.max(this.requestedFor - clock.now(), this.cooldown.remainingMs);
    this.cancelTimer?.();
    this.cancelTimer = clock.after(waitMs, () => void this.run());
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    if (this.turn) await this.turn();
    if (this.isClosed) return;

    this.requestedFor = Number.POSITIVE_INFINITY;
    const started = clock.now();
    const costMs = await this.task();
    this.cooldown.start(typeof costMs === 'number' ? costMs : clock.now() - started);

    this.isRunning = false;
    this.schedule();
  }
}
