/** The library, the index and stored scans. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'vite';
import { countIn } from './command';
import {
  checkCount,
  DIRSCOPE,
  isInstalled,
  medians,
  note,
  output,
  PROJECT,
  target,
  timed,
  timedCommand,
} from './measure';
import { HOME, hundredThousand, million, millionInOne } from './trees';

/** Bundled as the product is, so that no loader takes part. */
export async function childRunner(): Promise<(...args: string[]) => Record<string, number>> {
  const outDir = join(PROJECT, 'out/bench');
  const rolldownOptions = {
    input: join(__dirname, 'child.ts'),
    output: { format: 'cjs', entryFileNames: 'child.js' },
  } as const;
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: true, outDir, rolldownOptions },
  });
  return (...args) => JSON.parse(output([process.execPath, join(outDir, 'child.js'), ...args]));
}

export async function benchIndex(): Promise<void> {
  const child = await childRunner();

  for (const [figure, unit] of [
    ['nanoseconds', 'ns an entry'],
    ['bytes', 'bytes an entry'],
  ]) {
    const { '1 million': small, '10 million': large } = await medians(
      {
        '1 million': () => child('index', '1e6')[figure],
        '10 million': () => child('index', '1e7')[figure],
      },
      unit,
    );
    target('10 million ÷ 1 million', large / small, '≤', 1.2);
  }
}

export async function benchScanDir(): Promise<void> {
  const { scanDir }: typeof import('../library') = createRequire(__filename)('../out/node');
  const folder = join(await hundredThousand(), 'files');
  const { compare } = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

  function withNode(): unknown[] {
    return fs
      .readdirSync(folder)
      .map((name) => ({ name, stats: fs.lstatSync(`${folder}/${name}`) }))
      .sort((left, right) => compare(left.name, right.name));
  }

  checkCount('scanDir', (await scanDir(folder)).length, withNode().length);
  const times = await medians({
    scanDir: () => timed(() => scanDir(folder)),
    'scanDir, and an object for each entry': () => timed(async () => [...(await scanDir(folder))]),
    node: () => timed(withNode),
  });
  target('node ÷ scanDir', times.node / times.scanDir, '≥', 2.5);
}

export async function benchArrival(): Promise<void> {
  const [child, root] = [await childRunner(), await millionInOne()];
  checkCount('the rows', child('arrival', root).total, 1_000_003);

  const times = await medians({ 'longest wait': () => child('arrival', root).longestWait });
  target('longest wait, ms', times['longest wait'], '≤', 100);
}

export async function benchStored(): Promise<void> {
  const child = await childRunner();
  const [root, file] = [await million(), join(HOME, 'million.dirscope')];
  output([...DIRSCOPE, 'save', root, '-o', file]);
  const entries = countIn(root);
  checkCount('the snapshot', countIn(file), entries);
  target('snapshot bytes an entry', fs.statSync(file).size / entries, '≤', 20);

  const times = await medians({
    scan: () => timedCommand([...DIRSCOPE, 'top', root]),
    'snapshot to first rows': () => child('open', file).open,
    'first search for a word': () => child('open', file).search,
    'next search, for another word': () => child('open', file).next,
  });
  target('first rows ÷ scan', times['snapshot to first rows'] / times.scan, '≤', 0.25);
  target('search, ms', times['first search for a word'], '≤', 100);
  note('matches', String(child('open', file).matches));
}

export async function benchNcdu(): Promise<void> {
  if (!isInstalled('ncdu')) return note('ncdu', 'is not installed');

  const [root, file] = [await million(), join(HOME, 'million.json')];
  output(['ncdu', '-0', '-o', file, root]);
  checkCount('the export', countIn(file), countIn(root));

  // Without a terminal, ncdu reads an export only to write it again.
  const times = await medians({
    'ncdu -f': () => timedCommand(['ncdu', '-0', '-f', file, '-o', '/dev/null']),
    top: () => timedCommand([...DIRSCOPE, 'top', file]),
  });
  target('top ÷ ncdu -f', times.top / times['ncdu -f'], '≤', 5);
}
