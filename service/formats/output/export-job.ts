import type { ExportProgress, Reply } from '../../../shared/contract';
import type { LiveIndex } from '../../index/live-index';
import { Job } from '../../jobs/job';
import { type Chunks, checkWritable } from './write-file';

export interface Destination {
  /** What to call it when telling the user. */
  label: string;
  /** Absolute, for a file on this machine. */
  path?: string;
  write(chunks: Chunks, signal: AbortSignal): Promise<void>;
}

export interface ExportPlan {
  /** Nothing means that the user cancelled. */
  chooseDestination(): Promise<Destination | undefined>;
  /** The files that the result comes from, which it must not replace. */
  inputs: string[];
  chunks(onRows: (rows: number) => void, signal: AbortSignal): Promise<Chunks>;
}

/** Runs one export at a time: asks where to, waits for the totals, and streams it. */
export class ExportJob extends Job<ExportProgress> {
  /** The path of the last file that was written. */
  lastFile: string | undefined;

  constructor(private readonly index: LiveIndex) {
    super(index, { busyMessage: 'An export is already running.' });
  }

  export({ chooseDestination, inputs, chunks }: ExportPlan): Promise<Reply<'export'>> {
    return this.run(async (signal) => {
      try {
        const destination = await chooseDestination();
        if (!destination) return undefined;
        if (destination.path) await checkWritable(destination.path, inputs);

        // Partial totals are never written.
        this.show({ phase: 'measuring', rows: 0 });
        await this.index.whenMeasured(signal).catch(() => this.cancel());
        signal.throwIfAborted();

        const showRows = (rows: number): void => this.show({ phase: 'writing', rows });
        showRows(0);
        await destination.write(await chunks(showRows, signal), signal);
        this.lastFile = destination.path;
        return { destination: destination.label, rows: this.progress?.rows ?? 0 };
      } catch (error) {
        if (signal.aborted) return undefined;
        throw error;
      }
    });
  }
}
