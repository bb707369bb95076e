/** The used space of a volume that lies in no file: what each file system tells of it. */
import { basename } from 'node:path';
import { engine } from '../../../native/backends/chosen';
import type { VolumeFacts } from '../../../native/engine/freeing';
import { forFs, fs } from '../../../native/engine/fs';
import type { Mount } from '../../../native/engine/mounts';
import { resolvedOrSame } from '../../../native/engine/trash-locations';
import { encodeName } from '../../../shared/names';
import type { SpacePart, VolumeSpace } from '../../../shared/space';
import { linuxMountOf } from './volume';

/** The size that mkfs.xfs gives an inode by default. */
const XFS_INODE_BYTES = 512;

/** These leave their inode tables and journal out of the capacity, or have none. */
const HAS_NO_USED_METADATA = /^(?:ext[234]|tmpfs|vfat)$/;

const factsOf = (point: string): Promise<VolumeFacts> =>
  engine().backend.freeing.volumeFacts(encodeName(point));

async function btrfsMetadata({ source }: Mount): Promise<number | undefined> {
  const device = basename(resolvedOrSame(source));
  const ids = await fs.promises.readdir('/sys/fs/btrfs');
  const id = ids.find((one) => fs.existsSync(`/sys/fs/btrfs/${one}/devices/${device}`));
  const read = async (name: string): Promise<number> =>
    Number(await fs.promises.readFile(`/sys/fs/btrfs/${id}/allocation/${name}`, 'latin1'));

  // statfs divides all figures by how many copies of the data there are.
  const dataCopies = (await read('data/disk_total')) / (await read('data/total_bytes')) || 1;
  const onDisk = (await read('metadata/disk_used')) + (await read('system/disk_used'));
  return Math.round(onDisk / dataCopies) + (await read('global_rsv_size'));
}

/** XFS counts as used its inodes, and the free blocks that it has set aside for its own trees. */
async function xfsMetadata({ path }: VolumeSpace): Promise<number | undefined> {
  const { freeExtents } = await factsOf(path);
  if (freeExtents === undefined) return undefined;

  const { files, ffree, bfree, bsize } = await fs.promises.statfs(forFs(path));
  return Math.max(freeExtents - bfree * bsize, 0) + (files - ffree) * XFS_INODE_BYTES;
}

async function metadataOf(volume: VolumeSpace): Promise<number | undefined> {
  const mount = linuxMountOf(volume.path);
  if (!mount) return (await factsOf(volume.path)).fileTable;

  if (mount.type === 'btrfs') return btrfsMetadata(mount);
  if (mount.type === 'xfs') return xfsMetadata(volume);
  return HAS_NO_USED_METADATA.test(mount.type) ? 0 : undefined;
}

/** On APFS, statfs gives the used space of all volumes of a container together. */
async function otherVolumesOf({ path, used }: VolumeSpace): Promise<number> {
  const own = await Promise.all(
    (path === '/' ? ['/', '/System/Volumes/Data'] : [path]).map(factsOf),
  );
  return Math.max(
    own.reduce((rest, { ownUsed = used }) => rest - ownUsed, used),
    0,
  );
}

export async function overheadOf(volume: VolumeSpace): Promise<SpacePart[]> {
  const metadata = await metadataOf(volume).catch(() => undefined);
  const parts: SpacePart[] = [
    { kind: 'metadata', bytes: metadata ?? 0, incomplete: metadata === undefined || undefined },
  ];

  if (process.platform === 'win32') {
    const { reservedStorage = 0 } = await factsOf(volume.path);
    parts.push({ kind: 'reserved-storage', bytes: reservedStorage });
  }
  if (process.platform === 'darwin') {
    parts.push({ kind: 'other-volumes', bytes: await otherVolumesOf(volume) });
  }
  return parts;
}
