import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dirscope } from '../../test/command';
import { eventually } from '../../test/live';
import { openSession, RULES } from '../../test/session';
import { makeTree, manyFiles, shell } from '../../test/trees';
import { isLinux } from '../../test/truth';

const REQUEST = { a: 'a', b: 'b', measure: 'size', count: 100, comparesTimes: false } as const;

function twoFolders(): string {
  const root = makeTree({
    a: { same: 5, longer: 10, kind: { x: 1 }, mine: { x: 7, y: 8 }, in: { older: 3, small: 1 } },
    b: { same: 5, longer: 20, kind: 4, in: { older: 3, yours: 9 } },
  });
  shell(root, 'ln -s one a/link; ln -s two b/link; find . -exec touch -h -d 2020-01-01 {} +');
  shell(root, 'touch -d 2001-01-01 a/in/older');
  return root;
}

async function openMeasured(location: string, request = {}) {
  const { service, status } = await openSession(location, {}, request);
  await eventually(() => status().phase).toBe('done');
  return service;
}

function summaryOf({ groups, alike }) {
  const linesOf = ({ items }) =>
    items.map(({ path, differsIn = '' }) => `${path} ${differsIn}`.trim());
  const lists = Object.entries(groups).map(([group, list]) => [group, linesOf(list)]);
  return { ...Object.fromEntries(lists), alike };
}

describe.runIf(isLinux)('two folders', () => {
  test.each(['on disk', 'in a snapshot'])('are compared %s', async (where) => {
    const [root, file] = [twoFolders(), join(makeTree(), 'scan')];
    dirscope(['save', root, '-o', file]);
    const service = await openMeasured(where === 'on disk' ? root : file);

    expect(summaryOf(await service.compareFolders(REQUEST))).toEqual({
      onlyInA: ['mine', 'in/small'],
      onlyInB: ['in/yours'],
      differs: ['longer length', 'kind type', 'link target'],
      unknown: [],
      alike: 2,
    });
    const withTimes = summaryOf(await service.compareFolders({ ...REQUEST, comparesTimes: true }));
    expect(withTimes).toMatchObject({
      differs: expect.arrayContaining(['in/older time']),
      alike: 1,
    });
  });

  test('what one side has not read is neither missing nor alike', async () => {
    const rules = { ...RULES, exclude: ['./b/in'] };
    const service = await openMeasured(twoFolders(), { rules });

    expect(summaryOf(await service.compareFolders(REQUEST))).toMatchObject({
      onlyInA: ['mine'],
      onlyInB: [],
      unknown: ['in'],
    });
    await expect(service.compareFolders({ ...REQUEST, b: 'b/in' })).rejects.toThrow(
      'not been read',
    );
    await expect(service.compareFolders({ ...REQUEST, b: 'b/same' })).rejects.toThrow(
      'not a folder',
    );
  });

  test('a list that is cut has its total', async () => {
    const service = await openMeasured(makeTree({ a: manyFiles(700), b: {} }));
    const { items, total } = (await service.compareFolders(REQUEST)).groups.onlyInA;
    expect([items.length, total]).toEqual([100, 700]);
  });
});
