/** The filters on a date, and what they mean for a folder, which holds files of many dates. */
import { DAY } from '../../../shared/visits';
import { type FolderDate, lastChangeOf, modifiedOf } from '../../index/tree/entries';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { isLastChangeCertain } from '../../index/tree/last-change';
import type { Tree } from '../../index/tree/tree';
import { type Interval, parseComparison, parseDate, parseMoment } from './quantities';

/** How one term of a query is to be read. */
export interface TermContext {
  folderDate: FolderDate;
  /** The term stands within an odd number of `not:`, so what it matches is left out. */
  isNegated: boolean;
}

type DateTest = (ref: EntryRef, tree: Tree) => boolean;

function contains({ first, after }: Interval, time: number): boolean {
  return time >= first && time < after;
}

function byOwnDate(interval: Interval): DateTest {
  return (ref, tree) => contains(interval, modifiedOf(tree, ref));
}

/**
 * Passes a folder whose newest file is from the interval. If part of the folder is unseen, it may
 * hold a newer file, which matters unless the search is for new files anyway.
 */
function byNewestFile(interval: Interval): DateTest {
  const isForNewFiles = interval.first > -Infinity && interval.after > Date.now();
  return (ref, tree) =>
    contains(interval, lastChangeOf(tree, ref)) &&
    (isForNewFiles || isLastChangeCertain(tree, ref));
}

/**
 * Passes a folder unless all its files are known to be from before the interval. Its newest file
 * may lie after the interval and hide others: one dated 2100 would hide today's.
 */
function byPossibleFile({ first }: Interval): DateTest {
  return (ref, tree) => !(lastChangeOf(tree, ref) < first && isLastChangeCertain(tree, ref));
}

function forFolders(ofFolder: DateTest, ofOther: DateTest): DateTest {
  return (ref, tree) => (ref.folder === NO_FOLDER ? ofOther(ref, tree) : ofFolder(ref, tree));
}

function byDate(interval: Interval, { folderDate, isNegated }: TermContext): DateTest {
  if (folderDate === 'own') return byOwnDate(interval);

  // `not:newer:1y` asks for what is old. `not:older:1y` asks for what is new, and hides nothing.
  const leavesOutNewFiles = isNegated && interval.first > -Infinity;
  const ofFolder = leavesOutNewFiles ? byPossibleFile(interval) : byNewestFile(interval);
  return forFolders(ofFolder, byOwnDate(interval));
}

function before(value: string): Interval {
  return { first: -Infinity, after: parseMoment(value) };
}

export const DATE_FILTERS: Record<string, (value: string, context: TermContext) => DateTest> = {
  modified: (value, context) => byDate(parseComparison(value, parseDate), context),
  older: (value, context) => byDate(before(value), context),
  // A clock may be a little off, but a date far in the future is not a recent one.
  newer: (value, context) =>
    byDate({ first: parseMoment(value), after: Date.now() + DAY }, context),
  untouched: (value, context) => byDate(before(value), { ...context, folderDate: 'lastChange' }),
};
