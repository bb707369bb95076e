/**
 * Every format that Dirscope reads, writes or refuses by name. A row loads its code only when it is
 * used, so that a scan starts without waiting for zlib and crypto.
 */
import type { FolderId } from '../index/tree/ids';
import type { Tree } from '../index/tree/tree';
import type { ByteStream } from './byte-stream';

import { MAGIC } from './snapshot/magic';
import type { StoredScan } from './stored';
import { isZstd } from './zstd/magic';

/** Every format shows within this many bytes of a file's start. */
export const HEAD_BYTES = 512;

/** A format that is read in place, from a file or a device. Nothing is ever written over one. */
export interface VolumeFormat {
  /** As in "it holds …". */
  description: string;
  /** `takenAt` is when the volume was as it is read. */
  read(path: string, takenAt: number, signal?: AbortSignal): Promise<StoredScan>;
}

export interface Format {
  /** Takes a file's first `HEAD_BYTES`, or all of a shorter one. */
  matches(head: Buffer): boolean;
  /** For a compression: gives the bytes within, which have a format of their own. */
  unpack?(input: ByteStream): Promise<AsyncIterable<Buffer>>;
  read?(input: ByteStream, signal?: AbortSignal): Promise<StoredScan>;
  /** Why it cannot be read as a stream, and what to do. It follows "Cannot open FILE: ". */
  refusal?: string;
  volume?: VolumeFormat;
  write?(
    tree: Tree,
    root: FolderId,
    takenAt: number | null,
  ): Promise<Iterable<Uint8Array> | AsyncIterable<Uint8Array>>;
  /** Of the files that Dirscope writes. */
  ending?: string;
}

/** `magic` has one character for each byte. */
function has(magic: string, offset = 0): Format['matches'] {
  return (head) => head.toString('latin1', offset, offset + magic.length) === magic;
}

/** The first row that matches a file counts. */
export const FORMATS = {
  snapshot: {
    // The rest of the magic may be cut off or mangled, which the reader reports.
    matches: (head) => head.length > 0 && has(head.toString('latin1', 0, 8))(MAGIC),
    read: async (...args) => (await import('./snapshot/reader')).readSnapshot(...args),
    write: async (...args) => (await import('./snapshot/writer')).snapshotChunks(...args),
    ending: '.dirscope',
  },
  ntfs: {
    matches: has('NTFS    ', 3),
    volume: {
      description: 'an NTFS volume',
      read: async (...args) => (await import('./ntfs/image')).readNtfs(...args),
    },
    refusal: 'an NTFS image cannot be piped or compressed; give its own path',
  },
  gzip: {
    matches: has('\x1f\x8b'),
    unpack: async (input) => (await import('./gzip/unpack')).gunzipped(input),
  },
  zstd: {
    matches: isZstd,
    unpack: async (input) => (await import('./zstd/unpack')).unzstd(input),
  },
  csv: {
    matches: has('\xef\xbb\xbfpath'),
    refusal: 'it is a CSV export, which cannot be opened again; save a snapshot',
    ending: '.csv',
  },
  binaryNcdu: {
    matches: has('\xbfncduEX1'),
    refusal: "it is in ncdu's binary format; export it with -o, not -O",
  },
  zip: { matches: has('PK\x03\x04'), refusal: 'it is a zip archive; unpack it first' },
  snapshotInUtf16: {
    matches: has('\xff\xfeD\0I\0R\0'),
    refusal: 'it is a snapshot that was mangled as text; write it with -o',
  },
  bitLocker: {
    matches: has('-FVE-FS-', 3),
    refusal: 'it is encrypted with BitLocker; unlock it first',
  },
  otherDisk: {
    matches: has('\0\0\x55\xaa', 508),
    refusal: 'it is a disk, but not an NTFS volume; if it has partitions, give the NTFS one',
  },
  // JSON has no magic, so this row comes last.
  ncdu: {
    matches: () => true,
    read: async (...args) => (await import('./ncdu/reader')).readNcdu(...args),
    write: async (...args) => (await import('./ncdu/writer')).ncduChunks(...args),
    ending: '.json',
  },
} satisfies Record<string, Format>;

export function formatOf(head: Buffer): Format {
  const rows: Format[] = Object.values(FORMATS);
  return rows.find(({ matches }) => matches(head)) ?? FORMATS.ncdu;
}
