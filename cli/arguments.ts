import { readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { isDate, parseAge, parseDate, parseSize } from '../service/query/search/quantities';
import { EXTRA_COLUMNS, type ExtraColumn } from '../shared/csv-columns';
import { DirscopeError } from '../shared/errors';
import { decodeName, printable } from '../shared/names';

/**
 * On Windows, `\"` is a quote within an argument. So "C:\My Data\" arrives with a quote in place of
 * its last backslash, and with the arguments after it joined on. Those cannot be told apart again.
 */
function withoutStrayQuote(argument: string): string {
  const [, path, rest] = /^((?:--[\w-]+=)?(?:[a-z]:|[^"]*\\)[^"]*)"([^"]*)$/i.exec(argument) ?? [];
  if (path === undefined) return argument;
  if (rest === '') return path;

  const advice = 'Windows takes \\" for a quote within the path. Leave out that last backslash.';
  throw new DirscopeError('EINVAL', `Cannot make sense of "${printable(path)}\\": ${advice}`);
}

/** Node replaces bytes that are not UTF-8 in its arguments. Linux still has the originals. */
export function losslessArguments(): string[] {
  const given = process.argv.slice(2);
  if (process.platform === 'win32') return given.map(withoutStrayQuote);
  if (process.platform !== 'linux' || !given.some((one) => one.includes('\ufffd'))) return given;

  try {
    const all = decodeName(readFileSync('/proc/self/cmdline')).split('\0');
    return all.slice(-given.length - 1, -1);
  } catch {
    return given;
  }
}

/** Moves a command's name in front of the options that precede it, which are then its own. */
export function commandFirst(args: readonly string[], program: Command): string[] {
  const options = [program, ...program.commands].flatMap((command) => command.options);
  const takesValue = (arg: string): boolean =>
    options.some(({ required, long, short }) => required && (arg === long || arg === short));

  let position = 0;
  while (/^-(?!-?$|V$|-version$)/.test(args[position] ?? ''))
    position += takesValue(args[position]) ? 2 : 1;

  const isCommand = program.commands.some((command) => command.name() === args[position]);
  return isCommand ? [args[position], ...args.filter((_, at) => at !== position)] : [...args];
}

export function extraColumns(text: string, earlier: ExtraColumn[] = []): ExtraColumn[] {
  const names = text === 'all' ? [...EXTRA_COLUMNS] : text.split(',').map((name) => name.trim());
  const known = names.flatMap((name) => EXTRA_COLUMNS.find((column) => column === name) ?? []);
  if (known.length === names.length) return [...earlier, ...known];
  throw new InvalidArgumentError(`It must be "all", or some of ${EXTRA_COLUMNS.join(',')}.`);
}

export function wholeNumber(min: number, max?: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= (max ?? Number.MAX_SAFE_INTEGER)) return value;

    const range = max === undefined ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

/** The longest that a Node timer can wait. */
const MAX_SECONDS = 2_000_000;

export function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= MAX_SECONDS) return value;
  throw new InvalidArgumentError(`It must be a number of seconds above 0, up to ${MAX_SECONDS}.`);
}

export function byteSize(text: string): number {
  try {
    return parseSize(text.replaceAll(' ', '')).first;
  } catch {
    throw new InvalidArgumentError('It must be a size, such as 100MB, 1.5GiB or 4096.');
  }
}

/** An age counts back from now. A date means its end, so that a visit on that day is the one meant. */
export function ageOrDate(text: string): number {
  try {
    const bare = text.replace(/ago$/, '').replaceAll(' ', '');
    return isDate(bare) ? parseDate(bare).after - 1 : Date.now() - parseAge(bare);
  } catch {
    throw new InvalidArgumentError(
      'It must be an age or a date, such as 7d, 12h, yesterday or 2024-01-31.',
    );
  }
}

export function collectGlob(glob: string, earlier: string[] = []): string[] {
  if (glob === '') throw new InvalidArgumentError('A glob cannot be empty.');
  return [...earlier, glob];
}

export function separator(text: string): string {
  if (text === ',' || text === ';') return text;
  if (['tab', '\t', '\\t'].includes(text)) return '\t';
  throw new InvalidArgumentError('It must be ",", ";" or "tab".');
}
