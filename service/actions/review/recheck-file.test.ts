/** A suggestion goes through the review with its reason, which must still hold. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { LARGE, SMALL, treeOfFiles } from '../../../test/homes';
import { namesIn, openForRemoval } from '../../../test/removal';
import { shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';

function home(): string {
  const root = treeOfFiles({
    '.config/Chat/Cache/data_0': [10],
    'Downloads/film.mkv.part': [SMALL, 9],
    'Downloads/tool.deb': [SMALL, 90],
    'Downloads/trip/a.jpg': [SMALL],
  });
  shell(join(root, 'Downloads'), 'tar -cf trip.tar trip');
  return root;
}

/** Picks every suggestion and the other paths, runs the script, and reviews deleting them. */
async function reviewAfter(root: string, script: string, others: string[] = []) {
  const { service } = await openForRemoval(root);
  const { entries } = await service.suggestions({ scope: { root: '', measure: 'size' } });
  const picks = entries.map(({ path, reason }) => ({ path, reason }));
  shell(root, script);

  const paths = [...picks.map(({ path }) => path), ...others];
  const review = await service.review({ kind: 'delete', root: '', paths, picks });
  const obstacles = review.items.flatMap(({ obstacle }) => obstacle?.message ?? []);
  return { service, review, obstacles };
}

describe.runIf(isLinux)('suggestions in the review', () => {
  test('go while their reasons hold', async () => {
    const root = home();
    const { service, review } = await reviewAfter(root, 'touch .config/Chat/Cache/data_1');
    expect(review.items.map(({ warning, obstacle }) => warning ?? obstacle)).toEqual(
      Array(4).fill(undefined),
    );

    await service.remove(review);
    expect([namesIn(join(root, 'Downloads')), namesIn(join(root, '.config/Chat'))]).toEqual([
      ['trip'],
      [],
    ]);
  });

  test.each([
    ['touch .config/Chat/Cache/Cookies', [], /marked it as rebuildable/],
    ['echo more >> Downloads/film.mkv.part', [], /gone on since/],
    ['mv Downloads/film.mkv.part Downloads/film.mkv', [], /no longer there/],
    ['touch Downloads/tool.deb', [], /no longer an old installer/],
    ['rm -r Downloads/trip', [], /“trip”, is no longer there/],
    ['mv Downloads/trip Downloads/other; ln -s other Downloads/trip', [], /is no longer there/],
    ['echo edited > Downloads/trip/a.jpg', [], /a.jpg is missing/],
    ['true', ['Downloads/trip'], /is to go too/],
    ['true', ['Downloads/trip/a.jpg'], /lose some of its files/],
  ])('one stays after "%s", picked with %j', async (script, others, obstacle) => {
    expect((await reviewAfter(home(), script, others)).obstacles).toEqual([
      expect.stringMatching(obstacle),
    ]);
  });

  test('an archive stays if its folder goes between the review and the confirmation', async () => {
    const root = home();
    const { service, review } = await reviewAfter(root, 'true');
    shell(root, 'rm Downloads/trip/a.jpg');

    expect((await service.remove(review)).review.removableCount).toBe(3);
    expect(namesIn(join(root, 'Downloads'))).toContain('trip.tar');
  });

  test('an editor’s cache warns of the Local History that goes with it', async () => {
    const root = treeOfFiles({ '.cache/JetBrains/CLion2024.1/caches/names.dat': [10] });
    const { review } = await reviewAfter(root, 'mkdir .cache/JetBrains/CLion2024.1/LocalHistory');
    expect(review.items[0].warning).toContain('Local History');
  });

  test('a personal file has a warning, unless it goes as a copy', async () => {
    const root = treeOfFiles({ 'film.mp4': [LARGE, 900] });
    const { service, review } = await reviewAfter(root, 'cp film.mp4 kept.mp4');
    expect(review.items[0].warning).toContain('no other copy');

    const picks = [{ path: 'film.mp4', reason: { kind: 'personal' } }];
    const copies = [{ path: 'film.mp4', keeper: 'kept.mp4' }];
    const { items } = await service.review({
      kind: 'delete',
      root: '',
      paths: ['film.mp4'],
      picks,
      copies,
    });
    expect([items[0].warning, items[0].obstacle]).toEqual([undefined, undefined]);
  });
});
