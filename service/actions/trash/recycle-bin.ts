/**
 * Windows' Recycle Bin has a limit on each volume, and makes room by destroying its oldest items.
 * Windows checks one item at a time, so the items of one selection can also push each other out.
 */
import { dirname } from 'node:path';
import { engine } from '../../../native/backends/chosen';
import type { VolumeFacts } from '../../../native/engine/freeing';
import { isFolderAt } from '../../../shared/batch';
import { encodeName, printable } from '../../../shared/names';
import { volumeOf } from '../../advice/space/volume';
import { entriesBottomUp } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';

/** By default a bin takes a tenth of this much of its volume, and a twentieth of the rest. */
const FIRST_BYTES = 40 * 2 ** 30;

/** Where the facts about volumes come from. Paths are absolute. */
export interface Volumes {
  holding(folder: string): Promise<{ path: string; capacity: number }>;
  factsOf(volumePath: string): Promise<VolumeFacts>;
}

const SYSTEM_VOLUMES: Volumes = {
  holding: volumeOf,
  factsOf: (path) => engine().backend.freeing.volumeFacts(encodeName(path)),
};

/** What a selection would add to the bin of one volume. */
interface Load {
  path: string;
  capacity: number;
  bytes: number;
}

/** An administrator's policy overrides the user's own setting. */
function limitOf(
  { recycleBinPolicyLimit, recycleBinLimit }: VolumeFacts,
  capacity: number,
): number {
  const first = Math.min(capacity, FIRST_BYTES);
  return recycleBinPolicyLimit ?? recycleBinLimit ?? first / 10 + (capacity - first) / 20;
}

/** Windows does not say whether it counts sizes or blocks, so this takes the larger of the two. */
function bytesOf(item: SurveyedItem): number {
  let bytes = 0;
  for (const { batch, at } of entriesBottomUp([item])) {
    if (!isFolderAt(batch, at)) bytes += Math.max(batch.sizes[at], batch.allocated[at]);
  }
  return bytes;
}

async function loadsOf(items: readonly SurveyedItem[], volumes: Volumes): Promise<Load[]> {
  const bytesByFolder = new Map<string, number>();
  for (const item of items) {
    const folder = dirname(item.absolute);
    bytesByFolder.set(folder, (bytesByFolder.get(folder) ?? 0) + bytesOf(item));
  }

  const byVolume = new Map<string, Load>();
  for (const [folder, bytes] of bytesByFolder) {
    // A folder that has gone since the survey adds nothing to any bin.
    const volume = await volumes.holding(folder).catch(() => undefined);
    if (!volume) continue;

    const { path, capacity } = volume;
    byVolume.set(path, { path, capacity, bytes: (byVolume.get(path)?.bytes ?? 0) + bytes });
  }
  return [...byVolume.values()];
}

function warningFor({ path, capacity, bytes }: Load, facts: VolumeFacts): string | undefined {
  const bin = `The Recycle Bin on ${printable(path)}`;
  const limit = limitOf(facts, capacity);
  const used = facts.recycleBinUsed ?? 0;

  if (limit === 0) return `${bin} is turned off, so nothing can be put back from it.`;
  if (bytes > limit) {
    const others = used > 0 ? ', and what is in the bin already' : '';
    return `${bin} is too small for all this, so Windows may destroy some of it for good${others}.`;
  }
  if (used + bytes <= limit) return undefined;
  return `${bin} has too little room left, so Windows will destroy its oldest items for good.`;
}

/** One sentence for each volume whose bin cannot keep both these items and what it holds. */
export async function overflowWarning(
  items: readonly SurveyedItem[],
  volumes: Volumes,
): Promise<string | undefined> {
  const warnings: string[] = [];
  for (const load of await loadsOf(items, volumes)) {
    const warning = warningFor(load, await volumes.factsOf(load.path));
    if (warning) warnings.push(warning);
  }
  return warnings.join(' ') || undefined;
}

/** Says so if moving these items to the Recycle Bin would destroy something. Windows only. */
export async function recycleBinWarning(
  items: readonly SurveyedItem[],
): Promise<string | undefined> {
  return process.platform === 'win32' ? overflowWarning(items, SYSTEM_VOLUMES) : undefined;
}
