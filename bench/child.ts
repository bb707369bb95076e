/** Work that needs a fresh process. It prints its figures as JSON. */

import { largest } from '../service/query/largest';
import { Session } from '../service/session/session';
import { ROOT } from '../service/tree/ids';
import { itemsIn, updateTotals } from '../service/tree/totals';
import { Tree } from '../service/tree/tree';
import { Type } from '../shared/batch';
import { buildBatch } from '../shared/batch-builder';

const PER_FOLDER = 10;
const FOLDERS_PER_BATCH = 400;

/** Feeds the index batches as a scan would, and then asks it for the largest folders. */
async function feedIndex(entries: number): Promise<object> {
  // In each ten folders, one holds only folders.
  const template = buildBatch(
    Array.from({ length: PER_FOLDER * FOLDERS_PER_BATCH }, (_, at) => ({
      name: Buffer.from(`an ordinary name ${at % PER_FOLDER}`),
      type: at % 100 < PER_FOLDER ? Type.Directory : Type.File,
      ...{ size: at * 997, allocated: at * 1024, links: 1, inode: BigInt(at * 99), modified: at },
    })),
  );

  const memoryBefore = process.memoryUsage.rss();
  const started = performance.now();
  const tree = new Tree('/', { batch: template, start: 0, end: 1 });

  for (let folder = ROOT; folder * PER_FOLDER < entries; ) {
    const batch = structuredClone(template);
    for (let start = 0; start < batch.types.length; start += PER_FOLDER) {
      tree.setListing(folder++, { batch, start, end: start + PER_FOLDER });
    }
  }
  updateTotals(tree);
  await largest(tree, ROOT, { of: 'folders', count: 20, measure: 'size' });

  const count = itemsIn(tree, ROOT);
  const nanoseconds = ((performance.now() - started) * 1e6) / count;
  return {
    count,
    nanoseconds,
    bytes: (process.resourceUsage().maxRSS * 1024 - memoryBefore) / count,
  };
}

/** Times what a window would ask for: the first rows, and then searches. */
async function openAndSearch(location: string): Promise<object> {
  const rules = { exclude: [], crossMounts: false };
  const session = new Session({ scanOptions: rules, chooseDestination: async () => undefined });
  const view = {
    root: '',
    measure: 'size',
    sort: { column: 'name', descending: false },
    showHidden: true,
  } as const;
  const rows = (search?: string) =>
    session.handlers.rows({ view: { ...view, search }, start: 0, count: 100, holdOrder: false });

  const started = performance.now();
  await session.handlers.open({ location, rules });
  await rows();
  const opened = performance.now();
  const { total } = await rows('config');
  const searched = performance.now();
  await rows('python');
  session.close();
  return {
    open: opened - started,
    search: searched - opened,
    next: performance.now() - searched,
    matches: total,
  };
}

const [job, argument] = process.argv.slice(2);
void (job === 'index' ? feedIndex(Number(argument)) : openAndSearch(argument)).then((figures) =>
  console.log(JSON.stringify(figures)),
);
