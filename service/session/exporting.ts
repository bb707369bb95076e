import { once } from 'node:events';
import type { Reply } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { rootName } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import { csvChunks, entryTable, type Table } from '../export/csv';
import type { Chunks } from '../export/write-file';
import { folderAndBelow } from '../query/traverse';
import { rowsOf } from '../view/row-list';
import type { Browsing } from './browsing';
import type { SessionHost } from './host';
import type { Workspace } from './workspace';

/** Runs one export at a time: asks where to, waits for the totals, and streams it. */
export class Exporting {
  private running: AbortController | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly browsing: Browsing,
    private readonly host: SessionHost,
  ) {
    workspace.signal.addEventListener('abort', () => this.cancel());
  }

  async run(request: Request<'export'>): Promise<Reply<'export'>> {
    if (this.running) throw new DirscopeError('EBUSY', 'An export is already running.');

    const { workspace } = this;
    this.running = new AbortController();
    const { signal } = this.running;

    try {
      const destination = await this.host.chooseDestination(this.suggestedName(request));
      if (!destination) return undefined;

      const progress = { phase: 'measuring' as 'measuring' | 'writing', rows: 0 };
      workspace.exportProgress = progress;
      await this.waitForTotals(signal);

      progress.phase = 'writing';
      const chunks = this.chunksFor(request, (rows) => {
        progress.rows = rows;
        workspace.announce();
      });
      await destination.write(chunks, signal);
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

  cancel(): void {
    this.running?.abort();
  }

  private async waitForTotals(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { scan } = this.workspace.source;
    if (!scan) return;

    scan.start();
    await Promise.race([scan.rested(), once(signal, 'abort')]);

    // Pressing Stop meanwhile cancels the export too: partial totals are never written.
    if (scan.isStopped) this.cancel();
    signal.throwIfAborted();
  }

  private chunksFor(request: Request<'export'>, onRows: (rows: number) => void): Chunks {
    return csvChunks(this.tableFor(request), { separator: request.separator, onRows });
  }

  private tableFor({ subject, view }: Request<'export'>): Table {
    const { tree } = this.workspace;
    switch (subject.kind) {
      case 'shown':
        return entryTable(tree.rootPath, rowsOf(this.browsing.listFor(view, false)));
      case 'folder':
        return entryTable(
          tree.rootPath,
          folderAndBelow(tree, this.workspace.folderFor(subject.path), subject),
        );
    }
  }

  private suggestedName({ subject, view }: Request<'export'>): string {
    const path = subject.kind === 'folder' ? subject.path : view.root;
    const name = rootName(path || this.workspace.tree.rootPath);
    const safeName = name.replace(/[^\p{L}\p{N}_ ]+/gu, '-').replace(/^[- ]+|[- ]+$/g, '');
    return `${safeName.slice(0, 60) || 'root'}.csv`;
  }
}
