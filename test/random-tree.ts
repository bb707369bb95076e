/** Seeded random folders, for property tests. */
import fs from 'node:fs';
import fc from 'fast-check';
import { makeTree } from './trees';

const piece = fc.constantFrom(
  ...[
    'a',
    'B',
    'b',
    '0',
    '07',
    '10',
    '.',
    ' ',
    '=',
    ';',
    'é',
    'É',
    'я',
    '日',
    '😀',
    '"',
    '\\',
    '\n',
  ].map((text) => Buffer.from(text)),
  Buffer.from([0xe9]),
);

const name = fc
  .array(piece, { minLength: 1, maxLength: 4 })
  .map((pieces) => Buffer.concat(pieces))
  .filter((bytes) => !/^\.\.?$/.test(String(bytes)));

export const treePlan = fc.array(
  fc.record({
    name,
    kind: fc.constantFrom('folder', 'folder', 'file', 'file', 'symlink', 'hardLink'),
    parent: fc.nat(),
    number: fc.nat(20_000),
  }),
  { maxLength: 40, size: 'max' },
);

export function growTree(plan): string {
  const root = makeTree();
  const folders = [Buffer.from(root)];
  const files: Buffer[] = [];

  for (const { name, kind, parent, number } of plan) {
    const path = Buffer.concat([folders[parent % folders.length], Buffer.from('/'), name]);
    if (fs.lstatSync(path, { throwIfNoEntry: false })) continue;

    if (kind === 'folder') {
      fs.mkdirSync(path);
      folders.push(path);
    } else if (kind === 'symlink') {
      fs.symlinkSync(folders[number % folders.length], path);
    } else if (kind === 'hardLink' && files.length > 0) {
      fs.linkSync(files[number % files.length], path);
    } else {
      fs.writeFileSync(path, Buffer.alloc(number, 1));
      files.push(path);
    }
  }
  return root;
}
