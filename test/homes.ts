/** Homes as people have them, for the tests of what could go. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { findSuggestions } from '../service/advice/suggestions/find';
import { ROOT } from '../service/index/tree/ids';
import { DAY } from '../shared/visits';
import { scanned } from './scanning';
import { makeTree } from './trees';

export const SMALL = 120_000;
export const LARGE = 50_100_000;

/** Each file's path, with its bytes and how many days ago it was written. */
export type Files = Record<string, [bytes: number, days?: number]>;

export function addFiles(root: string, files: Files): string {
  for (const [path, [bytes, days = 0]] of Object.entries(files)) {
    const [file, time] = [join(root, path), new Date(Date.now() - days * DAY)];
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.writeFileSync(file, Buffer.alloc(bytes, 1));
    fs.utimesSync(file, time, time);
  }
  return root;
}

export const treeOfFiles = (files: Files) => addFiles(makeTree(), files);

/** Takes paths, one a line. */
export const filesAt = (lines: string, bytes = 10, days = 0): Files =>
  Object.fromEntries(
    lines
      .trim()
      .split(/\s*\n\s*/)
      .map((path) => [path, [bytes, days]]),
  );

export async function suggestionsIn(root: string, options = {}) {
  const { tree } = await scanned(root);
  const found = await findSuggestions(tree, ROOT, { measure: 'size', ...options });
  const byPath = Object.fromEntries(found.entries.map((entry) => [entry.path, entry]));
  const pathsIn = (group: string) =>
    found.entries
      .filter((entry) => entry.group === group)
      .map(({ path }) => path)
      .sort();
  return { ...found, byPath, pathsIn };
}
