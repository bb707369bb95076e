import { app, type BrowserWindow, dialog } from 'electron';

/** A job that has not stopped by then is cut short. The journal tells of that at the next start. */
const STOP_TIMEOUT_MS = 10_000;
const [KEEP_WORKING, STOP] = [0, 1];

/** Asks before the window closes, or the app quits, while a job is under way. */
export class CloseGuard {
  /** Aborted when the job ends. */
  private job: AbortController | undefined;
  private isAsking = false;
  private isQuitting = false;

  constructor(private readonly stopJob: () => void) {
    app.on('before-quit', () => {
      this.isQuitting = true;
    });
  }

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

    const { isQuitting } = this;
    this.isAsking = this.isQuitting = false;
    if (ended.aborted && isQuitting) app.quit();
    else if (ended.aborted && !window.isDestroyed()) window.close();
  }

  private async stop(ended: AbortSignal): Promise<void> {
    this.stopJob();
    const timer = setTimeout(() => this.setBusy(false), STOP_TIMEOUT_MS);
    await new Promise((resolve) => ended.addEventListener('abort', resolve));
    clearTimeout(timer);
  }
}
