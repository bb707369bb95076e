import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf } from '../../shared/errors';
import { parseSettings, type Settings, serializeSettings, someOf } from '../../shared/settings';
import { warn } from '../output';

/**
 * Some of a server's settings, in a file that other servers may change too. It is read and written
 * synchronously, so that no other tab's change comes between the two. It never fails: what cannot
 * be written is kept in memory.
 */
export class SettingsFile {
  private unsaved: Partial<Settings> | undefined;
  /** A file that could not be read is not replaced, since it may hold someone's settings. */
  private readFailure: unknown;
  private isDamaged = false;

  constructor(
    /** Absent for a user who has no data folder. */
    private readonly path: string | undefined,
    readonly names: readonly (keyof Settings)[],
    private readonly options: { isReadOnly: boolean; onFailure(error: unknown): void },
  ) {}

  read(): Partial<Settings> {
    if (this.unsaved) return this.unsaved;

    const { settings, isDamaged } = parseSettings(this.readText());
    if (isDamaged && !this.isDamaged) warn(`${this.path} is damaged, so defaults fill its gaps.`);
    this.isDamaged = isDamaged;
    return someOf(settings, this.names);
  }

  write(settings: Partial<Settings>): void {
    this.unsaved = someOf(settings, this.names);
    if (this.path === undefined || this.options.isReadOnly) return;

    try {
      if (this.readFailure) throw this.readFailure;
      this.replace(this.path, serializeSettings(this.unsaved));
      this.unsaved = undefined;
    } catch (error) {
      this.options.onFailure(error);
    }
  }

  private readText(): string | undefined {
    this.readFailure = undefined;
    try {
      return this.path && readFileSync(this.path, 'utf8');
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') this.readFailure = error;
      return undefined;
    }
  }

  private replace(path: string, text: string): void {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    if (this.isDamaged) copyFileSync(path, `${path}.damaged`);
    this.isDamaged = false;

    const tempPath = `${path}.${process.pid}`;
    try {
      writeFileSync(tempPath, text, { mode: 0o600 });
      renameSync(tempPath, path);
    } finally {
      rmSync(tempPath, { force: true });
    }
  }
}
