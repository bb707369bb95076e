/** The command line's grammar. What each command does is in commands/. */
import { Command, Option } from 'commander';
import { engine } from '../native/backends/chosen';
import { version } from '../package.json';
import { EXTRA_COLUMNS } from '../shared/csv-columns';
import { escapeUnprintable } from '../shared/names';
import {
  ageOrDate,
  byteSize,
  collectGlob,
  extraColumns,
  seconds,
  separator,
  wholeNumber,
} from './arguments';
import { list } from './commands/list';
import { top } from './commands/top';

const SOURCE =
  'a folder, ssh://host/path, a snapshot, an ncdu export or an NTFS image; - for standard input';

const SOURCES = `${SOURCE}. Several are added up`;

const EPILOGUE = `
Exit status: 0 when the result is whole, 1 when it is printed but parts were
unreadable or timed out, 2 when nothing could be done.`;

function withScanRules(command: Command): Command {
  return command
    .option('--exclude <glob>', 'leave out what matches; may be repeated', collectGlob)
    .option('--cross-mounts', 'count other file systems mounted below the folder')
    .option('--walk', "list each folder, and never read a Windows drive's file table")
    .option('--threads <n>', 'the most threads that read the disk', wholeNumber(1, 256));
}

function withScanLimits(command: Command): Command {
  return withScanRules(command)
    .option(
      '--timeout <seconds>',
      'stop scanning after this long, and print what is known',
      seconds,
    )
    .option('--json', 'print JSON');
}

function withSudo(command: Command): Command {
  return command.option(
    '--sudo',
    'read local folders as an administrator; the command itself stays yours',
  );
}

function withScanOptions(command: Command): Command {
  return withSudo(withScanLimits(command))
    .option('--match <query>', 'only entries that match, such as "*.mp4 size:>100MB untouched:1y"')
    .addOption(
      new Option(
        '--search <query>',
        "as --match, with the window's AND, OR, NOT and brackets",
      ).conflicts('match'),
    )
    .option('--apparent', 'rank and show by apparent size, not by space on disk');
}

function printVersion(): void {
  const { backend, slowPathNotice } = engine();
  process.stdout.write(`dirscope ${version}, backend: ${backend.name}\n`);
  if (slowPathNotice) process.stdout.write(`${slowPathNotice}\n`);
}

