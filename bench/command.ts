/** The `dirscope` command against its peers, as whole processes. */
import fs from 'node:fs';
import { join } from 'node:path';
import {
  brief,
  checkCount,
  DIRSCOPE,
  isInstalled,
  medians,
  note,
  output,
  PROJECT,
  target,
  timedCommand,
} from './measure';
import { coldImage, empty, floor, HOME, million, mounted } from './trees';

const NODE_WALK = `
  let count = 0;
  for (const folders = [process.argv[1]]; folders.length > 0; ) {
    const folder = folders.pop();
    for (const name of fs.readdirSync(folder)) {
      count++;
      if (fs.lstatSync(folder + '/' + name).isDirectory()) folders.push(folder + '/' + name);
    }
  }
  console.log(count);`;

const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log("\\n"+process.resourceUsage().maxRSS))';

const du = (root: string): string[] => ['du', '-sx', root];
const gdu = (root: string): string[] => ['gdu', '--non-interactive', '--no-progress', root];
const top = (root: string): string[] => [...DIRSCOPE, 'top', root];

/** These are timed where they are installed. */
const OTHER_PEERS = {
  dust: (root: string) => ['dust', '--limit-filesystem', '--no-progress', root],
  dua: (root: string) => ['dua', '--stay-on-filesystem', root],
};

type CommandFor = (root: string) => string[];

/** Contenders for `medians`, of those programs that are on the PATH. */
export function whereInstalled(
  commands: Record<string, CommandFor>,
  time: (command: CommandFor) => Promise<number>,
): Record<never, () => Promise<number>> {
  const installed = Object.entries(commands).filter(([name]) => isInstalled(name));
  return Object.fromEntries(installed.map(([name, command]) => [name, () => time(command)]));
}

export function countIn(source: string): number {
  const { files, folders } = JSON.parse(output([...top(source), '--json'])).root;
  return files + folders;
}

export function peakMegabytes(args: string[], project = PROJECT): number {
  const [node, cli] = [process.execPath, join(project, 'out/node/cli.js')];
  const kibibytes = output([node, '--import', PRINT_PEAK, cli, ...args])
    .trim()
    .split('\n')
    .at(-1);
  return (Number(kibibytes) * 1024) / 1e6;
}

async function checkCounts(root: string): Promise<number> {
  for (const peer of ['gdu', 'ncdu'])
    if (!isInstalled(peer)) throw new Error(`Install ${peer} first.`);

  const firstNumber = (command: string[]): number => Number.parseInt(output(command), 10);
  const namesIn = (command: string[]): number => output(command).split('{"name":').length - 2;
  const entries = firstNumber([await floor(), root]);

  checkCount('dirscope', countIn(root), entries);
  checkCount('du', firstNumber([...du(root), '--inodes', '--count-links']) - 1, entries);
  checkCount('ncdu', namesIn(['ncdu', '-0', '-o-', root]), entries);
  checkCount('gdu', namesIn([...gdu(root), '-o-']), entries);
  checkCount('node', firstNumber([process.execPath, '-e', NODE_WALK, root]), entries);
  note('entries, the same for all', entries.toLocaleString('en-US'));
  return entries;
}

export async function benchWarm(): Promise<void> {
  const [root, nothing, bare] = [await million(), await empty(), await floor()];
  const entries = await checkCounts(root);
  const csv = join(HOME, 'export.csv');

  const times = await medians({
    floor: () => timedCommand([bare, root]),
    top: () => timedCommand(top(root)),
    'top --files': () => timedCommand([...top(root), '--files']),
    'with an exclusion': () => timedCommand([...top(root), '--files', '--exclude', '*.log']),
    export: () => timedCommand([...DIRSCOPE, 'export', root, '-o', csv]),
    du: () => timedCommand(du(root)),
    gdu: () => timedCommand(gdu(root)),
    ncdu: () => timedCommand(['ncdu', '-0', '-o', '/dev/null', root]),
    node: () => timedCommand([process.execPath, '-e', NODE_WALK, root]),
    ...whereInstalled(OTHER_PEERS, (command) => timedCommand(command(root))),
  });
  target('top ÷ floor', times.top / times.floor, '≤', 1.2);
  target('top --files ÷ floor', times['top --files'] / times.floor, '≤', 1.25);
  target('an exclusion ÷ none', times['with an exclusion'] / times['top --files'], '≤', 1.08);
  target('du ÷ top', times.du / times.top, '≥', 2);
  target('gdu ÷ top', times.gdu / times.top, '≥', 2);
  target('export ÷ top', times.export / times.top, '≤', 2);

  const peaks = await medians(
    {
      empty: () => peakMegabytes(['top', nothing]),
      top: () => peakMegabytes(['top', root]),
      'top --files': () => peakMegabytes(['top', root, '--files']),
      export: () => peakMegabytes(['export', root, '-o', csv]),
    },
    'MB',
  );
  // Plain `top` keeps only totals, so it is the other that shows what the index takes.
  target('bytes an entry', ((peaks['top --files'] - peaks.empty) * 1e6) / entries, '≤', 60);
  note('export, beyond the index', `${brief(peaks.export - peaks['top --files'])} MB`);
  note('size of the CSV', `${Math.round(fs.statSync(csv).size / 1e6)} MB`);
  fs.rmSync(csv);
}

export async function benchCold(): Promise<void> {
  if (process.getuid?.() !== 0) return note('skipped', 'mounting an image needs root');

  const [image, bare] = [await coldImage(), await floor()];
  await mounted(image, checkCounts);
  const cold = (command: (root: string) => string[]) => (): Promise<number> =>
    mounted(image, (root) => timedCommand(command(root)));

  const times = await medians({
    'floor, 32 threads': cold((root) => [bare, root, '32']),
    top: cold(top),
    du: cold(du),
    gdu: cold(gdu),
    ...whereInstalled(OTHER_PEERS, (command) => cold(command)()),
  });
  target('du ÷ top', times.du / times.top, '≥', 2.3);
  note('du ÷ floor', brief(times.du / times['floor, 32 threads']));
}
