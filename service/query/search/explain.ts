import { printable } from '../../../shared/names';
import { parseExpression, requiredParts, written } from '../../../shared/search-grammar';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { queryFor } from './expression';
import { search } from './search';

const MAX_TERMS = 6;

/** For a search in the window without matches: which of its terms is to blame, as a sentence. */
export async function explainNoMatches(
  tree: Tree,
  root: FolderId,
  text: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const parts = requiredParts(parseExpression(text));
  const exactSize = parts
    .map(written)
    .find((term) => /^(?:size|allocated):=?[\d.,]+[a-z]*$/i.test(term));
  if (exactSize) {
    return `“${exactSize}” means exactly that size. For larger ones, write ${exactSize.replace(/:=?/, ':>')}.`;
  }
  if (parts.length < 2 || parts.length > MAX_TERMS) return undefined;

  for (const part of parts) {
    const { count } = await search(tree, root, queryFor(part), signal);
    if (count === 0) return `Nothing here matches “${printable(written(part))}”.`;
  }
  return 'Each term matches something, but nothing matches them all.';
}
