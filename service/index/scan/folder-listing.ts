import { inodeAt, type Listing, modifiedAt, Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import type { Fields } from '../../../shared/columns';
import { encodeName } from '../../../shared/names';
import { inTreeOrder, orderKey } from '../../../shared/order';

export interface NamedFolder {
  name: string;
  /** One entry that describes it. Without that, it has only its name. */
  self?: Listing;
}

function fieldsOf({ batch, start: at }: Listing): Partial<Fields> {
  return {
    flags: batch.flags[at],
    size: batch.sizes[at],
    allocated: batch.allocated[at],
    mode: batch.modes[at],
    links: batch.links[at],
    device: batch.devices[at],
    inode: inodeAt(batch, at),
    modified: modifiedAt(batch, at),
  };
}

/** A listing of folders that no read has given, in tree order. */
export function folderListing(folders: readonly NamedFolder[]): Listing {
  const entries = inTreeOrder(folders, ({ name }) => orderKey(name, true)).map(
    ({ name, self }) => ({
      ...(self && fieldsOf(self)),
      name: encodeName(name),
      type: Type.Directory,
    }),
  );
  return { batch: buildBatch(entries), start: 0, end: entries.length };
}
