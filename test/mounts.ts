/** Mounts on folders that a test has made. They need root, and `removeTrees` takes them off. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeRemoval, fill, makeTree } from './trees';
import { isRoot, testsAll } from './truth';

export const canMount = testsAll && isRoot;

export function unmount(point: string): void {
  if (fs.readFileSync('/proc/self/mounts', 'utf8').includes(` ${point} `)) {
    execFileSync('umount', ['--lazy', '--no-canonicalize', '--internal-only', point]);
  }
}

export function mount(point: string, args: string[], descriptor?: number): string {
  fs.mkdirSync(point, { recursive: true });
  execFileSync('mount', [...args, point], { stdio: ['ignore', 'pipe', 'pipe', descriptor] });
  beforeRemoval(() => unmount(point));
  return point;
}

export const tmpfs = (point: string, size = '8m') =>
  mount(point, ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs']);

/** A FUSE mount that no program serves. Each call on it hangs, as on a dead network drive. */
export function deadMount(point: string): void {
  const device = fs.openSync('/dev/fuse', 'r+');
  beforeRemoval(() => fs.closeSync(device));
  const options = 'fd=3,rootmode=40000,user_id=0,group_id=0';
  mount(point, ['--internal-only', '-t', 'fuse', '-o', options, 'dead'], device);
}

/** Shows a folder at another path through FUSE. */
export function bindfs(source: string, point: string, ...options: string[]): string {
  fs.mkdirSync(point, { recursive: true });
  execFileSync('bindfs', [...options, source, point]);
  beforeRemoval(() => unmount(point));
  return point;
}

/** The smallest size, in MiB, that each mkfs accepts and that leaves room for a test. */
const IMAGE_SIZES = { ext4: 64, btrfs: 256, xfs: 320, exfat: 64 };

export function makeImage(type: keyof typeof IMAGE_SIZES): string {
  const image = join(makeTree({ image: 0 }), 'image');
  fs.truncateSync(image, IMAGE_SIZES[type] * 2 ** 20);
  execFileSync(`mkfs.${type}`, [image], { stdio: 'ignore' });
  return image;
}

/** A new, empty file system on a loop device. */
export function newVolume(type: 'ext4' | 'btrfs' | 'xfs', point = join(makeTree(), type)): string {
  return mount(point, ['-o', 'loop', makeImage(type)]);
}

/** An empty folder on another volume than `makeTree`'s. Without root, that is Linux's shared memory. */
export function otherVolume(): string {
  if (canMount) return fill(join(newVolume('ext4'), 'drive'), {});

  const folder = fs.mkdtempSync('/dev/shm/dirscope-test-');
  beforeRemoval(() => {
    execFileSync('chmod', ['-R', 'u+rwx', folder]);
    execFileSync('rm', ['-rf', folder]);
  });
  return folder;
}

export const btrfs = (point: string) => newVolume('btrfs', point);

export function exfat(point = join(makeTree(), 'card')): string {
  return mount(point, ['-t', 'exfat-fuse', '-o', 'loop', makeImage('exfat')]);
}

/** A pool of the folders. It shows a link to a folder as that folder, under new inode numbers. */
export function mergerfs(branches: string[], point = join(makeTree(), 'pool')): string {
  fs.mkdirSync(point, { recursive: true });
  const options = 'follow-symlinks=directory,minfreespace=0';
  execFileSync('mergerfs', ['-o', options, branches.join(':'), point]);
  beforeRemoval(() => unmount(point));
  return point;
}
