import { expect, test } from 'vitest';
import { openSession, VIEW } from '../../../test/session';
import { makeTree } from '../../../test/trees';

const WINDOW = { view: VIEW, start: 0, count: 9, holdOrder: false };

const open = () => openSession(makeTree({ folder: { inner: 1 }, last: 1 }));
const pathsOf = ({ rows }) => rows.map(({ path }) => path);

test('the reply to expanding or collapsing a folder has the rows after it', async () => {
  const { service } = await open();
  const set = (expanded) => service.setExpanded({ paths: ['folder'], expanded, rows: WINDOW });

  expect(pathsOf(await set(true))).toEqual(['', 'folder', 'folder/inner', 'last']);
  expect(pathsOf(await set(false))).toEqual(['', 'folder', 'last']);
});

test('a click that is overtaken brings no rows, and cancels no later search', async () => {
  const { service } = await open();
  const click = service.setExpanded({ paths: ['folder'], expanded: true, rows: WINDOW });
  const search = service.rows({ ...WINDOW, view: { ...VIEW, search: 'last' } });

  expect(await click).toBeUndefined();
  expect(pathsOf(await search)).toEqual(['last']);
});
