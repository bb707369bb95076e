import { relative } from 'node:path';
import {
  ENTRY_TYPES,
  type EntryType,
  Flag,
  inodeAt,
  modifiedAt,
  type Position,
  Type,
  targetAt,
} from '../shared/batch';
import type { Batch } from '../shared/columns';
import { causeOf } from '../shared/errors';
import { encodeName } from '../shared/names';

export const ATTRIBUTES = [
  'size',
  'allocated',
  'modified',
  'created',
  'mode',
  'windowsAttributes',
  'inode',
  'links',
  'target',
] as const;

export type Attribute = (typeof ATTRIBUTES)[number];

export interface ReadError {
  /** Absolute. */
  readonly path: string;
  readonly code: string;
  readonly message: string;
}

interface Attributes {
  /** Apparent bytes of the entry itself. A folder's contents are not added up. */
  readonly size: number;
  /** Bytes on disk. */
  readonly allocated: number;
  readonly modified: Date | undefined;
  /** The birth time, where the file system keeps one. */
  readonly created: Date | undefined;
  /** `st_mode`. The addon on Windows gives `windowsAttributes` instead. */
  readonly mode: number | undefined;
  readonly windowsAttributes: number | undefined;
  /** 0 when unknown. */
  readonly inode: bigint;
  /** The number of hard links. Windows listings have none. */
  readonly links: number | undefined;
  /** What a link points to. */
  readonly target: string | undefined;
}

interface BaseEntry {
  /** A byte that is not valid UTF-8 is kept as the lone surrogate U+DC00 + byte. */
  readonly name: string;
  /** Absolute. */
  readonly path: string;
  /** The exact bytes of `path`, which node:fs needs when a name is not valid UTF-8. */
  readonly rawPath: Buffer;
  readonly type: EntryType;
  /** Set when the entry is listed but its stat failed. Its numbers are then 0. */
  readonly error?: ReadError;
  relativeTo(base: string): string;
}

/** Plain data: it holds nothing open, and reading a field makes no system call. */
export type Entry<Wanted extends Attribute = Attribute> = BaseEntry & Pick<Attributes, Wanted>;

function dateOf(time: number | undefined): Date | undefined {
  return time === undefined || Number.isNaN(time) ? undefined : new Date(time);
}

class EntryObject implements BaseEntry {
  constructor(
    readonly name: string,
    readonly path: string,
    readonly type: EntryType,
  ) {}

  get rawPath(): Buffer {
    return Buffer.from(encodeName(this.path));
  }

  relativeTo(base: string): string {
    return relative(base, this.path);
  }

  /** JSON has no 64-bit integers. */
  toJSON(): object {
    return { ...this, inode: (this as Partial<Attributes>).inode?.toString() };
  }
}

type PartialEntry = EntryObject & { -readonly [Name in Attribute]?: Attributes[Name] } & {
  error?: ReadError;
};

export type MakeEntry = (batch: Batch, at: Position, name: string, path: string) => Entry;

/** @internal */
export function entryMaker(attributes: readonly Attribute[] = ATTRIBUTES): MakeEntry {
  const wants = Object.fromEntries(attributes.map((attribute) => [attribute, true]));

  return (batch, at, name, path) => {
    const entry: PartialEntry = new EntryObject(name, path, ENTRY_TYPES[batch.types[at]]);
    const isOfWindows = (batch.flags[at] & Flag.WindowsAttributes) !== 0;

    if (wants.size) entry.size = batch.sizes[at];
    if (wants.allocated) entry.allocated = batch.allocated[at];
    if (wants.modified) entry.modified = dateOf(modifiedAt(batch, at));
    if (wants.created) entry.created = dateOf(batch.created?.[at]);
    if (wants.mode && !isOfWindows) entry.mode = batch.modes[at];
    if (wants.windowsAttributes && isOfWindows) entry.windowsAttributes = batch.modes[at];
    if (wants.inode) entry.inode = inodeAt(batch, at);
    if (wants.links) entry.links = batch.links[at] || undefined;
    if (wants.target && batch.types[at] === Type.Symlink) entry.target = targetAt(batch, at);
    if (batch.errors[at]) entry.error = { path, ...causeOf(batch.errors[at]) };
    return entry as Entry;
  };
}
