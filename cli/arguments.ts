import { existsSync, readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, type Option } from 'commander';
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

/** `dirscope NAME` opened a folder of this name before there was such a command, and still does. */
const LATER_COMMANDS = ['suggest'];

/** The position of the first argument that is neither one of the options nor its value. */
function afterOptions(
  args: readonly string[],
  options: readonly Option[],
  isOption: RegExp,
): number {
  const takesValue = (arg: string): boolean =>
    options.some(({ required, long, short }) => required && (arg === long || arg === short));

  let position = 0;
  while (isOption.test(args[position] ?? '')) position += takesValue(args[position]) ? 2 : 1;
  return position;
}

/** Moves a command's name in front of the options that precede it, which are then its own. */
export function commandFirst(args: readonly string[], program: Command): string[] {
  const options = [program, ...program.commands].flatMap((command) => command.options);
  const position = afterOptions(args, options, /^-(?!-?$|V$|-version$)/);
  const name = args[position];
  const others = args.filter((_, at) => at !== position);

  const appOption = new RegExp(`^(?:${program.options.map(({ long }) => long).join('|')})(?:=|$)`);
  const isAlone = afterOptions(others, options, appOption) === others.length;
  if (isAlone && LATER_COMMANDS.includes(name) && existsSync(name)) return [...others, `./${name}`];

  const isCommand = program.commands.some((command) => command.name() === name);
  return isCommand ? [name, ...others] : [...args];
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
