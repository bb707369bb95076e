/** What a server keeps in the data folder: settings of its own, and visits to the served folder. */
import { access, constants, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { rootKeyOf } from '../../service/history/visits/visit-files';
import { VisitStore } from '../../service/history/visits/visit-store';
import type { ServedSettings } from '../../shared/contract';
import { causeOfThrown, DirscopeError } from '../../shared/errors';
import type { Request } from '../../shared/requests';
import { mergeChange, type Settings, soundSettings } from '../../shared/settings';
import { warn } from '../output';
import { SettingsFile } from './settings-file';

/** The same for every served folder. None may hold a path, since the browser of each server gets them. */
const COMMON: (keyof Settings)[] = [
  'theme',
  'units',
  'measure',
  'showHidden',
  'sort',
  'columnWidths',
  'hiddenColumns',
  'panel',
  'showPanel',
  'panelWidth',
  'showTreemap',
  'treemapHeight',
  'treemapColoring',
  'separator',
  'exportFormat',
  'exportExtent',
  'exportContents',
  'exportEntries',
  'exportOrder',
  'exportDepth',
  'exportColumns',
];

/** These name paths or decide what is read and kept, so each served folder has its own. */
const PER_FOLDER: (keyof Settings)[] = [
  'exclude',
  'crossMounts',
  'readFileTable',
  'rememberScans',
  'watchChanges',
];

/** So that a browser cannot fill the disk. */
const MAX_SETTINGS_LENGTH = 2 ** 20;

/** A visit that cannot be written is reported to the server, once, and not by each tab's history. */
class ServedVisits extends VisitStore {
  constructor(
    folder: string,
    private readonly options: { isReadOnly: boolean; onFailure(error: unknown): void },
  ) {
    super(folder, options);
  }

  override async save(...args: Parameters<VisitStore['save']>): Promise<boolean> {
    const [, signal] = args;
    try {
      return await super.save(...args);
    } catch (error) {
      signal?.throwIfAborted();
      this.options.onFailure(error instanceof DirscopeError ? (error.cause ?? error) : error);
      return true;
    }
  }
}

export class ServerData {
  readonly visits: VisitStore | undefined;
  /** Called with what every tab should now know. */
  onChange: (settings: ServedSettings) => void = () => {};

  private readonly files: SettingsFile[];
  private problem: string | undefined;

  constructor(
    /** Absent for a user who has no home. */
    private readonly folder: string | undefined,
    servedLocation: string,
    private readonly isReadOnly: boolean,
  ) {
    const onFailure = (error: unknown): void => this.fail(causeOfThrown(error).message);
    const options = { isReadOnly, onFailure };
    const pathOf = (name: string) => folder && join(folder, 'serve', `${name}.json`);

    this.visits = folder ? new ServedVisits(join(folder, 'scans'), options) : undefined;
    this.files = [
      new SettingsFile(pathOf('settings'), COMMON, options),
      new SettingsFile(pathOf(rootKeyOf(servedLocation)), PER_FOLDER, options),
    ];
  }

  /** Says now, while the user is at the terminal, if nothing can be kept. */
  async check(): Promise<void> {
    if (this.isReadOnly) return;
    if (!this.folder) return this.fail('this user has no home');

    try {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await access(this.folder, constants.W_OK);
    } catch (error) {
      this.fail(causeOfThrown(error).message);
    }
  }

  read(): ServedSettings {
    return {
      settings: Object.assign({}, ...this.files.map((file) => file.read())),
      isKept: !this.isReadOnly && !this.problem,
      problem: this.problem,
    };
  }

  /** Applies one tab's change to the settings as they are stored now. Names that no file keeps are ignored. */
  change(request: Request<'changeSettings'>): ServedSettings {
    const change = { before: soundSettings(request.before), after: soundSettings(request.after) };
    const settings = mergeChange(this.read().settings, change);
    if (JSON.stringify(settings).length > MAX_SETTINGS_LENGTH) {
      throw new DirscopeError('EINVAL', 'There are too many exclusions.');
    }

    for (const file of this.files) {
      if (file.names.some((name) => name in change.after)) file.write(settings);
    }

    const now = this.read();
    this.onChange(now);
    return now;
  }

  /** Only the terminal is told the folder and the cause, since they lie outside what is served. */
  private fail(cause: string): void {
    if (this.problem) return;

    const effect = 'Settings and visits may be forgotten when it stops.';
    this.problem = `The server cannot write to its data folder. ${effect}`;
    warn(
      `The server cannot write to ${this.folder ?? 'a data folder'}: ${cause}. ${effect} Name another folder in DIRSCOPE_DATA, or pass --no-remember.`,
    );
    this.onChange(this.read());
  }
}
