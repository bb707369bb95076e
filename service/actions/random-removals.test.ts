/**
 * Over random trees, picks and outside changes, no content that the review said would stay loses its
 * last copy by our act. To search further: SEED=7 RUNS=200 npx vitest run random-removals.
 */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canMount, exfat, mergerfs, newVolume, otherVolume } from '../../test/mounts';
import { beforeCall, MOVE_CALLS } from '../../test/moving';
import { beforeStep, openForRemoval, requestFor } from '../../test/removal';
import { fill, makeTree, shell } from '../../test/trees';
import { isLinux, testsAll } from '../../test/truth';

const FOLDERS = ['p', 'q', 'r'];
const NAMES = ['a', 'b', 'c'];
const FILES = FOLDERS.flatMap((folder) => NAMES.map((name) => `${folder}/${name}`));

/** Large files take another path through the addon than small ones. */
const contentFor = (id: number) => `${id}`.padEnd(id % 2 ? 40_000 : 8, '.');

const file = fc.constantFrom(...FILES);
const change = fc.record({
  how: fc.constantFrom('remove', 'edit', 'replace', 'rename', 'removeFolder'),
  path: file,
  step: fc.integer({ min: -1, max: 1 }),
});
const plan = fc.record({
  kind: fc.constantFrom('delete', 'delete', 'trash'),
  // Mostly the same content under the same name, so that whole folders are equal too.
  contents: fc.array(fc.oneof({ weight: 5, arbitrary: fc.constant(-1) }, fc.nat(2)), {
    minLength: FILES.length,
    maxLength: FILES.length,
  }),
  copies: fc.array(
    fc.record({
      from: fc.nat(3),
      to: fc.nat(3),
      name: fc.constantFrom('', ...NAMES.map((name) => `/${name}`)),
    }),
    { minLength: 1, maxLength: 4 },
  ),
  others: fc.array(fc.record({ folder: fc.nat(3), name: fc.constantFrom('', '/a', '/b') }), {
    maxLength: 1,
  }),
  changes: fc.array(change, { maxLength: 2 }),
});

function contentsBelow(path: string): string[] {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) return [fs.readFileSync(path, 'utf8')];
  return stats?.isDirectory()
    ? fs.readdirSync(path).flatMap((name) => contentsBelow(join(path, name)))
    : [];
}

function apply({ how, path }, disk: string): void {
  const file = join(disk, path);
  if (!fs.existsSync(file)) return;

  const other = contentFor(8 + (fs.statSync(file).size > 8 ? 1 : 0));
  if (how === 'remove' || how === 'replace') fs.rmSync(file);
  if (how === 'edit' || how === 'replace') fs.writeFileSync(file, other);
  if (how === 'rename') fs.renameSync(file, `${file}.moved`);
  if (how === 'removeFolder') fs.rmSync(dirname(file), { recursive: true });
}

/** Each gives where the files really lie, where the app sees them, and a second path to folder `p`. */
const VOLUMES = {
  ext4: () => {
    const disk = canMount ? newVolume('ext4') : makeTree();
    return { disk, view: disk, alias: 'p' };
  },
  exFAT: () => {
    const disk = exfat();
    return { disk, view: disk, alias: 'P' };
  },
  mergerfs: () => {
    const disk = makeTree();
    return { disk, view: mergerfs([disk]), alias: 'alias' };
  },
};

test.runIf(isLinux).each(canMount ? Object.keys(VOLUMES) : ['ext4'])(
  'on %s, what was to stay keeps a copy',
  async (type) => {
    const volume = VOLUMES[type]();
    const folders = [...FOLDERS, volume.alias];
    let [runs, removed] = [0, 0];

    const property = fc.asyncProperty(plan, async ({ kind, contents, copies, others, changes }) => {
      const [disk, view] = [volume.disk, volume.view].map((top) => join(top, `run${runs}`));
      runs++;
      for (const [index, path] of FILES.entries()) {
        fs.mkdirSync(dirname(join(disk, path)), { recursive: true });
        const id = contents[index] < 0 ? index % NAMES.length : contents[index];
        fs.writeFileSync(join(disk, path), contentFor(id));
      }
      if (type === 'mergerfs') fs.symlinkSync('p', join(disk, 'alias'));

      const keepers = Object.fromEntries(
        copies.map(({ from, to, name }) => [folders[from] + name, folders[to] + name]),
      );
      const plain = others.map(({ folder, name }) => folders[folder] + name);
      const { service, close } = await openForRemoval(view);
      let reply = { review: await service.review(requestFor(kind, keepers, plain)) };

      // What is lost to an outside change is not lost by our act.
      const promised = new Set();
      const lostOutside = new Set();
      function changeAt(step: number): void {
        for (const one of changes.filter((each) => each.step === step)) {
          const before = contentsBelow(disk);
          apply(one, disk);
          const after = contentsBelow(disk);
          for (const content of before) if (!after.includes(content)) lostOutside.add(content);
        }
      }
      function notePromises({ items }): void {
        promised.clear();
        for (const { path, keeper, obstacle } of items)
          if (keeper && !obstacle) for (const content of contentsBelow(path)) promised.add(content);
      }

      notePromises(reply.review);
      changeAt(-1);
      const step = changes.find((one) => one.step >= 0)?.step;
      const restore = beforeStep(step, () => changeAt(step));
      while (reply.review?.removableCount) {
        reply = await service.remove(reply.review);
        if (reply.review) notePromises(reply.review);
      }
      restore();
      close();

      const left = contentsBelow(disk);
      const lost = [...promised].filter((one) => !left.includes(one) && !lostOutside.has(one));
      expect(lost.map((content) => content.slice(0, 8))).toEqual([]);
      removed += reply.outcome?.removed.files ?? 0;
      fs.rmSync(disk, { recursive: true });
    });

    const { SEED = 1, RUNS = 40 } = process.env;
    await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
    expect(removed).toBeGreaterThan(10);
  },
  600_000,
);

