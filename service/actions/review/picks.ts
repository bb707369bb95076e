/** Holds each surveyed item to what it was when the user picked it, and to the reason for the pick. */
import { MountMap } from '../../../native/engine/mounts';
import { ENTRY_TYPES, type EntryAt, inodeAt, isFolderAt, modifiedAt } from '../../../shared/batch';
import { knownTime } from '../../../shared/format';
import { OLD_FILES } from '../../../shared/freeing';
import { printable } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import type { Identity, PickedEntry } from '../../../shared/picks';
import { parseExpression } from '../../../shared/search-grammar';
import { leavesSomethingOut } from '../../../shared/typed-search';
import { LocalFiles } from '../../advice/rebuildable/local-files';
import { TrackedFiles } from '../../advice/rebuildable/tracked';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { NO_FOLDER } from '../../index/tree/ids';
import { bytesOf, isFinished } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { entriesBottomUp, type PlacedEntry } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import { type Candidate, sampleOf } from './candidate';
import { recheckRebuildable } from './recheck-rebuildable';
import { type SearchReason, searchAgain } from './search-again';

const LEFT_OUT = 'What your search leaves out goes with this folder.';
const PICK_AGAIN =
  'If it should go all the same, take it out of the basket and pick it in the tree.';

export function identityAt(tree: Tree, path: string): Identity | null {
  const ref = tree.find(path);
  if (!ref) return null;

  // A survey also counts what is excluded from the index.
  const { batch, at, folder } = ref;
  const isWhole =
    folder === NO_FOLDER ||
    (isFinished(tree, folder) && (tree.table.subtreeFlags[folder] & SubtreeFlags.LeftOut) === 0);
  return {
    type: ENTRY_TYPES[batch.types[at]],
    inode: String(inodeAt(batch, at)),
    size: isWhole ? bytesOf(tree, ref, 'size') : undefined,
    modified: knownTime(modifiedAt(batch, at)),
    pickedAt: Date.now(),
  };
}

/** A birth time in the future comes from a server whose clock is ahead, and says nothing. */
function wasBornSince({ pickedAt }: Identity, { batch, at }: EntryAt): boolean {
  const born = batch.created?.[at] ?? Number.NaN;
  return born > pickedAt && born <= Date.now();
}

function wasReplaced(identity: Identity, { batch, at }: EntryAt, mounts: MountMap): boolean {
  if (ENTRY_TYPES[batch.types[at]] !== identity.type) return true;
  if (!mounts.hasStableInodes(batch.devices[at])) return false;

  // ext4 gives a freed inode to the next new entry, which only its birth time gives away.
  return wasBornSince(identity, { batch, at }) || String(inodeAt(batch, at)) !== identity.inode;
}

/** A tool adds files deep in its folder all the time. What turns up at the top may be the user's. */
function gainedWarning({ item }: Candidate, identity: Identity | undefined): string | undefined {
  const topEntries = entriesBottomUp([
    { ...item, self: undefined, folders: item.folders.slice(0, 1) },
  ]);
  const gained = identity && sampleOf(topEntries, (entry) => wasBornSince(identity, entry));
  const more = gained && gained.count > gained.names.length ? ' and more' : '';
  return (
    gained && `Since you picked it, it has gained ${gained.names.map(printable).join(', ')}${more}.`
  );
}

function wasWrittenTo(identity: Identity, { contents }: Candidate): boolean {
  const { size, lastChange } = contents;
  if (identity.size !== undefined && identity.size !== size) return true;
  if (identity.type !== 'directory') return lastChange !== identity.modified;
  return lastChange !== null && lastChange > identity.pickedAt && lastChange <= Date.now();
}

function checkIdentity(
  candidate: Candidate,
  { identity, reason }: PickedEntry,
  mounts: MountMap,
): void {
  const { self } = candidate.item;
  // A build tool may rewrite its folder at any time. There, `checkReason` decides.
  if (!identity || !self || reason?.kind === 'rebuildable') return;

  if (wasReplaced(identity, self, mounts)) {
    candidate.obstacle = { message: `It has been replaced since you picked it. ${PICK_AGAIN}` };
  } else if (wasWrittenTo(identity, candidate)) {
    const subject = identity.type === 'directory' ? 'What it holds has' : 'It has';
    candidate.warning = `${subject} changed since you picked it.`;
  }
}

async function checkReason(
  candidate: Candidate,
  { reason, identity }: PickedEntry,
  recheck: (item: SurveyedItem) => ReturnType<typeof recheckRebuildable>,
): Promise<void> {
  if (reason?.kind === 'old') {
    const isOld = (candidate.contents.lastChange ?? 0) < Date.now() - OLD_FILES.minAgeMs;
    if (!isOld) candidate.obstacle = { message: `It is no longer an old file. ${PICK_AGAIN}` };
  }
  if (reason?.kind === 'rebuildable') {
    const { objection, caution } = await recheck(candidate.item);
    if (objection) candidate.obstacle = { message: `${objection} ${PICK_AGAIN}` };
    const warnings = [gainedWarning(candidate, identity), caution];
    candidate.warning = warnings.filter(Boolean).join(' ') || undefined;
  }
}

/** Gives each candidate the obstacle, warning or note that follows from how it was picked. */
export async function checkPicks(
  candidates: readonly Candidate[],
  picks: readonly PickedEntry[],
  tree: Tree,
  signal: AbortSignal,
): Promise<void> {
  const picksByPath = new Map(picks.map((pick) => [absolutePath(tree.rootPath, pick.path), pick]));
  const mounts = new MountMap('/');
  const tracked = new TrackedFiles(new LocalFiles(tree));
  const searches = new Map<string, { search: SearchReason; found: Candidate[] }>();

  for (const candidate of candidates) {
    const pick = picksByPath.get(candidate.item.absolute);
    if (!pick || candidate.obstacle) continue;

    checkIdentity(candidate, pick, mounts);
    if (!candidate.obstacle)
      await checkReason(candidate, pick, (item) => recheckRebuildable(tree, item, signal, tracked));
    if (candidate.obstacle || pick.reason?.kind !== 'search') continue;

    const key = JSON.stringify(pick.reason);
    if (!searches.get(key)?.found.push(candidate))
      searches.set(key, { search: pick.reason, found: [candidate] });
  }

  for (const { search, found } of searches.values()) {
    const isMatch = await searchAgain(
      found.map(({ item }) => item),
      search,
      signal,
    );
    for (const candidate of found) noteMatches(candidate, isMatch);

    // Someone who has left files out by name means to keep them.
    const leavesOut = leavesSomethingOut(parseExpression(search.query));
    for (const candidate of found.filter(({ unmatched }) => leavesOut && unmatched))
      candidate.warning = [candidate.warning, LEFT_OUT].filter(Boolean).join(' ');
  }
}

function noteMatches(candidate: Candidate, isMatch: (entry: PlacedEntry) => boolean): void {
  const entries = [...entriesBottomUp([candidate.item])];
  const own = entries.pop();
  if (own && !isMatch(own)) {
    candidate.obstacle = { message: `It no longer matches your search. ${PICK_AGAIN}` };
  }
  candidate.unmatched = sampleOf(entries, (one) => !isFolderAt(one.batch, one.at) && !isMatch(one));
}
