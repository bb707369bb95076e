/** The review holds each pick to what was shown, and to the reason for which it was picked. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { namesIn, openForRemoval } from '../../../test/removal';
import { RULES } from '../../../test/session';
import { dated, makeTree, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';

const old = dated(10, '2015-01-01');

/** Picks a path, runs the script, lets the index catch up, and reviews deleting the path. */
async function reviewAfter(root: string, path: string, script: string, reason?, options = {}) {
  const { service, status } = await openForRemoval(root, options);
  const [identity] = service.identities({ paths: [path] });
  shell(root, `sleep 0.02; ${script}`);
  await service.refresh({ path: '' });
  await expect.poll(() => status().phase).toBe('done');

  const picks = [{ path, identity, reason }];
  const review = await service.review({ kind: 'delete', root: '', paths: [path], picks });
  return { service, review, item: review.items[0] };
}

describe.runIf(isLinux)('a pick', () => {
  test.each([
    ['file', 'cp -p file new; mv new file'],
    ['file', 'cp -p file new; rm file; cp -p new file'],
    ['file', 'rm file; mkdir file'],
    ['folder', 'rm -r folder; mkdir folder; touch folder/thesis'],
  ])('of %s stays after "%s"', async (path, script) => {
    const { item } = await reviewAfter(makeTree({ file: old, folder: { old } }), path, script);
    expect(item.obstacle.message).toContain('replaced since you picked it');
  });

  test.each([
    ['file', 'printf 0123456789 > file', true],
    ['folder', 'touch folder/thesis', true],
    ['folder', 'mv file folder', true],
    ['file', 'touch other', false],
    ['folder', 'touch other', false],
  ])('of %s, after "%s", has a warning: %s', async (path, script, isWarned) => {
    const { item } = await reviewAfter(makeTree({ file: old, folder: { old } }), path, script);
    expect([item.obstacle, item.warning !== undefined]).toEqual([undefined, isWarned]);
  });

  test('of an old file stays once that has been written to', async () => {
    const { item } = await reviewAfter(makeTree({ old }), 'old', 'touch old', { kind: 'old' });
    expect(item.obstacle.message).toContain('no longer an old file');
  });

  const project = () =>
    makeTree({ 'Cargo.toml': 1, target: { '.rustc_info.json': 1, debug: { app: 9 } } });
  const rebuildable = { kind: 'rebuildable' };

  test('of a build folder goes after another build, and stays once it holds a repository', async () => {
    const rebuilt = await reviewAfter(project(), 'target', 'touch target/debug/lib', rebuildable);
    expect([rebuilt.item.obstacle, rebuilt.item.warning]).toEqual([undefined, undefined]);

    const { item } = await reviewAfter(project(), 'target', 'git init -q target/x', rebuildable);
    expect(item.obstacle.message).toContain('repository');
  });

  test('of a build folder is checked again when the user confirms', async () => {
    const root = project();
    const { service, review } = await reviewAfter(root, 'target', 'true', rebuildable);
    shell(root, 'rm Cargo.toml');

    expect((await service.remove(review)).review.removableCount).toBe(0);
    expect(namesIn(root)).toEqual(['target']);
  });

  test("of a build folder warns of the user's files that have come into it", async () => {
    const { item } = await reviewAfter(project(), 'target', 'mkdir target/results', rebuildable);
    expect(item.warning).toBe('Since you picked it, it has gained results.');
  });

  test('of a build folder warns of a key that has come into it', async () => {
    const script = 'mkdir target/deploy; echo [1] > target/deploy/x-keypair.json';
    const { item } = await reviewAfter(project(), 'target', script, rebuildable);
    expect(item.warning).toContain('x-keypair.json');
  });

  const searchIn = (folder: string, query: string) => ({ kind: 'search', query, folder });

  test('from a search stays once it no longer matches', async () => {
    const root = makeTree({ deep: { work: { old } } });
    const reason = searchIn(root, 'older:1y');
    const { item } = await reviewAfter(root, 'deep/work', 'touch deep/work/thesis', reason);
    expect(item.obstacle.message).toContain('no longer matches');
  });

  test('from a search names the files in it that do not match, or are excluded', async () => {
    const root = makeTree({ work: { old, sub: { 'thesis.tex': old }, 'disk.iso': old } });
    const reason = searchIn(root, 'older:1y not:path:thesis');
    const request = { rules: { ...RULES, exclude: ['*.iso'] } };

    expect((await reviewAfter(root, 'work', 'true', reason, { request })).item).toMatchObject({
      path: join(root, 'work'),
      lastChange: Date.parse('2015-01-01'),
      warning: expect.stringContaining('leaves out'),
      unmatched: { count: 1, names: ['thesis.tex'] },
      excluded: { count: 1, names: ['disk.iso'] },
    });
  });
});
