/** Where programs keep their files in a home, on each system. Paths here have forward slashes. */
import { isAbsolute, sep } from 'node:path';
import { resolvedOrSame } from '../../native/engine/trash-locations';

export const CACHE_HOMES = ['.cache', 'Library/Caches', 'AppData/Local'];
export const SETTINGS_HOMES = ['.config', 'Library/Application Support', 'AppData/Roaming'];
export const PROGRAM_HOMES = [
  ...[...CACHE_HOMES, ...SETTINGS_HOMES],
  ...['.local/share', '.mozilla', 'snap/*/common'],
];

export function inEach(folders: readonly string[], path: string): string[] {
  return folders.map((folder) => `${folder}/${path}`);
}

/**
 * The source of a regular expression for any of these endings of a path. In an ending, `*` is any
 * part of a name, and `**` is one name or several.
 */
export function endingPattern(endings: readonly string[]): string {
  const sources = endings.map((ending) =>
    ending.replaceAll('.', '\\.').replace(/\*\*?/g, (stars) => (stars === '*' ? '[^/]*' : '.+')),
  );
  return `/(?:${sources.join('|')})`;
}

/** Each folder that an XDG variable can move, and that Flatpak gives every app anew. */
const MOVABLE = [
  { usual: '.cache', variable: 'XDG_CACHE_HOME', inFlatpak: 'cache' },
  { usual: '.config', variable: 'XDG_CONFIG_HOME', inFlatpak: 'config' },
  { usual: '.local/share', variable: 'XDG_DATA_HOME', inFlatpak: 'data' },
];
const IN_FLATPAK = /\/\.var\/app\/[^/]+\/(cache|config|data)(?=\/|$)/;

const resolvedFolders = new Map<string, string>();

function folderIn(variable: string): string | undefined {
  const value = process.env[variable];
  if (!value || !isAbsolute(value)) return undefined;

  const folder = resolvedFolders.get(value) ?? resolvedOrSame(value).replaceAll(sep, '/');
  resolvedFolders.set(value, folder);
  return folder;
}

/** The path as it would be if no such folder had been moved, so that a rule names only one place. */
export function asInUsualHome(path: string): string {
  const flatpak = IN_FLATPAK.exec(path);
  for (const { usual, variable, inFlatpak } of MOVABLE) {
    if (flatpak?.[1] === inFlatpak) return path.replace(IN_FLATPAK, `/${usual}`);

    const folder = flatpak ? undefined : folderIn(variable);
    if (folder && `${path}/`.startsWith(`${folder}/`))
      return `~/${usual}${path.slice(folder.length)}`;
  }
  return path;
}
