/** What a destination on another volume can hold of each item. Losing content refuses the item. */
import { Lost } from '../../../native/engine/copying';
import { isFolderAt, nameAt, Type } from '../../../shared/batch';
import { causeOf } from '../../../shared/errors';
import { joinedWith } from '../../../shared/format';
import { printable } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import { absoluteOf, entriesBottomUp, linkKeyOf, type PlacedEntry } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import { copying, runSteps, stepFor } from './steps';
import type { Limits, Trial } from './trial';
import { named } from './words';

/** A file counts as having holes if it takes this much less than its size. */
const MIN_HOLE_BYTES = 64 * 1024;
const FAT_LARGEST_FILE = 2 ** 32 - 1;

const DETAILS = [
  [Lost.Mode, 'permissions'],
  [Lost.Owner, 'owners'],
  [Lost.Time, 'exact times'],
  [Lost.Encryption, 'encryption'],
] as const;

export interface Fit {
  /** Why the destination cannot hold it. */
  objection?: string;
  losses: string[];
  /** As `Lost` bits. */
  lacks: number;
  /** The bytes that its copy takes. */
  needs: number;
}

const nameOf = ({ batch, at }: PlacedEntry): string => nameAt(batch, at);
const isFile = ({ batch, at }: PlacedEntry): boolean => batch.types[at] === Type.File;

function hasHoles(entry: PlacedEntry): boolean {
  return (
    isFile(entry) && entry.batch.sizes[entry.at] - entry.batch.allocated[entry.at] >= MIN_HOLE_BYTES
  );
}

export class FitCheck {
  /** What came of trying one entry with each signature. */
  private readonly tried = new Map<number, { error: number; lost: number }>();
  /** The hard-linked files of the items so far. */
  private readonly linked = new Set<string>();

  constructor(
    private readonly trial: Trial,
    private readonly limits: Limits,
    private readonly fold: (name: string) => string,
    private readonly signal: AbortSignal,
  ) {}

  async of(item: SurveyedItem): Promise<Fit> {
    const entries = [...entriesBottomUp([item])];
    const { unreadable, refused, lacks, withAttributes } = await this.tryDetails(item, entries);
    const objection =
      unreadable ??
      refused ??
      this.sizeObjection(entries) ??
      (await this.nameObjection(item, entries));
    if (objection) return { objection, losses: [], lacks: 0, needs: 0 };

    const { needs, laterNames } = this.measure(entries);
    const { hasHardLinks, hasHoles: keepsHoles } = this.limits;
    const details = DETAILS.filter(([bit]) => lacks & bit).map(([, words]) => words);
    const sparse = keepsHoles ? [] : entries.filter(hasHoles);
    const losses = [
      details.length > 0 && `Its copy will not keep its ${joinedWith(details, 'or')}.`,
      withAttributes.length > 0 &&
        `Extended attributes, such as tags or access lists, will be lost from ${named(withAttributes)}.`,
      !hasHardLinks &&
        laterNames.length > 0 &&
        `Hard links will become separate files: ${named(laterNames)}.`,
      sparse.length > 0 && `The holes in ${named(sparse)} will be filled, which takes more space.`,
      process.platform === 'win32' && 'It takes on the permissions of the destination.',
    ];
    return {
      losses: losses.flatMap((loss) => loss || []),
      lacks: lacks | (keepsHoles ? 0 : Lost.Holes),
      needs,
    };
  }

  private async tryDetails(item: SurveyedItem, entries: readonly PlacedEntry[]) {
    const bySignature = new Map<number, PlacedEntry[]>();
    let unreadable: string | undefined;

    const steps = entries.map((entry) => ({ ...stepFor(entry, ''), to: '', length: 0 }));
    await runSteps(copying().inspect, steps, {
      roots: { from: item.rootPath, to: item.rootPath },
      signal: this.signal,
      onResult({ entry }, { error, signature }) {
        const subject = error && entry.parent ? printable(absoluteOf(entry)) : 'It';
        if (error) unreadable ??= `${subject} cannot be read: ${causeOf(error).message}.`;
        else if (!bySignature.get(signature)?.push(entry)) bySignature.set(signature, [entry]);
      },
    });

    let lacks = 0;
    const [failed, withAttributes]: PlacedEntry[][][] = [[], []];
    for (const [signature, alike] of bySignature) {
      this.signal.throwIfAborted();
      const result = this.tried.get(signature) ?? (await this.trial.copyEmpty(alike[0]));
      this.tried.set(signature, result);

      lacks |= result.lost;
      if (result.error) failed.push(alike);
      if (result.lost & Lost.Attributes) withAttributes.push(alike);
    }
    return {
      unreadable,
      refused: typeObjection(failed.flat()),
      lacks,
      withAttributes: withAttributes.flat(),
    };
  }

  private sizeObjection(entries: readonly PlacedEntry[]): string | undefined {
    const { largestFile } = this.limits;
    const tooLarge = entries.filter(
      (entry) => isFile(entry) && entry.batch.sizes[entry.at] > largestFile,
    );
    if (tooLarge.length === 0) return undefined;

    const what = largestFile === FAT_LARGEST_FILE ? 'of 4 GiB or more' : 'so large';
    return `The destination cannot hold a file ${what}: ${named(tooLarge)}.`;
  }

  private async nameObjection(
    item: SurveyedItem,
    entries: readonly PlacedEntry[],
  ): Promise<string | undefined> {
    const refused: PlacedEntry[] = [];
    let siblings = { folder: '', names: new Map<string, string>() };

    for (const entry of entries) {
      const name = nameOf(entry);
      const keeps = this.trial.keepsName(name);
      if (keeps !== true && !(await keeps)) refused.push(entry);

      if (entry.folderPath !== siblings.folder)
        siblings = { folder: entry.folderPath, names: new Map() };
      const twin = siblings.names.get(this.fold(name));
      siblings.names.set(this.fold(name), name);
      if (twin === undefined) continue;

      const folder = printable(absolutePath(item.rootPath, entry.folderPath));
      return `The destination cannot tell ${printable(twin)} from ${printable(name)}, in ${folder}. Rename one first.`;
    }
    return refused.length > 0
      ? `The destination does not allow such a name: ${named(refused)}.`
      : undefined;
  }

  private measure(entries: readonly PlacedEntry[]): { needs: number; laterNames: PlacedEntry[] } {
    const { blockBytes, hasHardLinks, hasHoles: keepsHoles } = this.limits;
    const laterNames: PlacedEntry[] = [];
    let needs = 0;

    for (const entry of entries) {
      const { batch, at } = entry;
      const key = linkKeyOf(entry);
      const isLaterName = key !== undefined && this.linked.has(key);
      if (key) this.linked.add(key);
      if (isLaterName) laterNames.push(entry);

      if (isFolderAt(batch, at)) needs += blockBytes;
      if (!isFile(entry) || (isLaterName && hasHardLinks)) continue;
      const bytes = keepsHoles && hasHoles(entry) ? batch.allocated[at] : batch.sizes[at];
      needs += Math.ceil(bytes / blockBytes) * blockBytes;
    }
    return { needs, laterNames };
  }
}

function typeObjection(failed: readonly PlacedEntry[]): string | undefined {
  const [first] = failed;
  if (!first) return undefined;

  const type = first.batch.types[first.at];
  const kinds: Record<number, string> = {
    [Type.Symlink]: 'links',
    [Type.Other]: 'sockets, pipes or devices',
  };
  const alike = failed.filter(({ batch, at }) => batch.types[at] === type);
  return `The destination cannot hold ${kinds[type] ?? 'these entries'}: ${named(alike)}.`;
}
