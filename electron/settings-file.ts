import {
  mergeChange,
  parseSettings,
  type Settings,
  type SettingsChange,
  serializeSettings,
  soundSettings,
} from '../shared/settings';
import { UserDataFile } from './user-data-file';

/** The settings of all windows. Each sends only what it has changed, so none overwrites another's change. */
export class SettingsFile {
  private readonly file = new UserDataFile('settings.json');
  /** As it was read, until the first change, so that the page can tell of damage. */
  text = this.file.read();

  constructor() {
    if (parseSettings(this.text).isDamaged) this.file.backUpDamaged();
  }

  get settings(): Settings {
    return parseSettings(this.text).settings;
  }

  /** If writing fails, this throws, and the change holds until the app ends. */
  change({ before, after }: SettingsChange): void {
    const change = { before: soundSettings(before), after: soundSettings(after) };
    this.text = serializeSettings(mergeChange(this.settings, change));
    this.file.write(this.text);
  }
}
