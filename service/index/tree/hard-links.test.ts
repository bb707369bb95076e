import { afterEach, expect, test, vi } from 'vitest';
import { Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { TimeSlicer } from '../../jobs/time-slicer';
import { updateRepeatedBytesInSlices } from './hard-links';
import { ROOT } from './ids';
import { updateTotals } from './totals';
import { Tree } from './tree';

afterEach(() => vi.restoreAllMocks());

const listingOf = (entries) => ({ batch: buildBatch(entries), start: 0, end: entries.length });
const folder = (name: string) => ({ name: Buffer.from(name), type: Type.Directory });
const link = { name: Buffer.from('link'), type: Type.File, size: 700, links: 3, inode: 9n };

test.each([false, true])(
  'a search in slices counts a link once (changed meanwhile: %s)',
  async (isChanged) => {
    const tree = new Tree('/', listingOf([folder('root')]));
    tree.setListing(ROOT, listingOf(Array.from({ length: 5000 }, (_, at) => folder(`d${at}`))));
    const folders = [...tree.subfoldersOf(ROOT)];
    tree.setListing(folders[4999], listingOf([link]));
    updateTotals(tree);

    vi.spyOn(TimeSlicer.prototype, 'shouldPause').mockReturnValue(true);
    const pause = vi.spyOn(TimeSlicer.prototype, 'pause');
    tree.setListing(folders[0], listingOf([link]));
    const search = updateRepeatedBytesInSlices(tree);
    if (isChanged) tree.setListing(folders[1], listingOf([link]));
    await search;
    expect([pause.mock.calls.length, tree.linkChanges.size]).toEqual(isChanged ? [1, 2] : [3, 0]);

    updateTotals(tree);
    expect(tree.table.size[ROOT]).toBe(700);
  },
);
