import { expect, test } from 'vitest';
import { ExtentKind } from '../../../native/engine/freeing';
import { BlockCounter } from './extents';

test('a file on ReFS, which may be a clone, frees between nothing and all its blocks', () => {
  const counter = new BlockCounter();
  counter.add(65_536, [{ kind: ExtentKind.Uncertain, start: 0, length: 65_536 }]);
  expect(counter.bounds).toEqual({ atLeast: 0, atMost: 65_536 });

  counter.add(4096, []);
  expect(counter.bounds).toEqual({ atLeast: 4096, atMost: 69_632 });
});
