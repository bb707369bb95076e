/** Waits for a promise, but no longer than this. Resolves to whether it has settled in time. */
export function settledWithin(promise: Promise<unknown>, timeoutMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (): void => resolve(true);
    promise.then(settle, settle);
    setTimeout(resolve, timeoutMs, false);
  });
}
