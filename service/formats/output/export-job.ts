import { once } from 'node:events';
import type { Reply } from '../../../shared/contract';
import { DirscopeError } from '../../../shared/errors';
import type { Request } from '../../../shared/requests';
import { checkWritable } from './write-file';
import { chunksFor, suggestedName, type Views } from '../../session/export-subjects';
import type { SessionHost } from '../../session/host';

/** Runs one export at a time: asks where to, waits for the totals, and streams it. */
export class ExportJob {
  private running: AbortController | undefined;
  /** On the desktop, a destination's label is its path. */
  private lastFile: string | undefined;

  constructor(
    private readonly views: Views,
    private readonly host: SessionHost,
  ) {
    views.workspace.signal.addEventListener('abort', () => this.cancel());
  }

  async run(request: Request<'export'>): Promise<Reply<'export'>> {
    if (this.running) throw new DirscopeError('EBUSY', 'An export is already running.');

    const { workspace } = this.views;
    this.running = new AbortController();
    const { signal } = this.running;

    try {
      const destination = await this.host.chooseDestination(
        suggestedName(workspace.tree.rootPath, request),
      );
      if (!destination) return undefined;
      const inputs = [workspace.source.location, workspace.baseline?.info.location];
      if (destination.path)
        await checkWritable(
          destination.path,
          inputs.flatMap((one) => one ?? []),
        );

      const progress = { phase: 'measuring' as 'measuring' | 'writing', rows: 0 };
      workspace.exportProgress = progress;
      await this.waitForTotals(signal);

      progress.phase = 'writing';
      const chunks = await chunksFor(this.views, request, (rows) => {
        progress.rows = rows;
        workspace.announce();
      });
      await destination.write(chunks, signal);
      this.lastFile = destination.label;
      return { destination: destination.label, rows: progress.rows };
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    } finally {
      this.running = undefined;
      workspace.exportProgress = undefined;
      workspace.announce();
    }
  }

  async reveal(): Promise<void> {
    if (this.lastFile) await this.host.fileActions?.reveal(this.lastFile);
  }

  cancel(): void {
    this.running?.abort();
  }

  private async waitForTotals(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { scan } = this.views.workspace.source;
    if (!scan) return;

    scan.start();
    await Promise.race([scan.whenIdle(), once(signal, 'abort')]);

    // Pressing Stop meanwhile cancels the export too: partial totals are never written.
    if (scan.isStopped) this.cancel();
    signal.throwIfAborted();
  }
}
