/** Loads the sources of a command that takes several. Those that cannot share a tree each get their own. */
import { openRootHandle } from '../native/backends/open-root';
import type { Detail } from '../service/index/scan/scan';
import { codeOf, DirscopeError } from '../shared/errors';
import { printable } from '../shared/names';
import { pathBelow } from '../shared/paths';
import { serverOf } from '../shared/servers';
import { joinLocations } from '../shared/several';
import { deadlineOf, type ScanFlags } from './flags';
import { type Loaded, load, STANDARD_INPUT } from './load';

async function isStored(source: string, signal: AbortSignal | undefined): Promise<boolean> {
  if (source === STANDARD_INPUT) return true;

  try {
    (await openRootHandle(source, { signal })).handle.close();
    return false;
  } catch (error) {
    // Any other failure is reported when the source is opened.
    return codeOf(error) === 'ENOTDIR';
  }
}

/** One location for the folders of each machine, and one for each file. */
async function locationsOf(sources: readonly string[], flags: ScanFlags): Promise<string[]> {
  const deadline = deadlineOf(flags);
  const groups = new Map<string, string[]>();

  for (const source of sources) {
    const server = serverOf(source);
    if (!server && (await isStored(source, deadline))) groups.set(`file ${source}`, [source]);
    else groups.set(server ?? '', [...(groups.get(server ?? '') ?? []), source]);
  }
  return [...groups.values()].map(joinLocations);
}

/** Two scans of one folder would count it twice, and nothing tells which of them is meant. */
function refuseOverlap(earlier: readonly Loaded[], part: Loaded): void {
  const rootsOf = ({ roots, tree }: Loaded): string[] => roots ?? [tree.rootPath];

  for (const one of earlier.flatMap(rootsOf)) {
    for (const other of rootsOf(part)) {
      if ((pathBelow(one, other) ?? pathBelow(other, one)) === undefined) continue;
      const shared = printable(one.length > other.length ? one : other);
      const message = `Two of the sources hold ${shared}, so they cannot be added up. To compare them, use "dirscope diff".`;
      throw new DirscopeError('EINVAL', message);
    }
  }
}

/** One after another, so that no two ask for a password at once. They share the timeout. */
export async function loadParts(
  sources: readonly string[],
  flags: ScanFlags,
  detail: Detail,
): Promise<Loaded[]> {
  if (sources.length === 1) return [await load(sources[0], flags, detail)];

  const started = performance.now();
  const locations = await locationsOf(sources, flags);
  const parts: Loaded[] = [];

  for (const location of locations) {
    const left = Math.max((flags.timeout ?? 0) - (performance.now() - started) / 1000, 0.001);
    const timeout = flags.timeout && left / (locations.length - parts.length);
    const part = await load(location, { ...flags, timeout }, detail);
    refuseOverlap(parts, part);
    parts.push({ ...part, roots: part.roots ?? [part.tree.rootPath] });
  }
  return parts;
}
