/** The hosts that the user's ssh configuration names. It is only read: ssh itself decides what each means. */
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fs } from '../../engine/fs';
import { matcherFor } from '../../engine/patterns';

const MAX_FILES = 100;

const wordsIn = (text: string): string[] =>
  Array.from(
    text.replace(/(?:^|\s)#.*/, '').matchAll(/"([^"]*)"|\S+/g),
    ([word, inQuotes]) => inQuotes ?? word,
  );

/** Only the last name of the pattern may have wildcards. */
async function filesMatching(pattern: string): Promise<string[]> {
  const matches = matcherFor(basename(pattern));
  const names = await fs.promises.readdir(dirname(pattern)).catch(() => []);
  return names
    .filter((name) => matches?.(name, name))
    .sort()
    .map((name) => join(dirname(pattern), name));
}

/** In the order of the file, without patterns such as `*.example.com`. */
export async function configuredHosts(folder = join(homedir(), '.ssh')): Promise<string[]> {
  const hosts = new Set<string>();
  const seen = new Set<string>();

  async function read(file: string): Promise<void> {
    if (seen.has(file) || seen.add(file).size > MAX_FILES) return;
    const isFile = (await fs.promises.stat(file).catch(() => undefined))?.isFile();
    const text = isFile ? await fs.promises.readFile(file, 'utf8').catch(() => '') : '';

    for (const [, keyword, rest] of text.matchAll(/^[ \t\uFEFF]*(host|include)[ \t=]+(.*)$/gim)) {
      for (const word of wordsIn(rest)) {
        if (keyword.toLowerCase() === 'host') {
          if (!/[*?!]/.test(word)) hosts.add(word);
          continue;
        }
        const pattern = resolve(
          folder,
          word.replace(/^~(?=[/\\])/, () => homedir()),
        );
        for (const included of await filesMatching(pattern)) await read(included);
      }
    }
  }

  await read(join(folder, 'config'));
  return [...hosts];
}
