import { copyFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';
import { codeOf } from '../shared/errors';

/**
 * A small text file in the user's data folder. It is written synchronously, so that a change made
 * just before quitting is not lost, and by renaming, so that it is never half written.
 */
export class UserDataFile {
  private readonly path: string;

  constructor(name: string) {
    this.path = join(app.getPath('userData'), name);
  }

  /** Nothing if there is no such file, and empty if it cannot be read. */
  read(): string | undefined {
    try {
      const bytes = readFileSync(this.path);
      // An editor on Windows may have saved it as UTF-16.
      const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
      return new TextDecoder(encoding).decode(bytes);
    } catch (error) {
      return codeOf(error) === 'ENOENT' ? undefined : '';
    }
  }

  write(text: string): void {
    const tempPath = `${this.path}.${process.pid}`;
    mkdirSync(dirname(this.path), { recursive: true });
    writeFileSync(tempPath, text, { mode: 0o600 });
    renameSync(tempPath, this.path);
  }

  /** Keeps a damaged file for the user to look at, since the next write will replace it. */
  backUpDamaged(): void {
    try {
      copyFileSync(this.path, `${this.path}.damaged`);
    } catch {
      // A file that cannot be read cannot be copied either.
    }
  }
}
