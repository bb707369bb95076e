import { ROOT } from '../../service/index/tree/ids';
import { entriesBelow } from '../../service/index/tree/traverse';
import type { ScanFlags } from '../flags';
import { load } from '../load';
import { printResult } from '../result';

export async function list(location: string, flags: ScanFlags): Promise<void> {
  const loaded = await load(location, flags);
  await printResult(
    loaded,
    entriesBelow(loaded.tree, ROOT, { depth: 1, filter: loaded.filter }),
    flags,
  );
}
