/** Moves and hard links among the changes. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { survey } from '../../../test/changes';
import { dirscope, dirscopeJson } from '../../../test/command';
import { scanned } from '../../../test/scanning';
import { snapshotOf } from '../../../test/stored';
import { makeTree, shell } from '../../../test/trees';
import { isLinux, readCsv } from '../../../test/truth';
import { readStored } from '../../formats/open-stored';
import { ROOT } from '../../index/tree/ids';
import { alignByPath } from './align';
import { changesIn } from './changes';

const many = Object.fromEntries(Array.from({ length: 12 }, (_, at) => [`file${at}`, 100 + at]));
const home = () =>
  makeTree({
    photos: { trip: { a: 40_000, b: 50_000 }, c: 60_000 },
    inbox: many,
    archive: {},
    film: 90_000,
  });

async function changesAfter(root: string, change: () => void) {
  const snapshot = await snapshotOf((await scanned(root)).tree);
  change();

  const earlier = await readStored(
    (async function* () {
      yield snapshot;
    })(),
    'before',
  );
  const map = await alignByPath((await scanned(root)).tree, earlier.tree);
  const { root: total, changes } = await changesIn(map, ROOT, { measure: 'size', isNet: true });
  for (const field of ['sizeChange', 'allocatedChange'])
    expect(
      changes.reduce((sum, change) => sum + change[field], 0),
      'the lines add up',
    ).toBe(total[field]);
  return { lines: changes, rows: (await changesIn(map, ROOT, { measure: 'size' })).changes };
}

/** Leaves out the lines that have only the blocks of a folder that things have moved to or from. */
async function netChangesAfter(script: string, before = 'true') {
  const root = home();
  shell(root, before);
  const { lines } = await changesAfter(root, () => shell(root, script));
  return lines
    .filter(
      (line) =>
        line.change === 'moved' || line.sizeChange !== 0 || !(line.movedFrom ?? line.movedTo),
    )
    .map(
      ({ change, path, movedFrom, sizeChange }) =>
        `${change === 'moved' ? `${movedFrom} →` : change} ${path} ${sizeChange}`,
    );
}

