/** The exclusions as the lines of a text field, and back. */
import { printable } from '../../shared/names';

/** A name may hold a line break, which is shown escaped. */
export function linesOf(globs: readonly string[]): string {
  return globs.map(printable).join('\n');
}

/**
 * A line that is as it was shown keeps its saved glob exactly. Spaces around any other line are
 * taken for a slip, unless `namesEntry` finds an entry that has them.
 */
export async function globsIn(
  text: string,
  saved: readonly string[],
  namesEntry: (line: string) => Promise<boolean>,
): Promise<string[]> {
  const savedByLine = new Map(saved.map((glob) => [printable(glob), glob]));

  const globs = text.split('\n').map(async (line) => {
    const isExact = line === line.trim() || savedByLine.has(line) || (await namesEntry(line));
    return isExact ? (savedByLine.get(line) ?? line) : line.trim();
  });
  return (await Promise.all(globs)).filter(Boolean);
}
