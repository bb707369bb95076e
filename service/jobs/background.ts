/**
 * The one queue for work that nobody is waiting on row by row: searches, rankings, saving, comparing and
 * re-checks. Each piece takes a turn of a few milliseconds, and the event loop runs between any two. So
 * a request waits for one turn at most, however many pieces are under way.
 */
import { clock } from '../../shared/clock';
import { type Pace, Throttle } from '../../shared/pacing';

/** After a click has been answered, the window needs the processor to draw its rows. */
const DRAWING_MS = 40;
/** A click on a slow disk may take long, and a held key clicks without end. */
const MAX_HOLD_MS = 150;

export class BackgroundQueue {
  private readonly waiting: (() => void)[] = [];
  private isScheduled = false;
  private holds = 0;
  /** When the clicks that overlap with the present one began. */
  private heldSince = 0;

  /** Resolves when the caller may work for one slice. */
  turn(): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.schedule();
    });
  }

  /** For work that repeats: a throttle, each of whose runs begins with a turn. */
  throttle(task: () => unknown, pace: Pace): Throttle {
    return new Throttle(task, pace, () => this.turn());
  }

  /** For work on other threads: a turn to wait for, but only while a click is being served. */
  turnIfHeld(): Promise<void> | undefined {
    return this.holds > 0 ? this.turn() : undefined;
  }

  /** Gives no turns until a click has been answered and drawn. Returns the answer. */
  giveWayTo<Answer>(answer: Promise<Answer>): Promise<Answer> {
    let isOver = false;
    const release = (): void => {
      if (isOver) return;
      isOver = true;
      this.holds--;
      this.schedule();
    };
    const releaseAfterDrawing = (): unknown => clock.after(DRAWING_MS, release);

    if (this.holds++ === 0) this.heldSince = clock.now();
    clock.after(Math.max(this.heldSince + MAX_HOLD_MS - clock.now(), 0), release);
    answer.then(releaseAfterDrawing, release);
    return answer;
  }

  private schedule(): void {
    if (this.isScheduled || this.holds > 0 || this.waiting.length === 0) return;

    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      if (this.holds === 0) this.waiting.shift()?.();
      this.schedule();
    });
  }
}

/** All windows share one thread, and so one queue. */
export const background = new BackgroundQueue();
