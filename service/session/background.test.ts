/** A tab in the background rests, and catches up when it is shown. */
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openSession, RULES } from '../../test/session';
import { fill, makeTree } from '../../test/trees';

test('it finishes its scan, sends no status and reads nothing until it is shown', async () => {
  const root = makeTree({ folder: { old: 10 } });
  const { service, news, sizes, status } = await openSession(makeTree());
  const opening = service.open({ location: root, rules: RULES }, 'behind');
  service.showTab(undefined, 'front');
  const { id } = (await opening).source;

  await expect.poll(sizes).toHaveProperty('folder', expect.any(Number));
  const before = (await sizes()).folder;
  expect(news.filter(({ sourceId }) => sourceId === id)).toEqual([]);

  service.showTab(undefined, 'behind');
  await expect.poll(() => status().asOf, { timeout: 10_000 }).toBeUndefined();
  service.showTab(undefined, 'front');
  news.length = 0;
  fill(root, { folder: { added: 500 } });
  await setTimeout(400);
  expect([(await sizes()).folder, news]).toEqual([before, []]);

  service.showTab(undefined, 'behind');
  await expect.poll(async () => (await sizes()).folder).toBeGreaterThanOrEqual(before + 500);
  await expect.poll(() => news.at(-1)?.sourceId).toBe(id);
});
