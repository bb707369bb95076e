/**
 * A sync root is a folder that a service such as Dropbox keeps equal on several devices. What is
 * removed from it goes on all of them, even a file that is wholly on this disk.
 */
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { engine } from '../../../native/backends/chosen';
import type { Freeing } from '../../../native/engine/freeing';
import { forFs, fs } from '../../../native/engine/fs';
import { resolvedOrSame } from '../../../native/engine/trash-locations';
import { nameAt, nameStart } from '../../../shared/batch';
import { decodeName, encodeName } from '../../../shared/names';
import { findWithin, type SurveyedItem } from '../survey/survey';

export interface SyncRoot {
  /** Absolute. */
  path: string;
  /** Absent where the system does not name it. Untrusted text. */
  service?: string;
}

/** The names that each service keeps at the top of a sync root. All start with a dot. */
const MARKERS: [service: string, name: RegExp][] = [
  // Not ".dropbox", which is also the folder of its settings in the home folder.
  ['Dropbox', /^\.dropbox\.cache$/],
  ['Google Drive', /^\.(?:tmp\.drive(?:down|up)load|shortcut-targets-by-id)$/],
  ['Insync', /^\.insync-trash$/],
  ['MEGA', /^\.megaignore$/],
  ['Nextcloud or ownCloud', /^\.(?:_?sync_[\da-f]+|csync_journal)\.db$/],
  ['OneDrive', /^\.849C9593-D756-4E56-8D6E-42412F2A707B$/],
  ['Synology Drive', /^\.SynologyWorkingDirectory$/],
  ['Syncthing', /^\.stfolder$/],
];

const ONEDRIVE_VARIABLES = ['OneDrive', 'OneDriveConsumer', 'OneDriveCommercial'];
const DOT = 0x2e;

function serviceMarkedBy(name: string): string | undefined {
  return name.startsWith('.') ? MARKERS.find(([, marker]) => marker.test(name))?.[0] : undefined;
}

function namesInFolder(folder: string): Promise<string[]> {
  return fs.promises.readdir(forFs(folder)).catch(() => []);
}

/** Dropbox lists the folder of each account in a file of its settings. */
async function dropboxRoots(settingsFolder: string): Promise<SyncRoot[]> {
  try {
    const text = await fs.promises.readFile(join(settingsFolder, 'info.json'), 'utf8');
    const accounts = Object.values<{ path?: unknown }>(JSON.parse(text));
    return accounts.flatMap(({ path }) =>
      typeof path === 'string' ? { path, service: 'Dropbox' } : [],
    );
  } catch {
    return [];
  }
}

async function macosRoots(home: string): Promise<SyncRoot[]> {
  const storage = join(home, 'Library/CloudStorage');
  const accounts = (await namesInFolder(storage)).filter((name) => !name.startsWith('.'));
  return [
    { path: join(home, 'Library/Mobile Documents'), service: 'iCloud Drive' },
    // Each is named for its service and its account, as in "OneDrive-Personal".
    ...accounts.map((name) => ({ path: join(storage, name), service: name.split('-')[0] })),
  ];
}

async function windowsRoots(environment: NodeJS.ProcessEnv): Promise<SyncRoot[]> {
  const valuesOf = (names: string[]): string[] => names.flatMap((name) => environment[name] || []);
  const roots: SyncRoot[] = valuesOf(ONEDRIVE_VARIABLES).map((path) => ({
    path,
    service: 'OneDrive',
  }));

  for (const { path, service } of engine().backend.freeing.registeredSyncRoots?.() ?? []) {
    roots.push({ path: decodeName(path), service: decodeName(service) });
  }
  for (const folder of valuesOf(['APPDATA', 'LOCALAPPDATA'])) {
    roots.push(...(await dropboxRoots(join(folder, 'Dropbox'))));
  }
  return roots;
}

/** The sync roots that the system, or a service's own settings, tell of. */
export async function listedSyncRoots(
  platform = process.platform,
  home = homedir(),
  environment = process.env,
): Promise<SyncRoot[]> {
  const roots = await dropboxRoots(join(home, '.dropbox'));
  if (platform === 'darwin') roots.push(...(await macosRoots(home)));
  if (platform === 'win32') roots.push(...(await windowsRoots(environment)));

  return roots
    .filter(({ path }) => isAbsolute(path) && fs.existsSync(forFs(path)))
    .map((root) => ({ ...root, path: resolvedOrSame(root.path) }));
}

/** Finds the sync roots that show by a mark of their own. It looks at each folder only once. */
export class MarkedSyncRoots {
  private readonly byFolder = new Map<string, Promise<SyncRoot | undefined>>();

  constructor(private readonly system: Pick<Freeing, 'isSyncRoot'> = engine().backend.freeing) {}

  /** The marked roots that hold an item, are the item, or lie in it. */
  async around(item: SurveyedItem): Promise<SyncRoot[]> {
    const above = await this.holding(dirname(item.absolute));
    if (above) return [above];

    const path = item.absolute;
    if (item.folders.length > 0 && (await this.isMarkedBySystem(path))) return [{ path }];

    // The survey has the names within the item, so no folder there is read again or downloaded.
    const markers = findWithin(
      item,
      (batch, at) =>
        batch.names[nameStart(batch, at)] === DOT && serviceMarkedBy(nameAt(batch, at)),
    );
    return markers.map((marker) => ({
      path: dirname(marker),
      service: serviceMarkedBy(basename(marker)),
    }));
  }

  private holding(folder: string): Promise<SyncRoot | undefined> {
    const root = this.byFolder.get(folder) ?? this.findHolding(folder);
    this.byFolder.set(folder, root);
    return root;
  }

  private async findHolding(path: string): Promise<SyncRoot | undefined> {
    const above = dirname(path) === path ? undefined : await this.holding(dirname(path));
    if (above) return above;

    const service = (await namesInFolder(path)).map(serviceMarkedBy).find(Boolean);
    return service || (await this.isMarkedBySystem(path)) ? { path, service } : undefined;
  }

  private async isMarkedBySystem(folder: string): Promise<boolean> {
    return (await this.system.isSyncRoot?.(encodeName(folder))) ?? false;
  }
}
