/** Several sources in one session. Each request goes to the one that it names. */
import { expect, test } from 'vitest';
import { openSession, RULES, VIEW } from '../../test/session';
import { makeTree } from '../../test/trees';

async function withTwoSources() {
  const { service, status } = await openSession(makeTree({ first: 1 }));
  const open = async (name, sourceId) => {
    const request = { location: makeTree({ [name]: 1 }), rules: RULES };
    return (await service.open(request, sourceId)).source.id;
  };
  const namesIn = async (sourceId) => {
    const { rows } = await service.rows(
      { view: VIEW, start: 1, count: 9, holdOrder: false },
      sourceId,
    );
    return rows.at(-1).name;
  };

  const first = status().sourceId;
  return { service, open, namesIn, first, second: await open('second', 'a new tab') };
}

test('each answers for itself, and the last one opened for a request that names none', async () => {
  const { namesIn, first, second } = await withTwoSources();
  expect(await Promise.all([first, second, undefined].map(namesIn))).toEqual([
    'first',
    'second',
    'second',
  ]);
});

test('replacing or closing one leaves the other, and its id reaches no successor', async () => {
  const { service, open, namesIn, first, second } = await withTwoSources();
  const third = await open('third', first);
  expect([await namesIn(third), await namesIn(second)]).toEqual(['third', 'second']);
  await expect(namesIn(first)).rejects.toMatchObject({ code: 'ECANCELED' });

  service.close(undefined, second);
  await expect(namesIn(second)).rejects.toMatchObject({ code: 'ECANCELED' });
  expect(await namesIn(third)).toBe('third');
});

test('an opening that names a replaced source replaces its successor', async () => {
  const { open, namesIn, first } = await withTwoSources();
  const third = await open('third', first);
  await open('fourth', first);
  await expect(namesIn(third)).rejects.toMatchObject({ code: 'ECANCELED' });
});

test('an opening beside the others that fails leaves them as they were', async () => {
  const { service, namesIn } = await withTwoSources();
  const request = { location: `${makeTree()}/missing`, rules: RULES };
  await expect(service.open(request, 'one more tab')).rejects.toMatchObject({ code: 'ENOENT' });
  expect(await namesIn(undefined)).toBe('second');
});
