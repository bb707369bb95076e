/** NTFS images, made and mounted by Debian's ntfs-3g. Mounting needs root. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export function formatNtfs(image: string, mebibytes: number, ...options: string[]): string {
  fs.writeFileSync(image, '');
  fs.truncateSync(image, mebibytes * 2 ** 20);
  execFileSync('mkntfs', ['--force', '--fast', '--quiet', ...options, image], { stdio: 'ignore' });
  return image;
}

/** Mounts an image beside itself, and resolves once all that `use` has written is in the image. */
export async function withNtfsMounted<Result>(
  image: string,
  use: (point: string) => Result | Promise<Result>,
  options: string[] = [],
): Promise<Result> {
  const point = `${image}.mount`;
  fs.mkdirSync(point, { recursive: true });
  const driver = spawn('ntfs-3g', ['-o', ['no_detach', ...options].join(), image, point], {
    stdio: 'ignore',
  });
  const ended = once(driver, 'exit');

  while (fs.statSync(point).dev === fs.statSync(dirname(point)).dev) {
    if (driver.exitCode !== null) throw new Error(`ntfs-3g ended with ${driver.exitCode}.`);
    await setTimeout(10);
  }

  try {
    return await use(point);
  } finally {
    execFileSync('umount', ['--lazy', point]);
    await ended;
  }
}
