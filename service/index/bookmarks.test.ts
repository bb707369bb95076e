/** A bookmark finds its own entry again, and never another. */
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../../test/live';
import { openSession } from '../../test/session';
import { dated, hardLinkTo, makeTree, shell } from '../../test/trees';
import { isLinux } from '../../test/truth';

const sample = () =>
  makeTree({
    a: { deep: { file: 5 } },
    b: {},
    one: 1,
    two: 1,
    old: dated(7, '2001-01-01'),
    linked: 3,
    twin: hardLinkTo('linked'),
  });

/** An entry that is born within a tick of the file system's clock from its bookmark could be a later one. */
const nextTick = () => new Promise((later) => setTimeout(later, 30));

const CASES: [script: string, path: string, expected: string | null][] = [
  ['mv one uno', 'one', 'uno'],
  ['mv old b/', 'old', 'b/old'],
  ['mkdir new; mv a new/z', 'a/deep/file', 'new/z/deep/file'],
  ['mv a z; mkdir a', 'a', 'z'],
  ['mv one x; mv two one; mv x two', 'one', 'two'],
  ['mv one one.1; echo more >> one.1; echo new > one', 'one', 'one.1'],
  ['echo more >> one', 'one', 'one'],
  ['touch a/added', 'a', 'a'],
  ['rm one; echo new > one', 'one', null],
  ['mv two one', 'one', null],
  ['rmdir b; mkdir b', 'b', null],
  ['rmdir b; mkdir c', 'b', null],
  ['cp -p old kept; rm old; cp -p kept copy', 'old', null],
  ['rm linked', 'linked', null],
];

test.runIf(isLinux).each(CASES)('after `%s`, %s is at %s', async (script, path, expected) => {
  const root = sample();
  const { service, status } = await openSession(root);
  await nextTick();
  const bookmarks = await service.bookmarks({ paths: [path] });
  await nextTick();

  shell(root, script);
  await service.refresh({ path: '' });
  await eventually(() => status().phase).toBe('done');
  const [found] = await service.follow({ bookmarks });
  expect(found?.path ?? null).toBe(expected);
});

test('a bookmark outlasts its session', async () => {
  const root = sample();
  const first = await openSession(root);
  const bookmarks = await first.service.bookmarks({ paths: ['a/deep/file', 'one'] });
  first.close();

  fs.rmSync(join(root, 'one'));
  const { service } = await openSession(root);
  expect(await service.follow({ bookmarks })).toMatchObject([{ path: 'a/deep/file' }, null]);
});
