/** Runs work once the next frame is out, so that it cannot hold that frame up. */
export function afterPaint(work: () => void): void {
  requestAnimationFrame(() => setTimeout(work));
}