describe.runIf(isLinux)('net changes', () => {
  test.each([
    ['mv photos pictures', ['photos → pictures 0']],
    ['mv photos archive/', ['photos → archive/photos 0']],
    ['mv photos/trip photos/2024', ['photos/trip → photos/2024 0']],
    ['mkdir -p new/deep; mv photos new/deep/', ['photos → new/deep/photos 0']],
    ['mv film movie', ['film → movie 0']],
    ['mkdir new; mv film new/movie', ['film → new/movie 0']],
    ['mv inbox/* archive', ['inbox → archive 0']],
    ['mv photos pictures; head -c 700 /dev/zero > pictures/d', ['photos → pictures 700']],
    ['mv photos pictures; head -c 5000000 /dev/zero > pictures/d', ['photos → pictures 5000000']],
    ['mv photos pictures; rm -r pictures/trip', ['photos → pictures -90000']],
    [
      'mkdir new; mv photos inbox new/; head -c 900000 /dev/zero > new/photos/trip/d',
      ['photos → new/photos 900000', 'inbox → new/inbox 0'],
    ],
    ['mv archive attic', ['archive → attic 0']],
    ['mv film film.1; head -c 5 /dev/zero > film', ['film → film.1 0', 'grew film 5']],
    ['mv photos/c film', ['photos/c → film 0', 'shrank film -90000']],
    ['mv film archive; head -c 5 /dev/zero > note', ['appeared note 5', 'film → archive/film 0']],
    ['mv photos/c archive; rm -r photos', ['vanished photos -90000', 'photos/c → archive/c 0']],
    [
      'mkdir new; mv photos new/; head -c 99999 /dev/zero > new/big',
      ['appeared new 99999', 'photos → new/photos 0'],
    ],
    ['mv photos/trip trip; rm -r photos', ['vanished photos -60000', 'photos/trip → trip 0']],
    ['mkdir new; mv photos film new/', ['photos → new/photos 0', 'film → new/film 0']],
    ['ln -f film inbox/file0', ['shrank inbox/file0 -100']],
    ['cp -a film copy', ['appeared copy 90000']],
    [
      'rm film; head -c 90000 /dev/zero > other; touch -d 2001-01-01 other',
      ['vanished film -90000', 'appeared other 90000'],
    ],
    ['cp -al photos day2', ['appeared day2 0']],
    ['cp -al photos day2; head -c 9 /dev/zero > day2/own', ['appeared day2 9']],
    ['head -c 9 /dev/zero > one; ln one two', ['appeared one 9', 'appeared two 0']],
  ])('after %s', async (script, lines) => {
    expect((await netChangesAfter(script)).sort()).toEqual([...lines].sort());
  });

  test.each([
    ['rm -r photos', ['vanished photos 0']],
    ['mv day2 day3', ['day2 → day3 0']],
    ['cp -a day2 day3; rm -r day2', ['appeared day3 150000', 'vanished day2 0']],
    ['head -c 7 /dev/zero >> photos/c', ['grew day2/c 7']],
  ])('with a hard-linked copy, after %s', async (script, lines) => {
    expect((await netChangesAfter(script, 'cp -al photos day2')).sort()).toEqual(lines);
  });

  test("a new folder's own blocks are on its line, and those of moved folders on none", async () => {
    const root = home();
    const { lines } = await changesAfter(root, () => shell(root, 'mkdir new; mv photos inbox new'));
    const blocks = fs.statSync(join(root, 'new')).blocks * 512;

    expect(Object.fromEntries(lines.map((line) => [line.path, line.allocatedChange]))).toEqual({
      ...(blocks > 0 && { new: blocks }),
      'new/photos': 0,
      'new/inbox': 0,
    });
  });

  test('moves alone give no net change on any line', async () => {
    const move = fc.record({ subject: fc.nat(99), place: fc.nat(99), isRenamed: fc.boolean() });
    const moves = fc.array(move, { minLength: 1, maxLength: 8 });

    const property = fc.asyncProperty(moves, async (plan) => {
      const root = makeTree({
        a: { a1: 5000, a2: 70_000, deep: { deeper: { d1: 300 }, hollow: {} } },
        b: { b1: 5000, sub: { s1: 9000, s2: 12 } },
        c: { c1: 1 },
        empty: {},
        loose: 20_000,
      });
      shell(
        root,
        'ln a/a2 b/link; ln -s loose c/symlink; find . -exec touch -h -d @1000000000.5 {} +',
      );

      const { lines, rows } = await changesAfter(root, () => {
        const moved = new Set<string>();
        for (const [step, { subject, place, isRenamed }] of plan.entries()) {
          const { folders, files } = survey(root);
          const entries = [...folders.slice(1), ...files].filter(
            (one) => !moved.has(basename(one)),
          );
          const from = entries[subject % entries.length];
          const places = folders.filter((one) => !`${one}/`.startsWith(`${from}/`));
          const name = isRenamed ? `renamed${step}` : basename(from);
          fs.renameSync(from, join(places[place % places.length], name));
          moved.add(name);
        }
      });
      expect(lines.filter((line) => line.sizeChange || line.allocatedChange)).toEqual([]);
      expect(rows.filter((row) => row.netSizeChange || row.netAllocatedChange)).toEqual([]);
    });
    await fc.assert(property, { seed: 22, numRuns: 60, endOnFailure: true });
  }, 60_000);

  test('JSON and CSV keep a row for each path, and the table has one line', () => {
    const [root, file] = [home(), join(makeTree(), 'scan')];
    dirscope(['save', root, '-o', file]);
    shell(root, 'mv photos pictures');

    expect(dirscopeJson(['diff', file, root]).byName).toMatchObject({
      photos: {
        change: 'vanished',
        sizeChange: -150_000,
        netSizeChange: 0,
        movedTo: join(root, 'pictures'),
      },
      pictures: {
        change: 'appeared',
        sizeChange: 150_000,
        netSizeChange: 0,
        movedFrom: join(root, 'photos'),
      },
    });
    expect(
      readCsv(dirscope(['diff', file, root, '--csv']).stdout).map(
        (row) => row.net_size_change_bytes,
      ),
    ).toEqual(['0', '0']);
    expect(dirscope(['diff', file, root]).stdout.trim().split('\n').slice(2)).toEqual([
      expect.stringMatching(/0 B +moved .* pictures\/ {2}\[from photos\/\]$/),
    ]);
  });
});
