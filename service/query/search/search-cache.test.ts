import { expect, onTestFinished, test, vi } from 'vitest';
import { RULES, VIEW } from '../../../test/session';
import { makeTree } from '../../../test/trees';
import { openSource } from '../../formats/open-source';
import { Activity } from '../../jobs/activity';
import { SearchCache } from './search-cache';
import { Workspace } from '../../session/workspace';

test('the first answer after a scan is whole, however long the cooldown', async () => {
  const source = await openSource(makeTree({ a: { b: { needle: 1 } } }), RULES);
  const workspace = new Workspace(source, { changed() {} }, new Activity());
  onTestFinished(() => workspace.close());

  const cache = new SearchCache(workspace);
  vi.spyOn(cache.cooldown, 'remainingMs', 'get').mockReturnValue(60_000);
  const count = async () => (await cache.resultsFor(VIEW, 'needle', false)).results.count;

  source.scan.start();
  expect(await count()).toBe(0);
  await source.scan.whenIdle();
  expect(await count()).toBe(1);
});