export function createProgram(): Command {
  const program = new Command('dirscope')
    .description('See what takes the space. Without a command, opens the desktop app.')
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('Run with --help to see the commands and options.')
    .configureOutput({
      outputError: (text, write) => write(text.split('\n').map(escapeUnprintable).join('\n')),
    })
    .addHelpText('afterAll', EPILOGUE);

  // A command that needs more than the scan is loaded on demand, to keep the others quick to start.
  withScanRules(program)
    .argument('[source]', SOURCE)
    .option('-V, --version', 'print the version, and the backend in use')
    .action(async (source, flags) =>
      flags.version ? printVersion() : (await import('./commands/app')).openApp(source, flags),
    );

  const listCommand = program
    .command('list')
    .description('one folder, as the tree would show it')
    .argument('<source>', SOURCE);
  withScanOptions(listCommand).action(list);

  const topCommand = program
    .command('top')
    .description('the largest folders, or files')
    .argument('<source...>', SOURCES)
    .option('-n, --count <n>', 'how many', wholeNumber(1), 20)
    .option('--files', 'files instead of folders');
  withScanOptions(topCommand).action(top);

  const exportCommand = program
    .command('export')
    .description('every entry, with its sizes and date')
    .argument('<source...>', SOURCES)
    .option('-o, --output <file>', 'where to write; standard output without it')
    .addOption(
      new Option('--format <format>', 'what to write').choices(['csv', 'ncdu']).default('csv'),
    )
    .option('--depth <n>', 'levels below the root; totals stay whole', wholeNumber(0))
    .addOption(new Option('--only <what>', 'leave out the others').choices(['folders', 'files']))
    .addOption(
      new Option('--sort <order>', 'largest, fullest or newest first').choices([
        'name',
        'size',
        'items',
        'modified',
      ]),
    )
    .option('--columns <names>', `add some of ${EXTRA_COLUMNS.join(',')}, or all`, extraColumns)
    .option('--separator <character>', 'for CSV: "," (the default), ";" or "tab"', separator);
  withScanOptions(exportCommand).action(async (sources, flags) =>
    (await import('./commands/export')).exportSource(sources, flags),
  );

  const saveCommand = program
    .command('save')
    .description('a snapshot, to open or compare with later')
    .argument('<source>', SOURCE)
    .requiredOption('-o, --output <file>', 'where to write; - for standard output');
  withSudo(withScanLimits(saveCommand)).action(async (source, flags) =>
    (await import('./commands/save')).save(source, flags),
  );

  const rememberCommand = program
    .command('remember')
    .description('add a visit to the history that the app and "diff --since" compare with')
    .argument('<dir>', 'the folder');
  withScanLimits(rememberCommand).action(async (folder, flags) =>
    (await import('./commands/remember')).remember(folder, flags),
  );

  const diffCommand = program
    .command('diff')
    .description('what grew and shrank, largest change first')
    .argument('<old>', `${SOURCE}. With --since, the folder`)
    .argument('[new]', 'the same')
    .option(
      '--since <when>',
      'compare with a remembered visit: 7d, 12h, yesterday, 2024-01-31',
      ageOrDate,
    )
    .option('-n, --count <n>', 'how many (default: 20, or all for CSV)', wholeNumber(1))
    .addOption(new Option('--csv', 'print CSV').conflicts('json'));
  withScanOptions(diffCommand).action(async (before, after, flags) =>
    (await import('./commands/diff')).diff(before, after, flags),
  );

  const freesCommand = program
    .command('frees')
    .description('the bytes that deleting these would free; it deletes nothing')
    .argument('<paths...>', 'files and folders');
  withScanLimits(freesCommand).action(async (paths, flags) =>
    (await import('./commands/frees')).frees(paths, flags),
  );

  const spaceCommand = program
    .command('space')
    .description("where the rest of a folder's volume has gone")
    .argument('<dir>', 'the folder');
  withScanLimits(spaceCommand).action(async (folder, flags) =>
    (await import('./commands/space')).space(folder, flags),
  );

  const duplicatesCommand = program
    .command('duplicates')
    .description('equal files and folders, those that free most first; it deletes nothing')
    .argument('<dir...>', 'the folder, or several')
    .option('--min-size <size>', 'leave out what is smaller, such as 1MB', byteSize)
    .option('--files', 'list the files of equal folders, not the folders')
    .option('--all', 'also look inside bundles, repositories, programs and rebuildable folders')
    .option('-n, --count <n>', 'how many groups (default: all)', wholeNumber(1))
    .addOption(new Option('--csv', 'print CSV').conflicts('json'));
  withScanLimits(duplicatesCommand).action(async (folders, flags) =>
    (await import('./commands/duplicates')).duplicates(folders, flags),
  );

  const rebuildableCommand = program
    .command('rebuildable')
    .description('folders that a tool can make again, such as node_modules; it deletes nothing')
    .argument('<dir>', 'the folder')
    .option('--apparent', 'rank and show by apparent size, not by space on disk')
    .addOption(new Option('--csv', 'print CSV').conflicts('json'));
  withScanLimits(rebuildableCommand).action(async (folder, flags) =>
    (await import('./commands/rebuildable')).rebuildable(folder, flags),
  );

  const suggestCommand = program
    .command('suggest')
    .description(
      'what is safe to remove, to check first, and to move elsewhere; it deletes nothing',
    )
    .argument('<dir>', 'the folder')
    .option('--apparent', 'rank and show by apparent size, not by space on disk')
    .addOption(new Option('--csv', 'print CSV').conflicts('json'));
  withScanLimits(suggestCommand).action(async (folder, flags) =>
    (await import('./commands/suggest')).suggest(folder, flags),
  );

  const serveCommand = program
    .command('serve')
    .description('the same app in a browser, on loopback; it changes none of your files')
    .argument('[source]', `${SOURCE} (default: the current folder)`)
    .option('--port <n>', 'the port (default: any free one)', wholeNumber(0, 65535))
    .option('--no-open', 'only print the URL')
    .option('--no-remember', 'write no settings and no visits to the data folder')
    .option('--json', 'print the URL as JSON');
  withScanRules(serveCommand).action(async (source, flags) =>
    (await import('./commands/serve')).serve(source, flags),
  );

  return program;
}
