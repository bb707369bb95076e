import { printable } from '../../../shared/names';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { parseQuery, termsOf } from './query';
import { search } from './search';

const MAX_TERMS = 6;

/** For a search in the window without matches: which of its terms is to blame, as a sentence. */
export async function explainNoMatches(
  tree: Tree,
  root: FolderId,
  text: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const terms = termsOf(text);
  const exactSize = terms.find((term) => /^(?:size|allocated):=?[\d.,]+[a-z]*$/i.test(term));
  if (exactSize) {
    return `“${exactSize}” means exactly that size. For larger ones, write ${exactSize.replace(/:=?/, ':>')}.`;
  }
  if (terms.length < 2 || terms.length > MAX_TERMS) return undefined;

  for (const term of terms) {
    const { count } = await search(tree, root, parseQuery(term, 'lastChange'), signal);
    if (count === 0) return `Nothing here matches “${printable(term)}”.`;
  }
  return 'Each term matches something, but nothing matches them all.';
}
