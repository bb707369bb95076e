/** Scans within the test's own process. */

import { openSource } from '../service/formats/open-source';
import { toEntry } from '../service/index/tree/entries';
import { ROOT } from '../service/index/tree/ids';
import { entriesBelow } from '../service/index/tree/traverse';

export async function scanned(path: string, options = {}) {
  const source = await openSource(path, { exclude: [], crossMounts: false, ...options });
  source.scan?.start();
  await source.scan?.whenIdle();
  source.scan?.close();
  return source;
}

export const entriesOf = (tree) => [
  toEntry(tree, tree.entryOf(ROOT)),
  ...entriesBelow(tree, ROOT, {}),
];

export async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}
