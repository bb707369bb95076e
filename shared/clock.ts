/** The time that paced work goes by. Tests replace these two functions, to skip the waits. */
export const clock = {
  /** In milliseconds, from an arbitrary start. */
  now: (): number => performance.now(),

  /** Runs a task after a delay. Returns a function that cancels it. */
  after(delayMs: number, task: () => void): () => void {
    const timer = setTimeout(task, delayMs);
    return () => clearTimeout(timer);
  },
};

export function delay(ms: number): Promise<void> {
  return new Promise((resolve) => clock.after(ms, resolve));
}
