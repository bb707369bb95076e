/** Work that needs a fresh process. It prints its figures as JSON. */

import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { tuneProcess } from '../native/backends/tuning';
import { matchRule } from '../service/advice/rebuildable/match';
import { VisitStore } from '../service/history/visits/visit-store';
import { LinkedFiles } from '../service/index/live/linked-files';
import { ROOT } from '../service/index/tree/ids';
import { itemsIn, updateTotals } from '../service/index/tree/totals';
import { Tree } from '../service/index/tree/tree';
import { largest } from '../service/query/largest';
import { Session } from '../service/session/session';
import { type Listing, Type } from '../shared/batch';
import { buildBatch } from '../shared/batch-builder';
import type { Fields } from '../shared/columns';
import { waitWhileComparing, writeSynthetic } from './baseline-child';
import { median } from './measure';

const PER_FOLDER = 10;
const FOLDERS_PER_BATCH = 400;
const POLL_MS = 5;
const RULES = { exclude: [], crossMounts: false };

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
  await largest(tree, ROOT, { of: 'folders', count: 20, measure: 'size', goesWhole: matchRule });

  const count = itemsIn(tree, ROOT);
  const nanoseconds = ((performance.now() - started) * 1e6) / count;
  return {
    count,
    nanoseconds,
    bytes: (process.resourceUsage().maxRSS * 1024 - memoryBefore) / count,
  };
}

/**
 * Times all that one changed folder costs the index, among a million files that may be hard links:
 * pairs of links as `cp -al` makes, or files without a link count as Windows lists them.
 */
async function changeAmongLinks(kind: string): Promise<object> {
  const WIDTH = 316;
  const listingOf = (entries: Fields[]): Listing => ({
    batch: buildBatch(entries),
    start: 0,
    end: entries.length,
  });
  const folders = (count: number): Listing =>
    listingOf(
      Array.from({ length: count }, (_, at) => ({
        name: Buffer.from(`d${at}`),
        type: Type.Directory,
      })),
    );

  const tree = new Tree('/', folders(1));
  tree.setListing(ROOT, folders(WIDTH));
  const leaves = [...tree.subfoldersOf(ROOT)].flatMap((folder) => {
    tree.setListing(folder, folders(WIDTH));
    return [...tree.subfoldersOf(folder)];
  });

  // Scattered inodes are the worst case, since no folder can be ruled out by its range.
  function filesOf(leaf: number, size: number): Fields[] {
    const first = (kind === 'pairs' ? leaf % (leaves.length / 2) : leaf) * PER_FOLDER;
    return Array.from({ length: PER_FOLDER }, (_, at) => ({
      name: Buffer.from(`file${at}`),
      type: Type.File,
      size: at === 0 ? size : 1000,
      links: kind === 'pairs' ? 2 : 0,
      inode: BigInt(Math.imul(first + at + 1, 0x9e3779b1) >>> 0),
    }));
  }

  for (let first = 0; first < leaves.length; first += FOLDERS_PER_BATCH) {
    const some = leaves.slice(first, first + FOLDERS_PER_BATCH);
    const batch = buildBatch(some.flatMap((_, at) => filesOf(first + at, 1000)));
    for (const [at, leaf] of some.entries()) {
      tree.setListing(leaf, { batch, start: at * PER_FOLDER, end: (at + 1) * PER_FOLDER });
    }
  }
  updateTotals(tree);

  const linkedFiles = new LinkedFiles(tree);
  const times: number[] = [];
  for (let round = 0; round < 21; round++) {
    const leaf = round * 4001;
    const [before, after] = [tree.listingOf(leaves[leaf]), listingOf(filesOf(leaf, 2000))];
    const started = performance.now();
    tree.setListing(leaves[leaf], after);
    linkedFiles.compare(before, after);
    await linkedFiles.takeOutdatedFolders();
    updateTotals(tree);
    times.push(performance.now() - started);
  }
  return { milliseconds: median(times) };
}

function newSession(store?: VisitStore): Session {
  return new Session({ scanOptions: RULES, store, chooseDestination: async () => undefined });
}

async function firstRows(session: Session, search?: string): Promise<{ total: number }> {
  const sort = { column: 'name', descending: false } as const;
  const view = { root: '', measure: 'size', sort, showHidden: true, search } as const;
  return session.handlers.rows({ view, start: 0, count: 100, holdOrder: false });
}

/** Times what a window would ask for: the first rows, and then searches. */
async function openAndSearch(location: string): Promise<object> {
  const session = newSession();
  const rows = (search?: string) => firstRows(session, search);

  const started = performance.now();
  await session.handlers.open({ location, rules: RULES });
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

/** Asks for rows every few milliseconds while a huge folder is read, shown and remembered. */
async function waitDuringArrival(location: string): Promise<object> {
  tuneProcess();
  const folder = fs.mkdtempSync(join(tmpdir(), 'dirscope-visits-'));
  const session = newSession(new VisitStore(folder));
  await session.handlers.open({ location, rules: RULES, expanded: ['files'], remember: true });

  let longestWait = 0;
  let total = 0;
  while (!fs.readdirSync(folder).some((name) => name.endsWith('.dirscope'))) {
    const dueAt = performance.now() + POLL_MS;
    await setTimeout(POLL_MS);
    ({ total } = await firstRows(session));
    longestWait = Math.max(longestWait, performance.now() - dueAt);
  }

  session.close();
  fs.rmSync(folder, { recursive: true });
  return { longestWait, total };
}

/** Times a scan up to its final totals, and then the first request for suggestions. */
async function scanAndSuggest(location: string): Promise<object> {
  tuneProcess();
  const session = newSession();
  const started = performance.now();
  await session.handlers.open({ location, rules: RULES, watch: false });
  const { index } = session.workspaceOf();
  await index.whenMeasured(index.signal);
  updateTotals(index.tree);

  const scanned = performance.now();
  const { entries } = await session.handlers.suggestions({
    scope: { root: '', measure: 'allocated' },
  });
  const suggestions = performance.now() - scanned;
  session.close();
  return {
    scan: scanned - started,
    suggestions,
    entries: itemsIn(index.tree, ROOT),
    found: entries.length,
  };
}

const JOBS: Record<string, (...args: string[]) => Promise<object>> = {
  index: (entries) => feedIndex(Number(entries)),
  links: changeAmongLinks,
  open: openAndSearch,
  suggest: scanAndSuggest,
  arrival: waitDuringArrival,
  synthetic: (file, entries, growth) => writeSynthetic(file, Number(entries), Number(growth)),
  baseline: waitWhileComparing,
};

const [job, ...args] = process.argv.slice(2);
void JOBS[job](...args).then((figures) => console.log(JSON.stringify(figures)));
