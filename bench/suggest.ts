/** How long after the scan Free Up has its list. */
import { childRunner } from './engine';
import { medians, note, target } from './measure';
import { million, millionInHome } from './trees';

export async function benchSuggest(): Promise<void> {
  const child = await childRunner();

  for (const [name, root] of [
    ['the million', await million()],
    ['a home', await millionInHome()],
  ]) {
    let last: Record<string, number> = {};
    const times = await medians({
      scan() {
        last = child('suggest', root);
        return last.scan;
      },
      suggestions: () => last.suggestions,
    });
    note(name, `${last.entries} entries, ${last.found} suggestions`);
    target('suggestions ÷ scan', times.suggestions / times.scan, '≤', 0.2);
  }
}
