/** Linux allows each user a number of inotify watches, which all that user's programs share. */
import { readFileSync } from 'node:fs';
import { readdir, readFile, readlink } from 'node:fs/promises';

/** The defaults of old kernels, for where the limits cannot be read. */
const DEFAULTS = { max_user_watches: 8192, max_queued_events: 16_384 };

function readNumber(path: string): number | undefined {
  try {
    return Number.parseInt(readFileSync(path, 'latin1'), 10);
  } catch {
    return undefined;
  }
}

export function inotifyLimit(name: keyof typeof DEFAULTS): number {
  return readNumber(`/proc/sys/fs/inotify/${name}`) ?? DEFAULTS[name];
}

/** A container's user namespace may have a lower limit than the system. */
export function systemWatchLimit(): number {
  const namespaceLimit = readNumber('/proc/sys/user/max_inotify_watches');
  return Math.min(inotifyLimit('max_user_watches'), namespaceLimit ?? Number.POSITIVE_INFINITY);
}

async function watchesOfProcess(folder: string): Promise<number> {
  const descriptors = await readdir(`${folder}/fd`).catch(() => []);
  const counts = descriptors.map(async (descriptor) => {
    if ((await readlink(`${folder}/fd/${descriptor}`)) !== 'anon_inode:inotify') return 0;

    const info = await readFile(`${folder}/fdinfo/${descriptor}`, 'latin1');
    return info.match(/^inotify wd:/gm)?.length ?? 0;
  });

  // A descriptor may be closed, or its process may end, at any moment.
  const known = await Promise.all(counts.map((count) => count.catch(() => 0)));
  return known.reduce((sum, count) => sum + count, 0);
}

/** The watches of all other processes that this one may look into, which is those of its user. */
export async function watchesOfOtherProcesses(): Promise<number> {
  const names = await readdir('/proc').catch(() => []);
  let count = 0;
  for (const name of names.filter((one) => /^\d+$/.test(one) && Number(one) !== process.pid)) {
    count += await watchesOfProcess(`/proc/${name}`);
  }
  return count;
}
