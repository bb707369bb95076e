/** Finds the space that belongs to a tool, in the scan and around it. */
import { homedir } from 'node:os';
import { forFs, fs } from '../../../native/engine/fs';
import { resolvedOrSame } from '../../../native/engine/trash-locations';
import { isLowerBound } from '../../../shared/entry';
import { absolutePath, baseName, pathBelow, segmentsOf } from '../../../shared/paths';
import type { ToolSpace } from '../../../shared/suggestions';
import { toEntry } from '../../index/tree/entries';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { NameSet } from '../../query/name-set';
import { asInUsualHome } from '../home-layout';
import { slashed } from '../protected';
import { placesOf, TOOL_RULES, type ToolRule } from '../tool-rules';
import { MIN_BYTES } from './files';

const PLACE_NAMES = new NameSet(TOOL_RULES.flatMap(placesOf).map(baseName));
const TOP_OF_SYSTEM = /^(?:|[a-z]:|\/System\/Volumes\/Data)$/i;
const OTHER_SYSTEM = 'This one seems to belong to another system, so run the command there.';
/** What a tool leaves in a place that it has emptied. */
const BOOKKEEPING = ['lock', 'partial'];

function spaceOf({ id, tool, why, command }: ToolRule, path: string): ToolSpace {
  return { rule: id, tool, why, command, path };
}

/** Takes an absolute path, which must be the place itself. */
function spaceAt(absolute: string): ToolSpace | undefined {
  const path = asInUsualHome(slashed(absolute));
  for (const rule of TOOL_RULES) {
    const place = placesOf(rule).find((one) => path.endsWith(`/${one}`));
    if (!place) continue;

    const isOthers =
      rule.inSystem?.includes(place) && !TOP_OF_SYSTEM.test(path.slice(0, -place.length - 1));
    return spaceOf(isOthers ? { ...rule, why: `${rule.why} ${OTHER_SYSTEM}` } : rule, absolute);
  }
  return undefined;
}

/** The tool's space that a folder of the index is. One that is unreadable has no bytes. */
export function toolSpaceOf(tree: Tree, folder: FolderId): ToolSpace | undefined {
  const ref = tree.entryOf(folder);
  const space =
    PLACE_NAMES.at(ref.batch, ref.at) && spaceAt(absolutePath(tree.rootPath, tree.pathOf(folder)));
  return space ? measured(space, tree, folder) : undefined;
}

function measured(space: ToolSpace, tree: Tree, folder: FolderId): ToolSpace {
  const entry = toEntry(tree, tree.entryOf(folder));
  if (entry.error || entry.progress === 'unmeasured' || tree.isPartial(folder)) return space;

  const bytes = { size: entry.size, allocated: entry.allocated };
  return { ...space, bytes, isLowerBound: isLowerBound(entry) || undefined };
}

/** The tool's space that the searched folder is, or lies in. */
export function toolSpaceAround(tree: Tree, root: FolderId): ToolSpace | undefined {
  const absolute = absolutePath(tree.rootPath, tree.pathOf(root));
  const [space] = segmentsOf(absolute).flatMap(({ path }) => spaceAt(path) ?? []);
  return space?.path === absolute ? measured(space, tree, root) : space;
}

export function isWorthALine({ bytes, isLowerBound }: ToolSpace): boolean {
  return !bytes || isLowerBound === true || bytes.size >= MIN_BYTES;
}

/** A place that cannot be read may hold anything. */
async function mayHoldSpace(path: string, device: number): Promise<boolean> {
  const stats = await fs.promises.lstat(path).catch(() => undefined);
  if (!stats?.isDirectory() || stats.dev !== device) return false;

  const names = await fs.promises.readdir(path).catch(() => undefined);
  return names?.some((name) => !BOOKKEEPING.includes(name)) ?? true;
}

/**
 * Someone who searches their whole home wants space on its volume, so the system's own places there
 * are named too. They are not measured.
 */
export async function toolSpacesOutside(searched: string): Promise<ToolSpace[]> {
  let device: number;
  try {
    if (pathBelow(searched, resolvedOrSame(homedir())) === undefined) return [];
    device = (await fs.promises.stat(forFs(searched))).dev;
  } catch {
    // A user in a container may have no home.
    return [];
  }

  const top = segmentsOf(searched)[0].path;
  const found = TOOL_RULES.map(async (rule) => {
    if (rule.sign) return fs.existsSync(rule.sign) ? [spaceOf(rule, top)] : [];

    const spaces: ToolSpace[] = [];
    for (const path of (rule.inSystem ?? []).map((place) => absolutePath(top, place))) {
      const isOutside = pathBelow(searched, path) === undefined;
      if (isOutside && (await mayHoldSpace(path, device))) spaces.push(spaceOf(rule, path));
    }
    return spaces;
  });
  return (await Promise.all(found)).flat();
}
