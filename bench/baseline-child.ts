/** The `baseline` suite's work in a fresh process. */
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { tuneProcess } from '../native/backends/tuning';
import { writeAtomically } from '../service/formats/output/write-file';
import { snapshotChunks } from '../service/formats/snapshot/writer';
import { VisitStore } from '../service/history/visits/visit-store';
import { ROOT } from '../service/index/tree/ids';
import { itemsIn, updateTotals } from '../service/index/tree/totals';
import { Tree } from '../service/index/tree/tree';
import { Session } from '../service/session/session';
import { Flag, Type } from '../shared/batch';
import { buildBatch } from '../shared/batch-builder';
import type { SortColumn } from '../shared/entry';

const PER_FOLDER = 10;
const PER_BATCH = 4000;
const CLICK_EVERY_MS = 100;
const POLL_MS = 5;
const RULES = { exclude: [], crossMounts: false };

/**
 * Writes a snapshot in which one file in 1,000 has grown by `growth`. As many are excluded, so that
 * no large folder's change is a plain difference of totals.
 */
export async function writeSynthetic(
  file: string,
  entries: number,
  growth: number,
): Promise<object> {
  const [folders, files] = [Type.Directory, Type.File].map((type) =>
    buildBatch(
      Array.from({ length: PER_BATCH }, (_, at) => ({
        name: Buffer.from(`name ${at % PER_FOLDER}`),
        type,
        flags: type === Type.File && at % 1000 === 0 ? Flag.Excluded : 0,
        size: at * 997 + (at % 1000 === 500 ? growth : 0),
        ...{ allocated: at * 1024, links: 1, modified: at },
      })),
    ),
  );

  const tree = new Tree('/synthetic', { batch: folders, start: 0, end: 1 });
  for (let folder = ROOT; folder < tree.table.length; folder++) {
    const batch = tree.table.length * PER_FOLDER < entries ? folders : files;
    const start = (folder * PER_FOLDER) % PER_BATCH;
    tree.setListing(folder, { batch, start, end: start + PER_FOLDER });
  }
  updateTotals(tree);
  await writeAtomically(file, snapshotChunks(tree, ROOT, growth));
  return { entries: itemsIn(tree, ROOT) };
}

/** The longest that a click, or a request for rows, waits in each phase of a comparison. */
export async function waitWhileComparing(later: string, earlier: string): Promise<object> {
  tuneProcess();
  const session = new Session({ scanOptions: RULES, chooseDestination: async () => undefined });
  const { handlers } = session;
  await handlers.open({ location: later, rules: RULES });

  const scope = { root: '', measure: 'size' } as const;
  async function rowsBy(column: SortColumn) {
    const view = { ...scope, sort: { column, descending: true }, showHidden: true };
    return (await handlers.rows({ view, start: 0, count: 100, holdOrder: false })).rows;
  }

  let clicks = 0;
  async function longestWaitDuring(start: () => unknown): Promise<number> {
    let isOver = false;
    const work = setTimeout(0)
      .then(start)
      .finally(() => {
        isOver = true;
      });

    let longest = 0;
    for (let lastClick = 0; !isOver; ) {
      const dueAt = performance.now() + POLL_MS;
      await setTimeout(POLL_MS);
      if (dueAt - lastClick >= CLICK_EVERY_MS) {
        lastClick = dueAt;
        await handlers.setExpanded({ paths: [`name ${clicks % 7}`], expanded: clicks++ % 2 === 0 });
      }
      await rowsBy('change');
      longest = Math.max(longest, performance.now() - dueAt);
    }
    await work;
    return longest;
  }

  async function fillColumn(): Promise<void> {
    while (typeof (await rowsBy('change'))[0].change !== 'object') await setTimeout(CLICK_EVERY_MS);
  }

  const visits = fs.mkdtempSync(join(later, '../visits-'));
  const { tree } = session.workspaceOf().index;
  const waits = {
    loading: await longestWaitDuring(() => handlers.compare({ location: earlier })),
    'the Change column': await longestWaitDuring(fillColumn),
    'the Changes panel': await longestWaitDuring(() =>
      handlers.changes({ scope, count: 100, isNet: true }),
    ),
    'the treemap': await longestWaitDuring(() => handlers.treemap({ scope, area: 500_000 })),
    saving: await longestWaitDuring(() => new VisitStore(visits).save(tree)),
  };
  session.close();
  fs.rmSync(visits, { recursive: true });
  return waits;
}
