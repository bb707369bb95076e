/** Has copies share their keepers' blocks. The kernel compares them itself, and no file goes. */
import { engine } from '../../../native/backends/chosen';
import { mountHolding } from '../../../native/engine/mounts';
import { Type } from '../../../shared/batch';
import type { Copy } from '../../../shared/duplicates';
import { actionErrorNumber, causeOf, DirscopeError, type Problem } from '../../../shared/errors';
import { absolutePath } from '../../../shared/paths';
import { RangeReader } from '../../advice/duplicates/range-reader';
import { outermost } from '../../query/selected';
import { type SurveyRoot, survey } from '../survey/survey';
import { Copies, withKeepers } from './copies';

const SAME_FILE = actionErrorNumber('ESAMEFILE');

/** btrfs keeps a file up to this size among its own records. It reports success, and shares nothing. */
const BTRFS_INLINE_BYTES = 2048;

export interface Shared {
  sharedCount: number;
  /** With absolute paths. */
  failures: Problem[];
  /** The copies in which nothing has failed. */
  donePaths: Set<string>;
}

/** `onProgress` takes the part that is done, from 0 to 1. */
export async function shareBlocks(
  root: SurveyRoot,
  copies: readonly Copy[],
  { signal, onProgress }: { signal: AbortSignal; onProgress(fraction: number): void },
): Promise<Shared> {
  const { share } = engine().backend.contents;
  if (!share)
    throw new DirscopeError('ENOTSUP', 'Sharing blocks needs Linux, and the native addon.');

  const inlineBytes = mountHolding(root.path.slice(1))?.type === 'btrfs' ? BTRFS_INLINE_BYTES : 0;
  const items = await survey(root, outermost(copies.map(({ path }) => path)), { signal });
  const files = [...new Copies(root.path, copies).entriesIn(items)].filter(
    ({ batch, at }) => batch.types[at] === Type.File && batch.sizes[at] > inlineBytes,
  );

  const totalBytes = files.reduce((sum, { batch, at }) => sum + batch.sizes[at], 0);
  let doneBytes = 0;
  const reader = await RangeReader.open(root.path, { signal, background: true });
  const results = await withKeepers(reader, share, files, (bytes) => {
    doneBytes += bytes;
    onProgress(doneBytes / totalBytes);
  });

  const errors = results.map(({ error }) => error);
  const failures = items.flatMap((item) => item.problems);
  const donePaths = new Set(
    items.filter((item) => item.problems.length === 0).map((item) => item.path),
  );
  for (const [index, { path, item }] of files.entries()) {
    // Hard links have their blocks in common already.
    if (!errors[index] || errors[index] === SAME_FILE) continue;
    failures.push({ path: absolutePath(root.path, path), ...causeOf(errors[index]) });
    donePaths.delete(item.path);
  }
  return { sharedCount: errors.filter((error) => !error).length, failures, donePaths };
}
