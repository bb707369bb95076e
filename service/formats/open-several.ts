/** Opens several folders as one tree: see service/index/scan/chosen-folders.ts. */
import type { OpenRoot } from '../../native/backends/open-root';
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';
import { ALL_DRIVES, commonFolder, pathBelow, segmentsOf } from '../../shared/paths';
import { serverOf } from '../../shared/servers';
import { joinLocations } from '../../shared/several';
import { rootAboveDrives } from '../index/scan/all-drives';
import { Scan, type ScanOptions } from '../index/scan/scan';
import type { Source } from '../index/source';

/** Opens what a typed location names, through `link` if that leads there. It must be a folder. */
type OpenFolder = (typed: string, link: OpenRoot['link']) => Promise<OpenRoot>;

/** Inode numbers mean nothing from one machine to the next, so hard links could not be told. */
function refuseOtherMachines(locations: readonly string[]): void {
  const machineOf = (location: string) => serverOf(location)?.replace(/^ssh/i, 'ssh');
  const other = locations.find((one) => machineOf(one) !== machineOf(locations[0]));
  if (other === undefined) return;

  const both = `${printable(locations[0])} and ${printable(other)}`;
  throw new DirscopeError('ENOTSUP', `${both} are on different machines. Open each on its own.`);
}

export async function openSeveral(
  locations: readonly string[],
  options: ScanOptions,
  openFolder: OpenFolder,
): Promise<Source> {
  refuseOtherMachines(locations);
  /** All of them share one link, so that a password is asked for once. */
  const opened = new Set<OpenRoot>();
  let link: OpenRoot['link'];

  async function open(location: string): Promise<OpenRoot> {
    const root = await openFolder(location, link);
    link = root.link;
    opened.add(root);
    return root;
  }

  try {
    const chosen = new Map<string, OpenRoot>();
    for (const location of locations) {
      const root = await open(location);
      chosen.set(root.path, root);
    }

    const roots = [...chosen.keys()];
    const common = commonFolder(roots);
    const drives = new Map<string, OpenRoot>();
    if (common === ALL_DRIVES) {
      for (const top of new Set(roots.map((path) => segmentsOf(path)[0].path)))
        drives.set(pathBelow(ALL_DRIVES, top) ?? top, await open(top));
    }

    const top = drives.size > 0 ? rootAboveDrives(drives) : await open(common);
    const scan = new Scan(top, options, roots.length > 1 ? [...chosen.values()] : undefined);
    for (const kept of [top, ...drives.values()]) opened.delete(kept);

    const { tree, exclusions } = scan;
    const source = { location: joinLocations(roots), tree, scan, exclusions };
    return roots.length > 1 ? { ...source, roots } : source;
  } finally {
    for (const root of opened) root.handle.close();
  }
}
