import { DirscopeError } from '../../shared/errors';

/** What a job runs for. The job is cancelled when that closes. */
export interface JobOwner {
  readonly signal: AbortSignal;
  /** Tells the window, soon, that something has changed. */
  announce(): void;
}

/** Long work that the user has asked for: one run at a time, with its progress, and a way to cancel it. */
export class Job<Progress = never> {
  /** Set only while a run is under way. */
  progress: Progress | undefined;

  private running: AbortController | undefined;
  private lastRun: Promise<unknown> = Promise.resolve();

  /**
   * By default, a new run cancels the one under way and starts at once. An `exclusive` job refuses it
   * with that message instead, and a run that follows a cancelled one waits until that has wound down.
   */
  constructor(
    private readonly owner: JobOwner,
    private readonly exclusive?: { busyMessage: string },
  ) {
    owner.signal.addEventListener('abort', () => this.cancel());
  }

  get isBusy(): boolean {
    return this.running !== undefined && !this.running.signal.aborted;
  }

  async run<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.exclusive && this.isBusy) throw new DirscopeError('EBUSY', this.exclusive.busyMessage);

    this.abort();
    const controller = new AbortController();
    this.running = controller;
    const { signal } = controller;

    const result = this.exclusive ? this.lastRun.then(() => work(signal)) : work(signal);
    this.lastRun = result.catch(() => {});
    try {
      return await result;
    } catch (error) {
      // Stop whatever else the run has started.
      controller.abort(error);
      throw error;
    } finally {
      if (this.running === controller) {
        this.running = undefined;
        if (this.progress) this.show(undefined);
      }
    }
  }

  show(progress: Progress | undefined): void {
    this.progress = progress;
    this.owner.announce();
  }

  /** For the user's Cancel. A job may extend it, to withdraw what an earlier run has left too. */
  cancel(): void {
    this.abort();
  }

  private abort(): void {
    this.running?.abort(new DirscopeError('ECANCELED', 'It was cancelled.'));
  }
}
