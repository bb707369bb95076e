/** Finds the rule for a folder, from its name, its markers and its place. */

import { type FolderId, ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { NameSet } from '../../query/name-set';
import { isInProgram, isProgramData, slashedPathOf } from '../protected';
import { findMarker } from './markers';
import { RULES, type Rule } from './rules';

export interface RuleMatch {
  rule: Rule;
  evidence: string;
}

const RULES_BY_NAME = new Map<string, Rule[]>();
for (const rule of RULES) {
  for (const name of rule.names)
    RULES_BY_NAME.set(name, [...(RULES_BY_NAME.get(name) ?? []), rule]);
}

const RULE_NAMES = new NameSet(RULES_BY_NAME.keys());

/** What an installed program has is not the user's to rebuild, whatever its markers say. */
function isInItsPlace({ cacheIn }: Rule, tree: Tree, folder: FolderId): boolean {
  const above = slashedPathOf(tree, tree.table.parent[folder]);
  if (!cacheIn) return !isInProgram(above) && !isProgramData(slashedPathOf(tree, folder));

  const place = cacheIn.find((ending) => above.endsWith(`/${ending}`));
  return place !== undefined && !isInProgram(above.slice(0, -place.length - 1));
}

function matchOne(rule: Rule, tree: Tree, folder: FolderId): RuleMatch | undefined {
  const parent = tree.table.parent[folder];
  const beside = findMarker(tree, parent, rule.beside);
  if (rule.beside && !beside) return undefined;

  const inside = findMarker(tree, folder, rule.inside);
  if ((rule.inside && !inside) || findMarker(tree, folder, rule.unless)) return undefined;
  if (!isInItsPlace(rule, tree, folder)) return undefined;

  const evidence = [beside && `${beside} beside it`, inside && `${inside} inside it`];
  return { rule, evidence: evidence.filter(Boolean).join(', and ') };
}

/** A match is not yet a folder to offer: see `RebuildableCheck`. */
export function matchRule(tree: Tree, folder: FolderId): RuleMatch | undefined {
  if (folder === ROOT) return undefined;

  const { batch, at } = tree.entryOf(folder);
  const name = RULE_NAMES.at(batch, at);
  if (name === undefined) return undefined;

  for (const rule of RULES_BY_NAME.get(name) ?? []) {
    const match = matchOne(rule, tree, folder);
    if (match) return match;
  }
  return undefined;
}
