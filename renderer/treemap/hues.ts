/** Which hue each of the shown folder's entries has. */

/**
 * Deals `count` hues to entries, which come largest first. An entry keeps the hue that it has in
 * `dealt`, so that no colour changes as sizes come in. A new one gets the hue that is rarest, and of
 * those the first. With `isFinal`, the `count` largest entries are also made to differ.
 */
export function dealHues(
  dealt: ReadonlyMap<string, number>,
  entries: readonly string[],
  count: number,
  isFinal: boolean,
): Map<string, number> {
  const hues = new Map(dealt);
  const uses = new Array<number>(count).fill(0);

  // The largest come first and by themselves, so that they get the hues that none of them has.
  function deal(some: readonly string[], mustDiffer: boolean): void {
    const waiting = some.filter((entry) => {
      const hue = hues.get(entry);
      if (hue === undefined || (mustDiffer && uses[hue] > 0)) return true;
      uses[hue]++;
      return false;
    });

    for (const entry of waiting) {
      const hue = uses.indexOf(Math.min(...uses));
      hues.set(entry, hue);
      uses[hue]++;
    }
  }
  deal(entries.slice(0, count), isFinal);
  deal(entries.slice(count), false);
  return hues;
}
