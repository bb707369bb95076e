import { app, type BrowserWindow, dialog } from 'electron';

/** A job that has not stopped by then is cut short. The journal tells of that at the next start. */
const STOP_TIMEOUT_MS = 10_000;
const [KEEP_WORKING, STOP] = [0, 1];

let isQuitting = false;
app.on('before-quit', () => {
  isQuitting = true;
});

/** True from the user's Quit on, unless a window then stays open for its job. */
export function isAppQuitting(): boolean {
  return isQuitting;
}

/** Asks before a window closes, or the app quits, while that window has a job under way. */
export class CloseGuard {
  /** Aborted when the job ends. */
  private job: AbortController | undefined;
  private isAsking = false;

  constructor(private readonly stopJob: () => void) {}

  setBusy(isBusy: boolean): void {
    if (!isBusy) this.job?.abort();
    this.job = isBusy ? (this.job ?? new AbortController()) : undefined;
  }

  guard(window: BrowserWindow): void {
    window.on('close', (event) => {
      if (!this.job) return;
      event.preventDefault();
      if (!this.isAsking) void this.closeIfAgreed(window, this.job.signal);
    });
  }

  private async closeIfAgreed(window: BrowserWindow, ended: AbortSignal): Promise<void> {
    this.isAsking = true;
    const { response } = await dialog.showMessageBox(window, {
      type: 'question',
      message: 'Dirscope is still working on your files.',
      detail: 'If you stop now, what is done stays done, and the rest stays as it is.',
      buttons: ['Keep Working', 'Stop and Close'],
      defaultId: KEEP_WORKING,
      cancelId: KEEP_WORKING,
      // The question goes away, and the window closes, if the job ends meanwhile.
      signal: ended,
    });
    if (response === STOP && !ended.aborted) await this.stop(ended);

    const wasQuitting = isQuitting;
    this.isAsking = isQuitting = false;
    if (ended.aborted && wasQuitting) app.quit();
    else if (ended.aborted && !window.isDestroyed()) window.close();
  }

  private async stop(ended: AbortSignal): Promise<void> {
    this.stopJob();
    const timer = setTimeout(() => this.setBusy(false), STOP_TIMEOUT_MS);
    await new Promise((resolve) => ended.addEventListener('abort', resolve));
    clearTimeout(timer);
  }
}
