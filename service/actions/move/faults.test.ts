/** A full or unplugged destination, a taken name, a changing source, Cancel or a kill: nothing is lost. */
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { bundle } from '../../../test/bundle';
import { killJob } from '../../../test/kill-job';
import { canMount, makeImage, mount, newVolume, otherVolume, unmount } from '../../../test/mounts';
import { beforeCall, contentsOf, MOVE_CALLS, openForMoving } from '../../../test/moving';
import { namesIn } from '../../../test/removal';
import { fill, makeTree, manyFiles, shell } from '../../../test/trees';
import { isLinux, testsAll } from '../../../test/truth';
import { Journal } from '../journal/journal';

const TREE = { album: { one: 'first', sub: { two: 'second', empty: {} } }, film: 300_000 };

/** After this, a file's ctime shows any further write, and deleting relies on it. */
const SETTLING_MS = 2100;

/** A drive whose top is the destination, so that unplugging it leaves an empty folder of that name. */
function plugIn(type: string, drive = join(makeTree(), 'drive')) {
  if (!canMount) return { drive: otherVolume() };

  const image = makeImage(type === 'exFAT' ? 'exfat' : 'ext4');
  const plug = () =>
    mount(drive, [...(type === 'exFAT' ? ['-t', 'exfat-fuse'] : []), '-o', 'loop', image]);
  fs.rmSync(join(plug(), 'lost+found'), { recursive: true, force: true });
  return { drive, plug, unplug: () => shell('/', `umount "${drive}"`) };
}

