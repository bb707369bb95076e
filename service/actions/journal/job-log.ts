import type { FileHandle } from 'node:fs/promises';
import { fs } from '../../../native/engine/fs';
import { causeOfThrown, codeOf } from '../../../shared/errors';
import { lineOf, type Note } from './format';

/** Where a job's text goes. Without a `path` it is kept in memory only. */
export interface LogFile {
  path?: string;
  /** Frees a little space on the journal's disk. */
  makeRoom(): Promise<void>;
  /** Called once the job is over, with whether all of its text has reached the file. */
  onEnd(isWritten: boolean): Promise<void>;
}

/**
 * Writes the file of one job. It never throws: a disk that is too full for the journal is the very one
 * from which the user has to remove something. What cannot be written is tried again at the end.
 */
export class JobLog {
  /** Why some of the text has not been written. */
  problem: string | undefined;
  hasEnded = false;

  private unwritten: Buffer[];
  private handle: FileHandle | undefined;
  private lastWrite: Promise<void> = Promise.resolve();

  /** `text` is all that the job's file should hold. Its first `writtenLength` characters are there. */
  constructor(
    /** The job's. */
    readonly id: string,
    private readonly file: LogFile,
    public text: string,
    writtenLength = 0,
  ) {
    this.unwritten = [Buffer.from(text.slice(writtenLength))];
  }

  /** The note is written with the next `flush`. */
  note(note: Note): void {
    const line = lineOf(note);
    this.text += line;
    this.unwritten.push(Buffer.from(line));
  }

  /** Afterwards the notes outlast a kill. */
  async flush(): Promise<void> {
    if (!this.problem) await this.writeInTurn(false);
  }

  /** Afterwards they also outlast a power cut. This takes milliseconds. */
  sync(): Promise<void> {
    return this.writeInTurn(true);
  }

  async end(): Promise<void> {
    await this.close();
    this.hasEnded = true;
    await this.file.onEnd(this.problem === undefined);
  }

  /** Leaves the job unfinished. */
  async close(): Promise<void> {
    await this.sync();
    await this.handle?.close().catch(() => {});
    this.handle = undefined;
  }

  private writeInTurn(isDurable: boolean): Promise<void> {
    this.lastWrite = this.lastWrite.then(async () => {
      try {
        await this.write(isDurable).catch(async (error: unknown) => {
          if (codeOf(error) !== 'ENOSPC' && codeOf(error) !== 'EDQUOT') throw error;
          await this.file.makeRoom();
          await this.write(isDurable);
        });
        this.problem = undefined;
      } catch (error) {
        this.problem = causeOfThrown(error).message;
      }
    });
    return this.lastWrite;
  }

  private async write(isDurable: boolean): Promise<void> {
    if (this.file.path === undefined) return;
    this.handle ??= await fs.promises.open(this.file.path, 'a', 0o600);

    while (this.unwritten.length > 0) {
      const bytes = Buffer.concat(this.unwritten);
      this.unwritten = [bytes];
      const { bytesWritten } = await this.handle.write(bytes);
      if (bytesWritten < bytes.length) this.unwritten[0] = bytes.subarray(bytesWritten);
      else this.unwritten.shift();
    }
    if (isDurable) await this.handle.datasync();
  }
}
