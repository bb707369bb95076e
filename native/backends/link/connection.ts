/** One way of reading another machine's folders, or this one's as another user. Paths are those of that side. */
import type { VolumeSpace } from '../../../shared/space';
import type {
  BackendReader,
  FileTableOptions,
  ReadOptions,
  RootHandle,
} from '../../engine/backend';
import type { Mount } from '../../engine/mounts';
import type { Peer } from './peer';

/** A folder's surroundings. */
export interface Place {
  /** An error number. With one, the other fields say nothing. */
  error: number;
  /** Absolute, with links resolved. */
  path: string;
  /** Its capacity is 0 if it is unknown. */
  space: Omit<VolumeSpace, 'path'>;
  /** Empty except on Linux. */
  mounts: readonly Mount[];
}

export interface Connection {
  readonly peer: Peer;
  /** What it cannot tell, and why, in sentences for the user. */
  readonly limits?: string;
  /** It has only rough sizes, which must not be compared with exact ones, and it can be busy for long. */
  readonly isCoarse?: boolean;
  /** Once the peer has ended, each read fails as disconnected. */
  createReader(rootPath: string, options: ReadOptions, wake: () => void): BackendReader;
  createFileTable?(path: string, options: FileTableOptions): RootHandle;
  /** A relative path starts at that side's home. It rejects if the peer ends first. */
  placeOf(path: string): Promise<Place>;
}

export function spaceFrom(capacity: number, unused: number, available: number): Place['space'] {
  return {
    capacity,
    used: Math.max(capacity - unused, 0),
    free: available,
    reserved: Math.max(unused - available, 0),
  };
}