describe.runIf(isLinux).each(canMount ? ['ext4', 'exFAT'] : ['another volume'])(
  'moving to %s',
  (type) => {
    async function scene(tree = TREE) {
      const [root, plugged] = [makeTree(tree), plugIn(type)];
      return {
        root,
        ...plugged,
        before: contentsOf(root),
        ...(await openForMoving(root, plugged.drive)),
      };
    }

    test('Cancel takes the temporary copy away, and progress is in bytes', async () => {
      const { root, drive, before, service, status, move } = await scene({ film: 20 * 2 ** 20 });
      let progress: unknown;
      beforeCall(
        'copy',
        () => {
          progress = status().removal;
          service.cancelRemoval();
        },
        1,
      );

      expect(await move('film')).toMatchObject({
        wasCancelled: true,
        removedCount: 0,
        failures: [],
      });
      expect(progress).toEqual({
        phase: 'copying',
        done: 16 * 2 ** 20,
        checked: 0,
        total: 20 * 2 ** 20,
      });
      expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);
    });

    test('a name that is taken at the last moment is not replaced', async () => {
      const { root, drive, before, move } = await scene();
      beforeCall('renameWithoutReplacing', () => fill(drive, { album: { own: 'a' }, film: 'b' }));

      expect((await move('album', 'film')).failures).toMatchObject([
        { code: 'EEXIST' },
        { code: 'EEXIST' },
      ]);
      expect([contentsOf(root), shell(drive, 'ls -A . album; cat film')]).toEqual([
        before,
        '.:\nalbum\nfilm\n\nalbum:\nown\nb',
      ]);
    });

    test.each([
      ['copy', 'echo more >> album/one'],
      ['compare', 'echo new > album/sub/three'],
      ['compare', 'cp -p album/one t; printf FIRST > album/one; touch -r t album/one; rm t'],
    ])('a source that changes before %s, by "%s", stays whole', async (call, script) => {
      const { root, drive, move } = await scene();
      let changed: string;
      beforeCall(call, () => {
        shell(root, script);
        changed = contentsOf(join(root, 'album'));
      });

      expect(await move('album', 'film')).toMatchObject({ removedCount: 1, failureCount: 1 });
      expect([contentsOf(join(root, 'album')), namesIn(drive)]).toEqual([changed, ['film']]);
    });

    test.each(['chmod 600 film', 'setfattr -n user.note -v new film'])(
      'a source stays if "%s" comes after it was copied',
      async (script) => {
        const { root, drive, before, move } = await scene();
        beforeCall('compare', () => shell(root, `sleep 0.02; ${script} || chmod 600 film`));

        expect((await move('film')).failures).toMatchObject([{ code: 'ECHANGED' }]);
        expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);
      },
    );

    test('each item that a missing copy has stopped is named', async () => {
      const { root, drive, move } = await scene({ a: 1, b: manyFiles(600), c: { inner: 1 } });
      beforeCall('deleteEntries', () => shell(drive, 'mv a elsewhere'));

      const { failures } = await move('a', 'b', 'c');
      expect(failures.map(({ path }) => path)).toEqual(
        namesIn(root).map((name) => join(root, name)),
      );
    });

    test.runIf(canMount)(
      'a drive that is unplugged after the review gets nothing under its mount point',
      async () => {
        const { root, drive, before, unplug, service, review } = await scene();
        const reviewed = await review('album');
        unplug();

        const { review: again } = await service.remove(reviewed);
        expect(again.items[0].obstacle.message).toContain('not connected');
        expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);
      },
    );

    test.runIf(canMount)(
      'Put Back leaves a folder of that name on another drive alone',
      async () => {
        const { root, drive, unplug, service, move } = await scene();
        await move('album');
        unplug();
        fill(plugIn(type, drive).drive, { album: { one: 'a friend’s' } });

        expect((await service.undoLast()).failures).toMatchObject([{ code: 'ECHANGED' }]);
        expect([namesIn(root), namesIn(drive)]).toEqual([['film'], ['album']]);
        const [{ items }] = (await service.pastJobs({ count: 1, itemCount: 1 })).jobs;
        expect(items).toMatchObject([{ whereabouts: 'changed' }]);
      },
    );

    test('Put Back waits until no program has the file open', async () => {
      const { root, drive, before, service, move } = await scene();
      await move('film');
      const descriptor = fs.openSync(join(drive, 'film'), 'a');
      const { failures } = await service.undoLast().finally(() => fs.closeSync(descriptor));
      expect(failures).toMatchObject([{ code: 'EBUSY' }]);

      await service.undoLast();
      expect(contentsOf(root)).toBe(before);
    });

    test('a copy that the drive has spoiled is found out', async () => {
      const { root, drive, before, move } = await scene();
      beforeCall('compare', () =>
        shell(drive, 'printf X | dd of=$(ls -A) bs=1 seek=299999 conv=notrunc status=none'),
      );

      expect((await move('film')).failures).toMatchObject([{ code: 'EDIFFERS' }]);
      expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);
    });

    test('an original stays if it or its copy changes at the last moment, even with its time put back', async () => {
      const { root, drive, service, move } = await scene({
        album: { kept: 'aaa', edited: 'bbb', spoiled: 'ccc' },
      });
      await setTimeout(SETTLING_MS);
      const rewrite = (file: string, text: string) =>
        `cp -p ${file} /${makeTree()}/t; T=$_; printf ${text} > ${file}; touch -r $T ${file}`;
      beforeCall('deleteEntries', () => {
        shell(root, `${rewrite('album/edited', 'BBB')}; echo new > album/added`);
        shell(drive, 'printf CC > album/spoiled');
      });

      expect(await move('album')).toMatchObject({
        removedCount: 0,
        removed: { files: 1 },
        canUndo: true,
      });
      expect(shell(root, 'cat album/*')).toBe('new\nBBBccc');
      expect((await service.pastJobs({ count: 1, itemCount: 1 })).jobs[0].items).toMatchObject([
        { isInBothPlaces: true },
      ]);

      // Undo brings back what has gone, and leaves the copies that differ.
      expect((await service.undoLast()).failures.map(({ code }) => code)).toEqual([
        'EKEEPERDIFFERS',
        'EKEEPERDIFFERS',
      ]);
      expect([shell(root, 'cat album/*'), namesIn(join(drive, 'album'))]).toEqual([
        'new\nBBBaaaccc',
        ['edited', 'spoiled'],
      ]);
    });

    test.runIf(canMount)('a destination that fills up meanwhile is left as it was', async () => {
      const { root, drive, before, move } = await scene({ ...TREE, film: 8 * 2 ** 20 });
      beforeCall('copy', () =>
        shell(drive, 'cat /dev/zero > filler 2>/dev/null || true; truncate -s -1M filler'),
      );

      expect((await move('film')).failures).toMatchObject([
        { code: 'ENOSPC', message: 'the destination is full' },
      ]);
      expect([contentsOf(root), namesIn(drive)]).toEqual([before, ['filler']]);
    });

    test.runIf(canMount).each(MOVE_CALLS)(
      'a drive that is unplugged before %s is named, and the move can be made again',
      async (call) => {
        const { root, drive, before, plug, move } = await scene();
        const restore = beforeCall(call, () => unmount(drive));

        const { failures } = await move('album', 'film');
        restore();
        expect(failures).toMatchObject([{ code: 'ENODEV' }, { code: 'ENODEV' }]);
        expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);

        plug();
        expect(await move('album', 'film')).toMatchObject({ removedCount: 2, failures: [] });
        expect([namesIn(root), contentsOf(drive)]).toEqual([[], before]);
      },
    );

    test.runIf(canMount)(
      'Put Back waits for an unplugged drive, and survives a full disk',
      async () => {
        const [root, { drive, plug, unplug }] = [
          fill(join(newVolume('ext4'), 'home'), { film: 8 * 2 ** 20 }),
          plugIn(type),
        ];
        const before = contentsOf(root);
        const { service, move } = await openForMoving(root, drive);
        await move('film');

        unplug();
        expect((await service.undoLast()).failures).toMatchObject([{ code: 'ENODEV' }]);
        plug();
        shell(root, 'cat /dev/zero > ../filler 2>/dev/null || true');
        expect((await service.undoLast()).failures).toMatchObject([{ code: 'ENOSPC' }]);
        expect([namesIn(root), contentsOf(drive)]).toEqual([[], before]);

        shell(root, 'rm ../filler');
        await service.undoLast();
        expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);
      },
    );

    /** Kills the job at one step after another, until it has no more. Yields the next start after each. */
    async function* afterEachKill(killsPutBack: boolean, steps: (step: number) => number) {
      const [program, { drive }] = [await bundle('test/killed-job.ts'), plugIn(type)];

      for (let step = steps(-1); ; step = steps(step)) {
        const [root, home, journal] = [makeTree(TREE), makeTree(), makeTree()];
        const destination = fill(join(drive, `step${step}`), {});
        const before = contentsOf(root);
        const request = {
          kind: 'move',
          root: '',
          paths: ['album', 'film'],
          destination,
          leavesLink: true,
        };
        const start = () =>
          openForMoving(root, destination, { home, host: { journal: new Journal(journal) } });

        if (killsPutBack)
          await start().then(async ({ service }) => service.remove(await service.review(request)));
        const job = {
          location: root,
          journal,
          request: killsPutBack ? undefined : request,
          step,
          isMove: true,
        };
        if (!killJob(home, job, program)) return expect(step).toBeGreaterThan(20);

        const { service, close } = await start();
        const [interrupted] = await service.interruptedJobs();
        // The very last step comes after the journal has been closed.
        if (!interrupted) return expect(contentsOf(killsPutBack ? root : destination)).toBe(before);
        await service.acknowledgeJob({ job: interrupted.id });
        expect(
          shell(root, `find . "${destination}" -name '.dirscope-*' -o -name '*-aside'`),
          `step ${step}`,
        ).toBe('');

        yield { root, destination, before, service, job: interrupted, step: `step ${step}` };
        close();
        fs.rmSync(destination, { recursive: true });
      }
    }

    /** A step just after one call is nearly always the same as that just before the next. */
    const stride = (first: number) => (step: number) =>
      step < 0 ? first : step + (testsAll ? 2 : 14);

    test('after a kill at any step, the move can be finished', async () => {
      for await (const { root, destination, before, service, job, step } of afterEachKill(
        false,
        stride(1),
      )) {
        const { outcome } = job.remainder
          ? await service.remove(await service.review(job.remainder))
          : {};
        expect([outcome?.failures ?? [], contentsOf(destination)], step).toEqual([[], before]);
        expect(shell(root, 'readlink *'), step).toBe(`${destination}/album\n${destination}/film\n`);
      }
    }, 300_000);

    test('after a kill at any step, the move can be reversed', async () => {
      for await (const { root, destination, before, service, job, step } of afterEachKill(
        false,
        stride(2),
      )) {
        const { failures = [] } = job.canReverse ? await service.putBack({ job: job.id }) : {};
        expect([failures, contentsOf(root), namesIn(destination)], step).toEqual([[], before, []]);
      }
    }, 300_000);

    // A Put Back is a move the other way, so one file system is enough.
    test.runIf(testsAll && type === 'ext4')(
      'after a kill at any step, a Put Back can be finished',
      async () => {
        for await (const { root, destination, before, service, job, step } of afterEachKill(
          true,
          stride(1),
        )) {
          const { failures = [] } = job.putBackRemainder
            ? await service.putBack(job.putBackRemainder)
            : {};
          expect([failures, contentsOf(root), namesIn(destination)], step).toEqual([
            [],
            before,
            [],
          ]);
        }
      },
      300_000,
    );

    test.each(['finished', 'reversed'])(
      'a folder that a kill has left half deleted is %s',
      async (choice) => {
        const [root, home, journal] = [
          makeTree({ many: { sub: manyFiles(30, 'file', 3), ...manyFiles(9) } }),
          makeTree(),
          makeTree(),
        ];
        const [{ drive }, before] = [plugIn(type), contentsOf(root)];
        const start = () =>
          openForMoving(root, drive, { home, host: { journal: new Journal(journal) } });

        // The journal and the disk as a kill leaves them, with one file renamed aside for its last check.
        const left = makeTree();
        const restore = beforeCall('deleteEntries', () =>
          shell(
            left,
            `cp -a "${journal}" journal; cp -a "${root}/many/sub" .; echo > "${root}/many/stop"`,
          ),
        );
        await (await start()).move('many');
        restore();
        shell(
          root,
          `rm many/stop "${journal}"/*; cp "${left}"/journal/* "${journal}"; cp -a "${left}/sub" many; rm many/sub/file1*; mv many/sub/file2{,.dirscope-aside}`,
        );

        const { service } = await start();
        const [job] = await service.interruptedJobs();
        expect(job).toMatchObject({
          doneCount: 0,
          planned: { files: 39 },
          remaining: { files: 19 },
          canReverse: true,
        });
        await service.acknowledgeJob({ job: job.id });

        if (choice === 'finished') {
          await service.remove(await service.review(job.remainder));
          expect([namesIn(root), contentsOf(drive)]).toEqual([[], before]);
          expect((await service.pastJobs({ count: 9, itemCount: 9 })).jobs).toMatchObject([
            { total: { files: 39 } },
          ]);
        }
        expect(
          (await (choice === 'finished' ? service.undoLast() : service.putBack({ job: job.id })))
            .failures,
        ).toEqual([]);
        expect([contentsOf(root), namesIn(drive)]).toEqual([before, []]);
      },
    );
  },
);
