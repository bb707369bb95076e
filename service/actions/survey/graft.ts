import type { FoundFolder } from '../../index/scan/read-trees';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';
import type { SurveyedItem } from './survey';

/** Gives a tree's folder the listings of a survey, so that queries can run on what that found. */
export async function graftSurvey(
  tree: Tree,
  top: FolderId,
  item: SurveyedItem,
  signal: AbortSignal,
): Promise<void> {
  const slicer = new TimeSlicer(signal);
  const ids = new Map<FoundFolder | undefined, FolderId>();

  for (const { folder, listing } of item.folders) {
    const parent = ids.get(folder.parent);
    const id =
      parent === undefined
        ? top
        : tree.subfolderAt(parent, folder.at - tree.listingOf(parent).start);
    ids.set(folder, id);
    tree.setListing(id, listing, listing.error);
    if (slicer.shouldPause(listing.end - listing.start)) await slicer.pause();
  }
}
