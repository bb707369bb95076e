/** Finds the rule for a folder, from its name, its markers and its place. */
import { forFs, fs } from '../../native/fs';
import { nameAlone, Type } from '../../shared/batch';
import { absolutePath } from '../../shared/paths';
import { isInProgram, isProgramData, slashedPathOf } from '../freeing/protected';
import { NameSet } from '../query/name-set';
import { type FolderId, ROOT, TOP } from '../tree/ids';
import type { Tree } from '../tree/tree';
import { type Marker, RULES, type Rule } from './rules';

export interface RuleMatch {
  rule: Rule;
  evidence: string;
  rebuild: string;
}

const RULES_BY_NAME = new Map<string, Rule[]>();
for (const rule of RULES) {
  for (const name of rule.names)
    RULES_BY_NAME.set(name, [...(RULES_BY_NAME.get(name) ?? []), rule]);
}

const RULE_NAMES = new NameSet(RULES_BY_NAME.keys());

function filesOnDisk(tree: Tree, folder: FolderId): string[] {
  try {
    const path = forFs(absolutePath(tree.rootPath, tree.pathOf(folder)));
    const entries = fs.readdirSync(path, { withFileTypes: true });
    return entries.filter((entry) => entry.isFile()).map((entry) => entry.name);
  } catch {
    return [];
  }
}

function fits(marker: Marker, name: string): boolean {
  return marker[0] === '*' ? name.endsWith(marker.slice(1)) : name === marker;
}

/** Files are tried first, since most markers are files. */
function findMarker(tree: Tree, folder: FolderId, markers: Marker[] = []): Marker | undefined {
  const { batch, start, end } = tree.listingOf(folder);
  const markerFor = (name: string): Marker | undefined =>
    markers.find((marker) => fits(marker, name));
  let found: Marker | undefined;

  for (let at = end - 1; at >= start && markers.length > 0 && !found; at--) {
    if (batch.types[at] === Type.Directory) found = markerFor(`${nameAlone(batch, at)}/`);
    else if (batch.types[at] === Type.File) found = markerFor(nameAlone(batch, at));
    // A scan for folders' totals has not kept the names of these files.
    else if (batch.types[at] === Type.Sum)
      found = filesOnDisk(tree, folder).map(markerFor).find(Boolean);
  }
  return found;
}

/** What an installed program has is not the user's to rebuild, whatever its markers say. */
function isInItsPlace({ cacheIn }: Rule, tree: Tree, folder: FolderId): boolean {
  const above = slashedPathOf(tree, tree.table.parent[folder]);
  if (!cacheIn) return !isInProgram(above) && !isProgramData(slashedPathOf(tree, folder));

  const place = cacheIn.find((ending) => above.endsWith(`/${ending}`));
  return place !== undefined && !isInProgram(above.slice(0, -place.length - 1));
}

function commandFor(rule: Rule, tree: Tree, parent: FolderId): string {
  const commands = Object.entries(rule.rebuildWith ?? {});
  for (let folder = parent; folder !== TOP; folder = tree.table.parent[folder]) {
    const found = commands.find(([marker]) => findMarker(tree, folder, [marker]));
    if (found) return found[1];
    if (!rule.hasWorkspaces) break;
  }
  return rule.rebuild;
}

function matchOne(rule: Rule, tree: Tree, folder: FolderId, name: string): RuleMatch | undefined {
  const parent = tree.table.parent[folder];
  const beside = findMarker(tree, parent, rule.beside);
  if (rule.beside && !beside) return undefined;

  const inside = findMarker(tree, folder, rule.inside);
  if ((rule.inside && !inside) || findMarker(tree, folder, rule.unless)) return undefined;
  if (!isInItsPlace(rule, tree, folder)) return undefined;

  const evidence = [beside && `${beside} beside it`, inside && `${inside} inside it`];
  return {
    rule,
    evidence: evidence.filter(Boolean).join(', and '),
    rebuild: commandFor(rule, tree, parent).replaceAll('NAME', name),
  };
}

/** A match is not yet a folder to offer: see `RebuildableCheck`. */
export function matchRule(tree: Tree, folder: FolderId): RuleMatch | undefined {
  if (folder === ROOT) return undefined;

  const { batch, at } = tree.entryOf(folder);
  const name = RULE_NAMES.at(batch, at);
  if (name === undefined) return undefined;

  for (const rule of RULES_BY_NAME.get(name) ?? []) {
    const match = matchOne(rule, tree, folder, name);
    if (match) return match;
  }
  return undefined;
}
