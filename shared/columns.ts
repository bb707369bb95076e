/**
 * The table of a batch's columns. The `Batch` type, the builder, copying, comparing and snapshots
 * all derive from it. native/src/core/columns.cc packs the same columns, which a test checks.
 */

/** One entry on its way into a batch. Whatever is left out is 0, or unknown for a time. */
export interface Fields {
  name: Uint8Array;
  type: number;
  target?: Uint8Array;
  flags?: number;
  error?: number;
  size?: number;
  allocated?: number;
  mode?: number;
  links?: number;
  device?: number;
  inode?: bigint;
  modified?: number;
  created?: number;
}

/** Whole numbers, in the narrowest array that holds the batch's largest. */
export type Column = Uint8Array | Uint16Array | Uint32Array | Float64Array;

interface ArrayTypes {
  byte: Uint8Array;
  whole: Column;
  /** Unix milliseconds, or NaN when unknown. */
  time: Float64Array;
}

export interface NumberColumn {
  name: string;
  kind: keyof ArrayTypes;
  get(entry: Omit<Fields, 'name'>): number | undefined;
  /** A snapshot stores 0 here for every entry but a hard link, since inodes barely compress. */
  isOnlyForLinks?: boolean;
}

const lowHalf = ({ inode }: Partial<Fields>): number => (inode ? Number(inode & 0xffff_ffffn) : 0);
const highHalf = ({ inode }: Partial<Fields>): number => (inode ? Number(inode >> 32n) : 0);

/** Snapshots store the columns in this order, so a change here takes a new snapshot version. */
export const NUMBER_COLUMNS = [
  { name: 'types', kind: 'byte', get: (entry) => entry.type },
  { name: 'flags', kind: 'byte', get: (entry) => entry.flags },
  // Error numbers: see `causeOf`.
  { name: 'errors', kind: 'byte', get: (entry) => entry.error },
  { name: 'sizes', kind: 'whole', get: (entry) => entry.size },
  { name: 'allocated', kind: 'whole', get: (entry) => entry.allocated },
  { name: 'modes', kind: 'whole', get: (entry) => entry.mode },
  // 0 where the system does not count links.
  { name: 'links', kind: 'whole', get: (entry) => entry.links },
  { name: 'devices', kind: 'whole', get: (entry) => entry.device, isOnlyForLinks: true },
  { name: 'inodesLow', kind: 'whole', get: lowHalf, isOnlyForLinks: true },
  { name: 'inodesHigh', kind: 'whole', get: highHalf, isOnlyForLinks: true },
  // When each entry was modified. Read it with `modifiedAt`.
  { name: 'times', kind: 'time', get: (entry) => entry.modified },
] as const satisfies readonly NumberColumn[];

/** Each is the bytes of all entries' texts, joined, and the offset at which each text ends. */
export const TEXT_COLUMNS = [
  { name: 'names', ends: 'nameEnds', field: 'name' },
  { name: 'targets', ends: 'targetEnds', field: 'target' },
] as const;

export type TextColumn = (typeof TEXT_COLUMNS)[number];
type KnownColumn = (typeof NUMBER_COLUMNS)[number];
export type NumberColumnName = KnownColumn['name'];

/** The packed form of entries: one typed array for each field, and many folders to a batch. */
export type Batch = { [Spec in KnownColumn as Spec['name']]: ArrayTypes[Spec['kind']] } & {
  [Spec in TextColumn as Spec['name']]: Uint8Array;
} & { [Spec in TextColumn as Spec['ends']]: Column } & {
  /** If many entries share their times, `times` has each once, and this has each entry's index. */
  timeIndexes: Column | undefined;
  /** Birth times, which only a read that asks for them has. The index does not keep them. */
  created?: Float64Array;
};

/** Makes a batch column by column. One order for all batches gives them one shape, for speed. */
export function assembleBatch(
  makeTexts: (column: TextColumn) => [bytes: Uint8Array, ends: Column],
  makeNumbers: (column: NumberColumn & Pick<KnownColumn, 'name'>) => Column,
  timeIndexes?: Column,
): Batch {
  const batch: Record<string, Column | undefined> = { timeIndexes };
  for (const column of TEXT_COLUMNS) [batch[column.name], batch[column.ends]] = makeTexts(column);
  for (const column of NUMBER_COLUMNS) batch[column.name] = makeNumbers(column);
  return batch as Batch;
}
