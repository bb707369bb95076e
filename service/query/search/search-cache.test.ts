import { expect, onTestFinished, test, vi } from 'vitest';
import { RULES, VIEW } from '../../../test/session';
import { makeTree } from '../../../test/trees';
import { openSource } from '../../formats/open-source';
import { LiveIndex } from '../../index/live-index';
import { SearchCache } from './search-cache';

test('the first answer after a scan is whole, however long the cooldown', async () => {
  const source = await openSource(makeTree({ a: { b: { needle: 1 } } }), RULES);
  const index = new LiveIndex(source, () => {});
  onTestFinished(() => index.close());

  const cache = new SearchCache(index, index);
  vi.spyOn(cache.cooldown, 'remainingMs', 'get').mockReturnValue(60_000);
  const count = async () => (await cache.resultsFor(VIEW, 'needle', false)).results.count;

  source.scan.start();
  expect(await count()).toBe(0);
  await source.scan.whenIdle();
  expect(await count()).toBe(1);
});
