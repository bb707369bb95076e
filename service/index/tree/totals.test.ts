import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeName } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import { growTree, treePlan } from '../../../test/random-tree';
import { entriesOf, scanned } from '../../../test/scanning';
import { du, isLinux } from '../../../test/truth';
import { openSource } from '../../formats/open-source';
import { ROOT } from './ids';

/** Adds one folder up on its own, with lstat. */
function totalByHand(folder: Buffer) {
  const total = { size: 0, allocated: fs.lstatSync(folder).blocks * 512, files: 0, folders: 0 };
  const seen = new Set();
  const folders = [folder];

  for (const next of folders) {
    for (const name of fs.readdirSync(next, 'buffer')) {
      const path = Buffer.concat([next, Buffer.from('/'), name]);
      const stats = fs.lstatSync(path);
      total[stats.isDirectory() ? 'folders' : 'files']++;
      if (seen.has(stats.ino)) continue;

      seen.add(stats.ino);
      total.allocated += stats.blocks * 512;
      if (stats.isDirectory()) folders.push(path);
      else total.size += stats.size;
    }
  }
  return total;
}

test.runIf(isLinux)("each folder's total is what it would be alone", () =>
  fc.assert(
    fc.asyncProperty(treePlan.map(growTree), async (root) => {
      const entries = entriesOf((await scanned(root)).tree);
      expect(entries[0].allocated).toBe(du(root));

      for (const entry of entries.filter(({ type }) => type === 'directory')) {
        const path = Buffer.from(encodeName(absolutePath(root, entry.path)));
        expect(entry).toMatchObject({ ...totalByHand(path), progress: 'final' });
      }
    }),
  ),
);

test.runIf(isLinux)('a refresh gives what a new scan would, whatever has changed', () =>
  fc.assert(
    fc.asyncProperty(treePlan, treePlan, async (before, added) => {
      const root = growTree(before);
      const { scan, tree } = await openSource(root, { exclude: [], crossMounts: false });
      scan.start();
      await scan.whenIdle();

      const [first] = fs.readdirSync(root, 'buffer');
      if (first) fs.rmSync(Buffer.concat([Buffer.from(`${root}/`), first]), { recursive: true });
      fs.renameSync(growTree(added), `${root}/added`);
      scan.refresh(ROOT);
      await scan.whenIdle();
      scan.close();

      expect(entriesOf(tree)).toEqual(entriesOf((await scanned(root)).tree));
    }),
    { numRuns: 30 },
  ),
);
