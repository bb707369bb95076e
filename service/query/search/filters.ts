/** The filters on one property of an entry, such as `size:>1MB`. */
import { nameAt, Type } from '../../../shared/batch';
import type { Measure } from '../../../shared/entry';
import { KINDS, type Kind } from '../../../shared/kinds';
import { State } from '../../index/tree/folder-table';
import type { EntryRef, FolderId } from '../../index/tree/ids';
import { bytesOf } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { decodeExtension, extensionAt, kindAt } from '../extension';
import { DATE_FILTERS, type TermContext } from './dates';
import { type Interval, parseComparison, parseSize, queryError } from './quantities';

/** `root` is the folder that is being searched. */
export type Predicate = (ref: EntryRef, tree: Tree, root: FolderId) => boolean;

const TYPES = new Map<string, number>([
  ['folder', Type.Directory],
  ['directory', Type.Directory],
  ['directories', Type.Directory],
  ['dir', Type.Directory],
  ['file', Type.File],
  ['link', Type.Symlink],
  ['symlink', Type.Symlink],
  ['other', Type.Other],
]);

const KIND_WORDS = new Map<string, Kind>([
  ...KINDS.map((kind): [string, Kind] => [kind, kind]),
  ['picture', 'image'],
  ['photo', 'image'],
  ['movie', 'video'],
  ['film', 'video'],
  ['music', 'audio'],
  ['doc', 'document'],
  ['app', 'program'],
]);

/** What the Types panel calls an extension. Others, such as `tar.gz`, are matched as an ending. */
const SIMPLE_EXTENSION = /^(?:(?=.*[a-z])[a-z\d]{1,8})?$/;

export function anyOf(tests: readonly Predicate[]): Predicate {
  return tests.reduce(
    (left, right) => (ref, tree, root) => left(ref, tree, root) || right(ref, tree, root),
  );
}

export function allOf(tests: readonly Predicate[]): Predicate {
  return tests.reduce(
    (left, right) => (ref, tree, root) => left(ref, tree, root) && right(ref, tree, root),
  );
}

/** Passes an entry if a folder above it, and below the searched one, passes the test. */
export function inFolderThat(test: Predicate): Predicate {
  const known = new Map<FolderId, boolean>();

  return ({ parent }, tree, root) => {
    const unknown: FolderId[] = [];
    let step = parent;
    for (; step !== root && !known.has(step); step = tree.table.parent[step]) unknown.push(step);

    let passes = known.get(step) ?? false;
    for (const folder of unknown.reverse()) {
      passes ||= !tree.has(folder, State.Removed) && test(tree.entryOf(folder), tree, root);
      known.set(folder, passes);
    }
    return passes;
  };
}

function within(
  { first, after }: Interval,
  read: (tree: Tree, ref: EntryRef) => number,
): Predicate {
  return (ref, tree) => {
    const value = read(tree, ref);
    return value >= first && value < after;
  };
}

/** A word may be in the plural. */
function lookUp<Value>(words: ReadonlyMap<string, Value>, typed: string): Value | undefined {
  const word = typed.toLowerCase();
  return words.get(word) ?? words.get(word.replace(/s$/, ''));
}

function bySize(measure: Measure): (value: string) => Predicate {
  return (value) =>
    within(parseComparison(value, parseSize), (tree, ref) => bytesOf(tree, ref, measure));
}

function ofKind(kind: Kind): Predicate {
  return ({ batch, at }) => batch.types[at] === Type.File && kindAt(batch, at) === kind;
}

/** People mix up `type:` and `kind:`, so each also takes the other's words. */
function byWord(
  preferred: 'type' | 'kind',
  choices: readonly string[],
): (value: string) => Predicate {
  return (value) => {
    const [type, kind] = [lookUp(TYPES, value), lookUp(KIND_WORDS, value)];
    if (kind && (preferred === 'kind' || type === undefined)) return ofKind(kind);
    if (type !== undefined) return ({ batch, at }) => batch.types[at] === type;
    throw queryError(value, `is not one of: ${choices.join(', ')}.`);
  };
}

function byExtension(value: string): Predicate {
  const wanted = value.toLowerCase().replace(/^\*?\.|^-$/, '');
  if (SIMPLE_EXTENSION.test(wanted)) {
    return ({ batch, at }) =>
      batch.types[at] === Type.File && decodeExtension(extensionAt(batch, at)) === wanted;
  }
  return ({ batch, at }) =>
    batch.types[at] === Type.File && nameAt(batch, at).toLowerCase().endsWith(`.${wanted}`);
}

function listOf(parse: (value: string) => Predicate): (list: string) => Predicate {
  return (list) => {
    const values = list.split(/[,;|]/).filter(Boolean);
    return anyOf((values.length > 0 ? values : [list]).map(parse));
  };
}

export const FILTERS: Record<string, (value: string, context: TermContext) => Predicate> = {
  size: bySize('size'),
  allocated: bySize('allocated'),
  ...DATE_FILTERS,
  type: listOf(byWord('type', ['folder', 'file', 'link', 'other'])),
  kind: listOf(byWord('kind', KINDS)),
  ext: listOf(byExtension),
};
