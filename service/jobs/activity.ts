/** Counts the requests and other queries that are under way, for work that must fall between them. */
export class Activity {
  private count = 0;
  private waiting: (() => void) | undefined;

  /** Returns what it is given. A result that is no promise is over already. */
  track<Result>(result: Result): Result {
    if (!(result instanceof Promise)) return result;

    const end = (): void => {
      this.count--;
      if (this.waiting) this.whenIdle(this.waiting);
    };
    this.count++;
    result.then(end, end);
    return result;
  }

  /** Runs the task now, or when the last query ends. It replaces a task that is still waiting. */
  whenIdle(task: () => void): void {
    this.waiting = this.count > 0 ? task : undefined;
    if (this.count === 0) task();
  }
}
