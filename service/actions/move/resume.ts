/**
 * A move that stopped while it deleted an original leaves a folder in two places. To finish or reverse
 * it, the entries that the new place lacks are copied under a temporary name, and then renamed into it.
 */
import { dirname } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { exists, makeWritable, restoreMode } from '../../../native/engine/moving';
import { modifiedAt, Type } from '../../../shared/batch';
import { absolutePath, ancestorsOf, parentPath, pathFrom } from '../../../shared/paths';
import { createFinder, jobsWithFates, type TakenItem } from '../journal/fates';
import { matches } from '../journal/fingerprint';
import type { Journal } from '../journal/journal';
import type { SurveyedItem } from '../survey/survey';
import { type Copy, stepsOf } from './copy';
import { inPlace, rename } from './move';
import type { Step } from './steps';

const pathInItem = ({ from, entry }: Step): string => pathFrom(entry.item.path, from);

/** Returns a function that finds the move which has left an item both at its own path and at `to`. */
export function createEarlierMoves(
  journal: Journal,
): (item: SurveyedItem, to: string) => Promise<TakenItem | undefined> {
  let reading: Promise<Map<string, TakenItem>> | undefined;

  async function read(): Promise<Map<string, TakenItem>> {
    const items = new Map<string, TakenItem>();
    for await (const job of jobsWithFates(journal)) {
      for (const item of job?.taken ?? [])
        if (item.alsoAtHome && !items.has(item.path)) items.set(item.path, item);
    }
    return items;
  }

  return async ({ absolute, self }, to) => {
    reading ??= read();
    const earlier = (await reading).get(absolute);
    if (earlier?.to !== to || !earlier.alsoAtHome || !self) return undefined;

    const isSame = matches(earlier.alsoAtHome, self) && (await createFinder()(earlier)) === 'away';
    return isSame ? earlier : undefined;
  };
}

export interface Missing {
  /** What has to be copied: the missing entries, and the folders above them. */
  steps: Step[];
  /** The missing entries that lie in no other. */
  outermost: Step[];
}

export async function findMissing(copy: Copy): Promise<Missing> {
  const missing = new Set<string>();
  const above = new Set<string>();
  const outermost: Step[] = [];
  const steps = stepsOf(copy);

  for (const step of [...steps].reverse()) {
    const path = pathInItem(step);
    if (missing.has(parentPath(path))) {
      missing.add(path);
    } else if (!(await exists(absolutePath(copy.to, path)))) {
      missing.add(path);
      outermost.push(step);
      for (const folder of ancestorsOf(path)) above.add(folder);
    }
  }

  const isNeeded = (step: Step): boolean =>
    missing.has(pathInItem(step)) || above.has(pathInItem(step));
  return { steps: steps.filter(isNeeded), outermost };
}

export async function placeMissing({ at, to }: Copy, { steps, outermost }: Missing): Promise<void> {
  const folders = new Map(
    steps.filter(({ type }) => type === Type.Directory).map((step) => [pathInItem(step), step]),
  );

  for (const path of outermost.map(pathInItem)) {
    const [copy, target] = [absolutePath(at, path), absolutePath(to, path)];
    await makeWritable(dirname(copy));
    const mode = await makeWritable(dirname(target));
    await rename(copy, target).finally(() => restoreMode(dirname(target), mode));

    const folder = path === '' ? undefined : folders.get(parentPath(path))?.entry;
    const time = folder && new Date(modifiedAt(folder.batch, folder.at));
    if (time)
      await inPlace(dirname(target), (held) => fs.promises.lutimes(forFs(held), time, time)).catch(
        () => {},
      );
  }
}
