/** Checks a drive's file table against ordinary listings of some of its folders. */
import type { RootHandle } from '../../../native/engine/backend';
import { readOnce } from '../../../native/engine/read-once';
import {
  type EntryAt,
  Flag,
  isFolderAt,
  type Listing,
  modifiedAt,
  nameAt,
  Type,
} from '../../../shared/batch';
import { childPath } from '../../../shared/paths';
import { ABSENT, pairUp } from '../tree/pairing';

const SAMPLED_FOLDERS = 32;
const SUBFOLDERS_FOLLOWED = 4;
/** Listing a larger folder would take a good part of the time that the table saves. */
const MAX_ENTRIES = 10_000;

/** Windows may take this long to write a change to the disk, where the table is read from. */
const FLUSH_MS = 60_000;
/** With more folders than this changing, the sample proves little. */
const MAX_CHANGING_SHARE = 0.25;

type Verdict = 'same' | 'changing' | 'different';

export interface Sampled {
  table: RootHandle;
  disk: RootHandle;
  /** When reading the table began, in Unix milliseconds. */
  readAt: number;
  signal?: AbortSignal;
}

function isAlike(left: EntryAt, right: EntryAt): boolean {
  const type = left.batch.types[left.at];
  const hasSameSize = left.batch.sizes[left.at] === right.batch.sizes[right.at];
  return type === right.batch.types[right.at] && (type !== Type.File || hasSameSize);
}

/**
 * Judges a difference by opening the entry, since a listing may have a file's old size. `inTable` is
 * absent for a difference in a folder's names, and `path` is then the folder's.
 */
async function judge(sampled: Sampled, path: string, inTable?: EntryAt): Promise<Verdict> {
  const { disk, readAt, signal } = sampled;
  const { batch, start: at, error } = await readOnce(disk, path, { self: true, signal });
  if (error) return 'changing';
  if (inTable && isAlike(inTable, { batch, at })) return 'same';
  return modifiedAt(batch, at) > readAt - FLUSH_MS ? 'changing' : 'different';
}

async function compare(
  sampled: Sampled,
  path: string,
  table: Listing,
  listed: Listing,
): Promise<Verdict> {
  const suspects = new Map<string, EntryAt | undefined>();
  pairUp(table, listed, (at, listedAt) => {
    const inTable = { batch: table.batch, at };
    if (at === ABSENT || listedAt === ABSENT) suspects.set(path, undefined);
    else if (!isAlike(inTable, { batch: listed.batch, at: listedAt })) {
      suspects.set(childPath(path, nameAt(table.batch, at)), inTable);
    }
  });

  let verdict: Verdict = 'same';
  for (const [suspect, inTable] of suspects) {
    const found = await judge(sampled, suspect, inTable);
    if (found === 'different') return found;
    if (found === 'changing') verdict = found;
  }
  return verdict;
}

function takeAtRandom<Item>(items: Item[], count: number): Item[] {
  const takeOne = (): Item => items.splice(Math.floor(Math.random() * items.length), 1)[0];
  return Array.from({ length: Math.min(count, items.length) }, takeOne);
}

/** Listing a cloud folder could download it. */
function localSubfolders(path: string, { batch, start, end }: Listing): string[] {
  const paths: string[] = [];
  for (let at = start; at < end && isFolderAt(batch, at); at++) {
    if ((batch.flags[at] & Flag.Cloud) === 0) paths.push(childPath(path, nameAt(batch, at)));
  }
  return paths;
}

/** Goes down from the root at random. Differences that recent changes explain are excused. */
export async function agreesWithListings(sampled: Sampled): Promise<boolean> {
  const waiting = [''];
  const verdicts: Verdict[] = [];

  for (let tries = 0; waiting.length > 0 && tries < SAMPLED_FOLDERS; tries++) {
    const [path] = takeAtRandom(waiting, 1);
    const options = { targets: false, signal: sampled.signal };
    const table = await readOnce(sampled.table, path, options);
    if (table.end - table.start > MAX_ENTRIES) continue;

    const listed = await readOnce(sampled.disk, path, options);
    waiting.push(...takeAtRandom(localSubfolders(path, listed), SUBFOLDERS_FOLLOWED));
    // The scan lists such a folder as usual. A table that wrongly lacks it differs in its parent.
    if (table.error) continue;

    verdicts.push(listed.error ? 'changing' : await compare(sampled, path, table, listed));
    if (verdicts.at(-1) === 'different') return false;
  }

  const changing = verdicts.filter((verdict) => verdict === 'changing');
  return verdicts.length > 0 && changing.length <= verdicts.length * MAX_CHANGING_SHARE;
}
