/**
 * The journal has one file for each job, with one JSON value to a line: the plan, and then notes as the
 * work goes on. It is a promise to users: see docs/formats.md. Paths are absolute unless they say otherwise.
 */
import * as v from 'valibot';
import { ENTRY_TYPES } from '../../../shared/batch';
import { REMOVAL_KINDS } from '../../../shared/freeing';
import { reasonSchema } from '../../../shared/picks';

export const JOURNAL_VERSION = 1;

const fileCount = { files: v.number(), size: v.number(), allocated: v.number() };

/** Enough to know an entry again after a restart. Device numbers are left out, since they change. */
const fingerprintSchema = v.object({
  type: v.picklist(ENTRY_TYPES),
  inode: v.string(),
  size: v.number(),
  /** Unix milliseconds, as is `created`. */
  modified: v.nullable(v.number()),
  created: v.nullable(v.number()),
});

const modesSchema = v.object({ file: v.number(), folder: v.number() });

const plannedItemSchema = v.object({
  path: v.string(),
  /** The mount point of the volume that it lies on. */
  volume: v.string(),
  fingerprint: fingerprintSchema,
  /** What the review has called it, if not by its name. */
  label: v.optional(v.string()),
  ...fileCount,
  /** For a folder: its largest few files, by which it is known on a drive that renumbers inodes. */
  landmarks: v.optional(v.array(v.object({ path: v.string(), size: v.number() }))),
  /** For a Put Back: the path that it goes back to. */
  original: v.optional(v.string()),
});

const planSchema = v.object({
  version: v.literal(JOURNAL_VERSION),
  kind: v.picklist([...REMOVAL_KINDS, 'putBack']),
  startedAt: v.number(),
  /** The process that runs the job, and when its machine started. */
  owner: v.object({ pid: v.number(), bootedAt: v.number() }),
  /** The folder that was open. */
  root: v.string(),
  /** For a Put Back: the job that it reverses. Its items are the places that that job's went to. */
  reverses: v.optional(v.string()),
  /** For a move: the folder that the items go into, and whether each leaves a link. Its Put Back has it too. */
  move: v.optional(
    v.object({
      destination: v.string(),
      leavesLink: v.boolean(),
      destinationVolume: v.optional(v.string()),
    }),
  ),
  items: v.array(plannedItemSchema),
  /** The folders above the items, so that a missing one can be made again as it was. */
  folders: v.array(v.object({ path: v.string(), mode: v.number(), group: v.number() })),
  /** Why the items were picked. These paths are from `root`. */
  copies: v.array(v.object({ path: v.string(), keeper: v.string() })),
  reasons: v.array(v.object({ path: v.string(), reason: reasonSchema })),
});

/** A later note on an item adds to the earlier ones. */
const noteSchema = v.object({
  /** The `path` of a planned item. */
  item: v.string(),
  /** `begun` is written before the act. `missing` is for a Put Back that found nothing to take. */
  state: v.picklist(['begun', 'gone', 'stayed', 'missing']),
  /** Where it goes, and the mount point of that volume. */
  to: v.optional(v.string()),
  toVolume: v.optional(v.string()),
  /** For an item that stayed: what was deleted from it. */
  removed: v.optional(v.object(fileCount)),

  /** For a move to another volume: where its copy lies until that has been checked. */
  temporary: v.optional(v.string()),
  /** That copy, once it has been checked. */
  copy: v.optional(fingerprintSchema),
  /** The copy is at `to`. Only then is anything deleted. */
  isPlaced: v.optional(v.boolean()),
  /** If that volume keeps no permissions: those that the item's entries get when it is put back. */
  modes: v.optional(modesSchema),
});

export type Fingerprint = v.InferOutput<typeof fingerprintSchema>;
export type Modes = v.InferOutput<typeof modesSchema>;
export type PlannedItem = v.InferOutput<typeof plannedItemSchema>;
export type Plan = v.InferOutput<typeof planSchema>;
export type Note = v.InferOutput<typeof noteSchema>;

/** An item with all the notes on it. It has no `state` until its turn has come. */
export type JournalItem = PlannedItem & Partial<Omit<Note, 'item'>>;

export interface JournalJob extends Plan {
  id: string;
  items: JournalItem[];
}

/** A line starts with its line break, so that one which a crash has cut short spoils no other. */
export function lineOf(note: Note): string {
  return `\n${JSON.stringify(note)}`;
}

const planLine = v.pipe(v.string(), v.parseJson(), planSchema);
const noteLine = v.pipe(v.string(), v.parseJson(), noteSchema);

/** Nothing if the plan is damaged, or of another version. A damaged note is passed over. */
export function parseJob(id: string, text: string): JournalJob | undefined {
  const [first, ...others] = text.replace(/^\uFEFF/, '').split('\n');
  const plan = v.safeParse(planLine, first);
  if (!plan.success) return undefined;

  const items = new Map(plan.output.items.map((item) => [item.path, item]));
  for (const line of others) {
    const note = v.safeParse(noteLine, line);
    if (!note.success) continue;

    const { item, ...news } = note.output;
    Object.assign(items.get(item) ?? {}, news);
  }
  return { ...plan.output, id };
}
