/** Seeded random changes to a folder, for property tests. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { codeOf } from '../shared/errors';

const KINDS = [
  'write',
  'append',
  'mkdir',
  'delete',
  'recreate',
  'rename',
  'move',
  'swap',
  'link',
  'chmod',
];

/** Few names, so that they are often used again. */
const NAMES = ['a', 'b', 'c', 'D', '10'];
const MODES = [0o755, 0o755, 0o700, 0o000, 0o444, 0o311];

/** What the system may well answer to a random change. */
const REFUSALS = [
  'EACCES',
  'EPERM',
  'EEXIST',
  'EINVAL',
  'EISDIR',
  'ENOTDIR',
  'ENOTEMPTY',
  'ENOENT',
];

export const change = fc.record({
  kind: fc.constantFrom(...KINDS, 'write', 'mkdir', 'link'),
  subject: fc.nat(1000),
  place: fc.nat(1000),
  name: fc.constantFrom(...NAMES),
  number: fc.nat(20_000),
});

/** The paths of all folders, the root first, and of all files that can be reached. */
export function survey(root: string) {
  const [folders, files] = [[root], []];
  for (const folder of folders) {
    try {
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        (entry.isDirectory() ? folders : files).push(join(folder, entry.name));
      }
    } catch (error) {
      if (codeOf(error) !== 'EACCES') throw error;
    }
  }
  return { folders: [root, ...folders.slice(1).sort()], files: files.sort() };
}

/** `mayWrite` is asked before an existing file is written to. */
export function applyChange(
  root: string,
  { kind, subject, place, name, number },
  mayWrite = (_path) => true,
) {
  const { folders, files } = survey(root);
  const pick = (paths: string[], index: number) =>
    paths[index % paths.length] ?? join(root, 'none');
  const [file, folder] = [pick(files, subject), pick(folders.slice(1), subject)];
  const entry = number % 2 === 0 ? file : folder;
  const target = join(pick(folders, place), name);
  const bytes = Buffer.alloc(number, 1);

  const actions = {
    write: () => (!fs.existsSync(target) || mayWrite(target)) && fs.writeFileSync(target, bytes),
    append: () => (!fs.existsSync(file) || mayWrite(file)) && fs.appendFileSync(file, bytes),
    mkdir: () => fs.mkdirSync(join(target, NAMES[number % NAMES.length]), { recursive: true }),
    delete: () => fs.rmSync(entry, { recursive: true }),
    recreate() {
      const subfolders = survey(folder).folders;
      fs.rmSync(folder, { recursive: true });
      for (const again of subfolders) fs.mkdirSync(again);
      fs.writeFileSync(join(pick(subfolders, place), 'new'), bytes);
    },
    rename: () => fs.renameSync(entry, join(dirname(entry), name)),
    move: () => fs.renameSync(entry, target),
    swap() {
      const [other, spare] = [pick(folders.slice(1), place), join(root, `spare${number}`)];
      fs.renameSync(folder, spare);
      fs.renameSync(other, folder);
      fs.renameSync(spare, other);
    },
    link: () => fs.linkSync(file, target),
    chmod: () => fs.chmodSync(folder, MODES[number % MODES.length]),
  };

  try {
    actions[kind]();
  } catch (error) {
    if (!REFUSALS.includes(codeOf(error))) throw error;
  }
}
