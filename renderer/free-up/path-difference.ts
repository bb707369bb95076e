/** Splits each path into what all have at their start, its own part, and what all have at their end. */
export function splitAtDifference(paths: readonly string[]): [string, string, string][] {
  // Whole words differ, since a single marked letter is easy to miss.
  const words = paths.map((path) => path.match(/[\p{L}\p{N}]+|./gsu) ?? []);
  const shortest = Math.min(...words.map(({ length }) => length));
  const allAgreeAt = (index: number): boolean =>
    words.every((own) => own.at(index) === words[0].at(index));

  let [before, after] = [0, 0];
  while (before < shortest && allAgreeAt(before)) before++;
  while (before + after < shortest && allAgreeAt(-1 - after)) after++;

  return words.map((own) => {
    const end = own.length - after;
    return [
      own.slice(0, before).join(''),
      own.slice(before, end).join(''),
      own.slice(end).join(''),
    ];
  });
}
