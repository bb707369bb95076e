/** Finds the rule for a folder, from its name, its markers and its place. */

import { type FolderId, ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { NameSet } from '../../query/name-set';
import { asInUsualHome, endingPattern } from '../home-layout';
import { isInProgram, isProgramData, slashedPathOf } from '../protected';
import { isInToolSpace } from '../tool-rules';
import { findMarker } from './markers';
import { type Program, programAt, withProgram } from './programs';
import type { Rule } from './rule';
import { RULES } from './rules';

export interface RuleMatch {
  rule: Rule;
  evidence: string;
  /** The rule's, with the program filled in. */
  label: string;
  /** Whose cache it is, for a rule that names a program. */
  program?: Program;
}

const RULES_BY_NAME = new Map<string, Rule[]>();
for (const rule of RULES) {
  for (const name of rule.names)
    RULES_BY_NAME.set(name, [...(RULES_BY_NAME.get(name) ?? []), rule]);
}

const RULE_NAMES = new NameSet(RULES_BY_NAME.keys());

/** For each cache's rule: matches the path of the folder above, and gives the home that it lies in. */
const PLACES = new Map(
  RULES.map((rule) => [
    rule,
    rule.cacheIn && new RegExp(`^(.*)${endingPattern(rule.cacheIn)}$`, 's'),
  ]),
);

/** What an installed program has is not the user's to rebuild, whatever its markers say. */
function isInItsPlace(rule: Rule, tree: Tree, folder: FolderId): boolean {
  const above = slashedPathOf(tree, tree.table.parent[folder]);
  const place = PLACES.get(rule);
  if (!place) return !isInProgram(above) && !isProgramData(slashedPathOf(tree, folder));

  const home = place.exec(asInUsualHome(above))?.[1];
  return home !== undefined && !isInProgram(home) && !isInToolSpace(above);
}

function matchOne(rule: Rule, tree: Tree, folder: FolderId): RuleMatch | undefined {
  const parent = tree.table.parent[folder];
  const beside = findMarker(tree, parent, rule.beside);
  if ((rule.beside && !beside) || !isInItsPlace(rule, tree, folder)) return undefined;

  const inside = findMarker(tree, folder, rule.inside);
  if ((rule.inside && !inside) || findMarker(tree, folder, rule.unless)) return undefined;

  const evidence = [beside && `${beside} beside it`, inside && `${inside} inside it`];
  const program = rule.label.includes('PROGRAM')
    ? programAt(asInUsualHome(slashedPathOf(tree, parent)))
    : undefined;
  // The app's own caches are in use whenever it can offer them.
  if (program?.name === 'Dirscope') return undefined;

  const label = withProgram(rule.label, program);
  return { rule, evidence: evidence.filter(Boolean).join(', and '), label, program };
}

/** A match is not yet a folder to offer: see `RebuildableCheck`. */
export function matchRule(tree: Tree, folder: FolderId): RuleMatch | undefined {
  if (folder === ROOT) return undefined;

  const { batch, at } = tree.entryOf(folder);
  const name = RULE_NAMES.at(batch, at);
  if (name === undefined || tree.isPartial(folder)) return undefined;

  for (const rule of RULES_BY_NAME.get(name) ?? []) {
    const match = matchOne(rule, tree, folder);
    if (match) return match;
  }
  return undefined;
}
