import { UserDataFile } from './user-data-file';

/** The place changes with each click, and a write holds up the process that passes clicks on. */
const WRITE_DELAY_MS = 2000;

/** Where the user was last. The page writes and reads the text: see shared/bookmarks.ts. */
export class LastPlace {
  private readonly file = new UserDataFile('place.json');
  private latest: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  read(): string | undefined {
    return this.latest ?? this.file.read();
  }

  set(text: string): void {
    this.latest = text;
    this.timer ??= setTimeout(() => this.flush(), WRITE_DELAY_MS);
  }

  flush(): void {
    if (this.timer === undefined || this.latest === undefined) return;

    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      this.file.write(this.latest);
    } catch {
      // Forgetting the place must not keep the app from working, or from quitting.
    }
  }
}
