import { placeFileOf, windowTextsIn } from '../shared/saved-tabs';
import { UserDataFile } from './user-data-file';

/** The place changes with each click, and a write holds up the process that passes clicks on. */
const WRITE_DELAY_MS = 2000;

/** One window's part of the file. Its page writes and reads the text: see shared/saved-tabs.ts. */
export interface WindowPlace {
  text?: string;
}

/** Where the user was last, in each window. */
export class LastPlace {
  private readonly file = new UserDataFile('place.json');
  readonly windows = new Set<WindowPlace>(
    windowTextsIn(this.file.read()).map((text) => ({ text })),
  );
  private timer: NodeJS.Timeout | undefined;

  add(): WindowPlace {
    const place = {};
    this.windows.add(place);
    return place;
  }

  set(place: WindowPlace, text: string): void {
    place.text = text;
    this.writeSoon();
  }

  forget(place: WindowPlace): void {
    this.windows.delete(place);
    this.writeSoon();
  }

  flush(): void {
    if (this.timer === undefined) return;

    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      this.file.write(placeFileOf([...this.windows].flatMap(({ text }) => text ?? [])));
    } catch {
      // Forgetting the place must not keep the app from working, or from quitting.
    }
  }

  private writeSoon(): void {
    this.timer ??= setTimeout(() => this.flush(), WRITE_DELAY_MS);
  }
}
