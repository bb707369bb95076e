/** Comparisons that are too large for one request. */
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { openSession, VIEW } from '../../../test/session';
import { ncduWith } from '../../../test/stored';
import { makeTree } from '../../../test/trees';
import { pairUp } from '../../index/tree/pairing';
import { inSlices, sortInSteps } from '../../jobs/steps';
import { pairUpInSteps } from './pairs';

const BY_CHANGE = { sort: { column: 'change', descending: true } } as const;
const file = (name: string, size: number) => `{"name":"${name}","asize":${size}}`;
const folder = (name: string, ...entries: string[]) => `[{"name":"${name}"},${entries}]`;
const crowd = (sizeOf = (_: number) => 1) =>
  Array.from({ length: 30_000 }, (_, at) => file(`f${at}`, sizeOf(at)));

/** `big` grows by 70, and by 5,000 in a part that could not be read before. `small` grows by 9. */
async function comparing(host = {}) {
  const root = makeTree();
  const [earlier, later] = [join(root, 'earlier'), join(root, 'later')];
  const write = (path: string, big: string[], small: number) =>
    fs.writeFileSync(
      path,
      ncduWith(`${folder('big', ...big)},${folder('small', file('a', small))}`),
    );
  write(earlier, [...crowd(), '[{"name":"locked","read_error":true}]'], 1);
  write(later, [...crowd((at) => (at === 20_000 ? 71 : 1)), folder('locked', file('a', 5000))], 10);

  const session = await openSession(later, host);
  await session.service.compare({ location: earlier });
  const changes = async (view = {}) =>
    (await session.rows({ ...BY_CHANGE, ...view }))
      .slice(0, 3)
      .map(({ name, change }) => `${name} ${change?.size ?? change}`);
  return { ...session, changes };
}

test('a change that takes a long walk is pending, and then right and in order', async () => {
  const { changes, status, service } = await comparing();
  expect(await changes()).toEqual(expect.arrayContaining(['top pending', 'big pending']));
  const version = status().treeVersion;

  await expect.poll(() => status().treeVersion).toBeGreaterThan(version);
  await expect.poll(changes).toEqual(['top 79', 'big 70', 'small 9']);
  expect((await service.changes({ scope: VIEW })).root.sizeChange).toBe(79);
});

test.each([{ root: 'big' }, { search: 'type:file' }])(
  'the files of a huge folder are sorted again once they are compared: %j',
  async (view) => {
    const { changes } = await comparing();
    expect((await changes(view)).join()).toContain('pending');
    await expect
      .poll(async () => (await changes(view)).slice(0, 2), { timeout: 5000 })
      .toContain('f20000 70');
  },
);

test.each([{ kind: 'shown' }, { kind: 'folder', path: '', depth: 1, ...BY_CHANGE }])(
  'an export by change waits for the changes: $kind',
  async (subject) => {
    let text = '';
    async function write(chunks) {
      for await (const chunk of chunks) text += Buffer.from(chunk);
    }
    const { service } = await comparing({
      chooseDestination: async () => ({ label: 'it', write }),
    });
    const sort = { column: 'change', descending: false };
    const view = { ...VIEW, sort };

    await service.export({ subject: { ...subject, sort }, view, separator: ',' });
    expect(text.match(/top\/\w+/g)).toEqual(['top/small', 'top/big']);
  },
);

test('pairing in steps finds the same pairs as at once', () => {
  const stretches = fc.array(fc.boolean(), { minLength: 12, maxLength: 12 });
  function listingOf(has: boolean[]) {
    const numbers = Array.from({ length: 1800 }, (_, at) => at).filter(
      (at) => has[Math.floor(at / 150)],
    );
    const batch = buildBatch(
      numbers.map((at) => ({ name: Buffer.from(`${at}`), type: Type.File })),
    );
    return { batch, start: 0, end: numbers.length };
  }

  return fc.assert(
    fc.asyncProperty(stretches.map(listingOf), stretches.map(listingOf), async (before, after) => {
      const [expected, found] = [[], []];
      pairUp(before, after, (...pair) => expected.push(...pair));
      await inSlices(pairUpInSteps(before, after, (...pair) => found.push(...pair)));
      expect(found.join()).toBe(expected.join());
    }),
    { numRuns: 30 },
  );
});

test('sorting in steps keeps equal items in order', async () => {
  const items = Array.from({ length: 5000 }, (_, at) => at);
  const byRest = (left: number, right: number) => (left % 7) - (right % 7);
  expect(await inSlices(sortInSteps(items, byRest))).toEqual(items.toSorted(byRest));
});

test('a move into a part that was unreadable changes the growth, though no total differs', async () => {
  const root = makeTree({ big: { a: { file: 5000 }, locked: {} } });
  const earlier = join(makeTree(), 'earlier');
  const big = folder(
    'big',
    folder('a', file('file', 5000)),
    '[{"name":"locked","read_error":true}]',
  );
  fs.writeFileSync(earlier, ncduWith(big).replace('/top', root));

  const { service, rows } = await openSession(root);
  await service.compare({ location: earlier });
  const growth = async () => (await rows())[1].change?.size;
  await expect.poll(growth).toBe(0);

  fs.renameSync(join(root, 'big/a/file'), join(root, 'big/locked/file'));
  await expect.poll(growth, { timeout: 10_000 }).toBe(-5000);
});
