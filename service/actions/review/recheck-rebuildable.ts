/** Judges a folder in the basket again, from a fresh survey, by the rules that offered it. */
import { engine } from '../../../native/backends/chosen';
import { isFolderAt } from '../../../shared/batch';
import { baseName, parentPath, pathBelow } from '../../../shared/paths';
import { OBJECTIONS, RebuildableCheck } from '../../advice/rebuildable/check';
import { matchRule } from '../../advice/rebuildable/match';
import type { Program } from '../../advice/rebuildable/programs';
import type { TrackedFiles } from '../../advice/rebuildable/tracked';
import { State } from '../../index/tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT } from '../../index/tree/ids';
import { updateTotals } from '../../index/tree/totals';
import { Tree } from '../../index/tree/tree';
import { graftSurvey } from '../survey/graft';
import { type SurveyedItem, survey } from '../survey/survey';
import type { Recheck } from './recheck-file';

/** The folder above the item, where most markers lie. Its subfolders are not entered. */
async function surveyParent(item: SurveyedItem, signal: AbortSignal): Promise<SurveyedItem> {
  const root = { path: item.rootPath, handle: engine().backend.createRoot(item.rootPath) };
  const reading = survey(root, [parentPath(item.path)], { exclude: () => true, signal });
  return (await reading.finally(() => root.handle.close()))[0];
}

/** A tree whose root is the folder above the item. Nothing if that cannot be read. */
async function treeAround(
  item: SurveyedItem,
  signal: AbortSignal,
): Promise<{ tree: Tree; top: FolderId } | undefined> {
  const { self, absolute, folders } = await surveyParent(item, signal);
  if (!self || !item.self || folders.length === 0) return undefined;

  const tree = new Tree(absolute, { batch: self.batch, start: self.at, end: self.at + 1 });
  tree.setListing(ROOT, folders[0].listing);
  const entry = tree.find(baseName(item.path));
  if (!entry || entry.folder === NO_FOLDER) return undefined;

  // The item was excluded with the other entries, and is the only one that counts.
  entry.batch.flags[entry.at] = item.self.batch.flags[item.self.at];
  const top = entry.folder;
  tree.unmark(top, State.NotCounted);
  tree.mark(top, State.NeedsRead);

  await graftSurvey(tree, top, item, signal);
  updateTotals(tree);
  return { tree, top };
}

/** The index serves only to name the markers that have gone. */
function lostMarkers(index: Tree, { absolute }: SurveyedItem): string {
  const folder = index.folderAt(pathBelow(index.rootPath, absolute) ?? '');
  const evidence = folder === NO_FOLDER ? undefined : matchRule(index, folder)?.evidence;
  return `What marked it as rebuildable has changed${evidence ? `: it had ${evidence}` : ''}.`;
}

/** `program` is the one whose cache it is. */
export async function recheckRebuildable(
  tree: Tree,
  item: SurveyedItem,
  signal: AbortSignal,
  tracked?: TrackedFiles,
): Promise<Recheck & { program?: Program }> {
  if (!item.self) return { objection: 'It can no longer be found.' };
  if (!isFolderAt(item.self.batch, item.self.at)) return { objection: 'It is no longer a folder.' };
  if (item.problems.length > 0) return { objection: OBJECTIONS.notSeenWhole };

  const fresh = await treeAround(item, signal);
  if (!fresh) return { objection: 'The folder that it lies in cannot be read.' };

  const match = matchRule(fresh.tree, fresh.top);
  if (!match) return { objection: lostMarkers(tree, item) };

  const verdict = await new RebuildableCheck(fresh.tree, signal, tracked).judge(fresh.top, match);
  return 'objection' in verdict
    ? verdict
    : { caution: verdict.caution, label: match.label, program: match.program };
}