const movePlan = fc.record({
  paths: fc.uniqueArray(fc.constantFrom(...FOLDERS, ...FILES), { minLength: 1, maxLength: 3 }),
  leavesLink: fc.boolean(),
  /** A name that is taken at the destination, from the start or from the moment of the changes. */
  taken: fc.option(
    fc.record({ name: fc.constantFrom(...FOLDERS, ...NAMES), isLate: fc.boolean() }),
  ),
  call: fc.constantFrom(...MOVE_CALLS),
  changes: fc.array(
    fc.record({
      how: fc.constantFrom(
        'remove',
        'edit',
        'sneak',
        'replace',
        'rename',
        'add',
        'cancel',
        'loseCopies',
      ),
      path: file,
    }),
    { maxLength: 2 },
  ),
});

const DESTINATIONS = {
  'the same volume': makeTree,
  'another volume': otherVolume,
  exFAT: () => exfat(),
};

test.runIf(isLinux).each(Object.keys(DESTINATIONS).slice(0, canMount ? 3 : 2))(
  'a move to %s, and its undo, lose nothing',
  async (type) => {
    const drive = DESTINATIONS[type]();
    let [runs, moved, restored] = [0, 0, 0];

    const property = fc.asyncProperty(
      movePlan,
      async ({ paths, leavesLink, taken, call, changes }) => {
        const [disk, destination] = [makeTree(), fill(join(drive, `run${runs++}`), {})];
        const everything = () => [...contentsBelow(disk), ...contentsBelow(destination)];
        let nextId = 0;
        const write = (path: string) => fs.writeFileSync(path, contentFor(nextId++));
        const take = () =>
          fs.existsSync(join(destination, taken.name)) || write(join(destination, taken.name));

        for (const folder of FOLDERS) fs.mkdirSync(join(disk, folder));
        for (const path of FILES) write(join(disk, path));
        if (taken && !taken.isLate) take();
        const { service, close } = await openForRemoval(disk);

        function change({ how, path }): void {
          const file = join(disk, path);
          const stats = fs.lstatSync(file, { throwIfNoEntry: false });
          if (how === 'cancel') void service.cancelRemoval();
          if (how === 'loseCopies') shell(destination, 'find . -mindepth 2 -type f -delete');
          if (!stats?.isFile()) return;

          if (how === 'add') write(`${file}.new`);
          if (how === 'sneak') {
            fs.writeFileSync(file, `!${nextId++}`.padEnd(stats.size, '.'));
            fs.utimesSync(file, stats.atimeMs / 1000, stats.mtimeMs / 1000);
          }
          apply({ how, path }, disk);
        }

        // Whatever is there after the outside changes has to be somewhere in the end.
        let owed = everything();
        const restore = beforeCall(call, () => {
          changes.forEach(change);
          if (taken?.isLate) take();

          // A temporary copy may be of a file that has been changed since, and is then discarded.
          const lasting = fs
            .readdirSync(destination)
            .filter((name) => !name.startsWith('.dirscope-'));
          owed = [disk, ...lasting.map((name) => join(destination, name))].flatMap(contentsBelow);
        });

        const review = await service.review({ kind: 'move', root: '', paths, destination });
        const { outcome } = review.removableCount
          ? await service.remove({ ...review, leavesLink })
          : {};
        restore();
        const lost = () =>
          owed.filter((content) => !everything().includes(content)).map((one) => one.slice(0, 8));
        expect(lost()).toEqual([]);
        moved += outcome?.removedCount ?? 0;

        restored += (await service.undoLast()).restored.length;
        close();
        expect(lost()).toEqual([]);
        expect(
          shell(
            disk,
            `find . "${destination}" -name '*dirscope-[amt]*' -not -name 'dirscope-test*'`,
          ),
        ).toBe('');
        fs.rmSync(destination, { recursive: true });
      },
    );

    const { SEED = 1, RUNS = testsAll ? 25 : 10 } = process.env;
    await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
    expect(Math.min(moved, restored)).toBeGreaterThan(3);
  },
  600_000,
);
