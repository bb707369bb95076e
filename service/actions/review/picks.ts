/** Holds each surveyed item to what it was when the user picked it, and to the reason for the pick. */
import { MountMap } from '../../../native/engine/mounts';
import { ENTRY_TYPES, type EntryAt, inodeAt, isFolderAt, modifiedAt } from '../../../shared/batch';
import { knownTime } from '../../../shared/format';
import { OLD_FILES, type RemovalKind } from '../../../shared/freeing';
import { printable } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import type { Identity, PickedEntry } from '../../../shared/picks';
import { parseExpression } from '../../../shared/search-grammar';
import { leavesSomethingOut } from '../../../shared/typed-search';
import { RunningPrograms } from '../../advice/processes';
import { LocalFiles } from '../../advice/rebuildable/local-files';
import { TrackedFiles } from '../../advice/rebuildable/tracked';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { NO_FOLDER } from '../../index/tree/ids';
import { bytesOf, isFinished } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import type { Copies } from '../copies/copies';
import { entriesBottomUp, type PlacedEntry } from '../survey/chunks';
import { type Candidate, sampleOf } from './candidate';
import { type Going, type Recheck, recheckFile, recheckUnpacked } from './recheck-file';
import { recheckRebuildable } from './recheck-rebuildable';
import { type SearchReason, searchAgain } from './search-again';

const LEFT_OUT = 'What your search leaves out goes with this folder.';
const PERSONAL =
  'This is a personal file, and no other copy of it is known. It was suggested for moving to another drive.';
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

interface Removal {
  kind: RemovalKind;
  picks: readonly PickedEntry[];
  copies?: Copies;
  scan: { tree: Tree };
  signal: AbortSignal;
}

/** What the checks of one review share. */
interface Context extends Removal {
  tracked: TrackedFiles;
  programs: RunningPrograms;
  going: Going[];
}

async function recheckFolder(
  candidate: Candidate,
  identity: Identity | undefined,
  context: Context,
): Promise<Recheck> {
  const { scan, signal, tracked, programs } = context;
  const { objection, caution, label, program } = await recheckRebuildable(
    scan.tree,
    candidate.item,
    signal,
    tracked,
  );

  // A program adds to the top of its cache too, and the user puts nothing there.
  const running =
    program && (await programs.has(program)) && `${program.name} is running. Quit it first.`;
  const doubt = program ? running : gainedWarning(candidate, identity);
  return { objection, label, caution: [doubt, caution].filter(Boolean).join(' ') };
}

async function recheck(
  candidate: Candidate,
  { path, reason, identity }: PickedEntry,
  context: Context,
): Promise<Recheck> {
  // What is only moved is not lost, so it needs no other copy.
  const isLost = context.kind === 'trash' || context.kind === 'delete';

  switch (reason?.kind) {
    case 'rebuildable':
      return recheckFolder(candidate, identity, context);
    case 'old': {
      const isOld = (candidate.contents.lastChange ?? 0) < Date.now() - OLD_FILES.minAgeMs;
      return isOld ? {} : { objection: 'It is no longer an old file.' };
    }
    case 'unfinished':
    case 'installer':
      return recheckFile(candidate, reason.kind);
    case 'unpacked':
      return isLost ? recheckUnpacked(candidate, context.going, context.signal) : {};
    case 'personal':
      return isLost && !context.copies?.has(path) ? { caution: PERSONAL } : {};
    default:
      return {};
  }
}

async function checkReason(
  candidate: Candidate,
  pick: PickedEntry,
  context: Context,
): Promise<void> {
  const { objection, caution, label } = await recheck(candidate, pick, context);
  candidate.label = label;
  if (objection) candidate.obstacle = { message: `${objection} ${PICK_AGAIN}` };
  if (caution) candidate.warning = [candidate.warning, caution].filter(Boolean).join(' ');
}

/** Gives each candidate the obstacle, warning or note that follows from how it was picked. */
export async function checkPicks(
  candidates: readonly Candidate[],
  removal: Removal,
): Promise<void> {
  const {
    picks,
    scan: { tree },
    signal,
  } = removal;
  const picksByPath = new Map(picks.map((pick) => [absolutePath(tree.rootPath, pick.path), pick]));
  const mounts = new MountMap('/');
  const searches = new Map<string, { search: SearchReason; found: Candidate[] }>();
  const context: Context = {
    ...removal,
    tracked: new TrackedFiles(new LocalFiles(tree)),
    programs: new RunningPrograms(),
    going: candidates
      .filter(({ obstacle }) => !obstacle)
      .map(({ item: { absolute } }) => ({
        absolute,
        comesBack: picksByPath.get(absolute)?.reason?.kind === 'rebuildable',
      })),
  };

  for (const candidate of candidates) {
    const pick = picksByPath.get(candidate.item.absolute);
    if (!pick || candidate.obstacle) continue;

    checkIdentity(candidate, pick, mounts);
    if (!candidate.obstacle) await checkReason(candidate, pick, context);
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
