/** Runs work after the next frame has been painted, so that it cannot delay that frame. */
export function afterPaint(work: () => void): void {
  requestAnimationFrame(() => setTimeout(work));
}
