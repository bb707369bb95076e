/** A chain of folders, each inside the one before. Its time must grow in step with its length. */
import { countIn } from './command';
import { DONE, timeOpening, withApp } from './electron';
import { checkCount, DIRSCOPE, medians, target, timedCommand } from './measure';
import { chain } from './trees';

const LENGTH = 10_000;

export async function benchChain(): Promise<void> {
  const [root, longer] = [await chain(LENGTH), await chain(LENGTH * 4)];
  checkCount('dirscope', countIn(root), LENGTH + 1);

  const times = await medians({
    du: () => timedCommand(['du', '-sx', root]),
    top: () => timedCommand([...DIRSCOPE, 'top', root]),
    'top, four times as long': () => timedCommand([...DIRSCOPE, 'top', longer]),
    'the app': () => withApp((page) => timeOpening(page, root, DONE)),
  });
  target('top ÷ du', times.top / times.du, '≤', 5);
  target('the app ÷ du', times['the app'] / times.du, '≤', 5);
  target('four times as long ÷ top', times['top, four times as long'] / times.top, '≤', 4.5);
}
