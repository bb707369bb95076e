/** The folders that are measured. They are made once, and kept in BENCH_DIR. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Entry, walk } from '../library';
import { formatNtfs, withNtfsMounted } from '../test/ntfs-image';
import { output, PROJECT } from './measure';

export const HOME = process.env.BENCH_DIR ?? join(tmpdir(), 'dirscope-bench');

/** The million has this many folders of 1,000 files at its top, for clicking on. */
export const THOUSANDS = 7;

async function once(name: string, make: (path: string) => unknown): Promise<string> {
  const path = join(HOME, name);
  if (fs.existsSync(`${path}.done`)) return path;

  console.error(`Making ${path}…`);
  fs.mkdirSync(HOME, { recursive: true });
  fs.rmSync(path, { recursive: true, force: true });
  await make(path);
  output(['sync']);
  fs.writeFileSync(`${path}.done`, '');
  return path;
}

function sparseFile(path: string, size: number, time: Date): void {
  const file = fs.openSync(path, 'w');
  fs.ftruncateSync(file, size);
  fs.futimesSync(file, time, time);
  fs.closeSync(file);
}

/** Real names, nesting, sizes, times and links, without the data. */
async function copyShape(
  source: string,
  atLeast: number,
  topOf: (copy: number) => string,
): Promise<void> {
  const entries: Entry[] = [];
  for await (const entry of walk(source, { sorted: true, onError() {} })) entries.push(entry);

  for (let copy = 0; copy * entries.length < atLeast; copy++) {
    const top = topOf(copy);
    const firstNames = new Map<bigint, string>();
    fs.mkdirSync(top, { recursive: true });

    for (const { path: original, type, target, links = 1, inode, size, modified } of entries) {
      const path = top + original.slice(source.length);
      const firstName = firstNames.get(inode);
      if (type === 'directory') fs.mkdirSync(path);
      else if (target) fs.symlinkSync(target, path);
      else if (firstName) fs.linkSync(firstName, path);
      else sparseFile(path, size, modified ?? new Date());
      if (type === 'file' && links > 1) firstNames.set(inode, path);
    }
  }
}

const copyUsr = (folder: string, atLeast: number): Promise<void> =>
  copyShape('/usr', atLeast, (copy) => join(folder, `usr${copy}`));

function flat(folder: string, count: number, sizeLimit = 5_000_000): void {
  fs.mkdirSync(folder, { recursive: true });
  for (let number = 0; number < count; number++) {
    const scattered = Math.imul(number, 0x9e3779b1) >>> 0;
    const name = `${['IMG_', 'report ', 'Track-'][number % 3]}${scattered}.dat`;
    sparseFile(join(folder, name), scattered % sizeLimit, new Date(scattered * 400));
  }
}

export const empty = (): Promise<string> => once('empty', (path) => fs.mkdirSync(path));
export const hundredThousand = (): Promise<string> =>
  once('100k', (path) => flat(join(path, 'files'), 100_000));

export const million = (): Promise<string> =>
  once('million', async (path) => {
    await copyUsr(path, 1_000_000);
    for (let number = 0; number < THOUSANDS; number++) flat(join(path, `thousand${number}`), 1000);
  });

/** A developer's home, in which the rules find much and can skip little: projects, caches and other files. */
export const millionInHome = (): Promise<string> =>
  once('home', async (path) => {
    await copyShape(join(PROJECT, 'node_modules'), 500_000, (copy) => {
      const project = join(path, `work/project${copy}`);
      flat(join(project, 'src'), 200);
      fs.writeFileSync(join(project, 'package.json'), '{}');
      return join(project, 'node_modules');
    });
    await copyShape('/usr/share', 200_000, (copy) => join(path, `Documents/archive${copy}`));
    for (let number = 0; number < 200; number++) flat(join(path, `Pictures/album${number}`), 1000);
    flat(join(path, '.cache/google-chrome/Default/Cache/Cache_Data'), 50_000);
    flat(join(path, '.cache/thumbnails/large'), 50_000);
  });

export const millionInOne = (): Promise<string> =>
  once('flat', (path) => {
    flat(join(path, 'a sibling'), 10);
    flat(join(path, 'files'), 1_000_000);
  });

/** Folders that lie each in the one before, with a file in the last. */
export const chain = (length: number): Promise<string> =>
  once(`chain${length}`, (path) => {
    // A path cannot be so long, so the working folder goes down with the chain.
    const start = process.cwd();
    for (const name of [path, ...Array<string>(length).fill('folder')]) {
      fs.mkdirSync(name);
      process.chdir(name);
    }
    fs.writeFileSync('file', 'text');
    process.chdir(start);
  });

export const manyFolders = (): Promise<string> =>
  once('folders', (path) => {
    for (let number = 0; number < 100; number++) flat(join(path, `folder${number}`), 200);
  });

/** Makes a new device of an image, which reads past the page cache. It needs root. */
export async function withColdDevice<Result>(
  image: string,
  use: (device: string) => Promise<Result>,
): Promise<Result> {
  const device = output(['losetup', '--find', '--show', '--direct-io=on', image]).trim();
  return use(device).finally(() => output(['losetup', '--detach', device]));
}

/** Each mount of an image starts cold. */
export function mounted<Result>(
  image: string,
  use: (point: string) => Promise<Result>,
): Promise<Result> {
  const point = `${image}.mount`;
  fs.mkdirSync(point, { recursive: true });

  return withColdDevice(image, async (device) => {
    output(['mount', '-o', 'noatime', device, point]);
    return use(point).finally(() => output(['umount', point]));
  });
}

export const coldImage = (): Promise<string> =>
  once('cold.img', async (image) => {
    output(['mkfs.ext4', '-q', '-N', '1000000', '-E', 'lazy_itable_init=0', image, '4G']);
    await mounted(image, (point) => copyUsr(point, 290_000));
  });

async function copyMillion(point: string): Promise<void> {
  output(['cp', '-dR', '--preserve=timestamps', '--sparse=always', `${await million()}/.`, point]);
}

export const millionOnNtfs = (): Promise<string> =>
  once('million.ntfs', (image) => withNtfsMounted(formatNtfs(image, 8192), copyMillion));

export const millionOnExt4 = (): Promise<string> =>
  once('million.ext4', (image) => {
    output(['mkfs.ext4', '-q', '-N', '1300000', '-E', 'lazy_itable_init=0', image, '8G']);
    return mounted(image, copyMillion);
  });

/** Real data: a copy of /usr, and one more of /usr/lib. The folders to click on have empty files. */
export const duplicatesImage = (): Promise<string> =>
  once('duplicates.img', async (image) => {
    const bytes = Number.parseInt(output(['du', '-sxB1', '/usr']), 10) * 2.5;
    output([
      'mkfs.ext4',
      '-q',
      '-E',
      'lazy_itable_init=0',
      image,
      `${Math.ceil(bytes / 2 ** 30)}G`,
    ]);

    await mounted(image, async (point) => {
      output(['cp', '-ax', '/usr', '/usr/lib', point]);
      for (let number = 0; number < THOUSANDS; number++)
        flat(join(point, `thousand${number}`), 1000, 1);
    });
  });

export function floor(): Promise<string> {
  return once('floor', (path) =>
    output(['g++', '-O2', '-pthread', join(__dirname, 'floor.cc'), '-o', path]),
  );
}

export function slowLstat(): Promise<string> {
  return once('slow_lstat.so', (path) =>
    output(['gcc', '-shared', '-fPIC', join(__dirname, 'slow_lstat.c'), '-o', path]),
  );
}
