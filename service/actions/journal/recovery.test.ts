/** A job is killed at each of its steps. The next start must tell the truth, and finish or reverse it. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { killJob } from '../../../test/kill-job';
import { canMount, makeImage, mount } from '../../../test/mounts';
import { namesIn, openForRemoval, requestFor } from '../../../test/removal';
import { fill, makeTree, manyFiles, shell } from '../../../test/trees';
import { isLinux, testsAll } from '../../../test/truth';
import { Journal } from './journal';

const listing = (root: string) => shell(root, 'find . -type f -printf "%p %s %i\\n" | sort');

function scene(tree) {
  const [root, home, journal] = [makeTree(tree), makeTree(), makeTree()];
  return {
    root,
    kill: (step: number, request?) => killJob(home, { location: root, journal, request, step }),
    start: () => openForRemoval(root, { home, host: { journal: new Journal(journal) } }),
  };
}

/** Each step starts a process, so the usual run takes one from the middle. */
const stepsUpTo = (last: number, usual: number) =>
  testsAll ? Array.from({ length: last + 1 }, (_, step) => step) : [usual];

describe.runIf(isLinux)('after a kill', () => {
  const trashBoth = { kind: 'trash', root: '', paths: ['a', 'b'] };

  test.each(stepsUpTo(4, 2))('at step %i, a trashing is reversed or finished', async (step) => {
    for (const choice of ['reverse', 'finish']) {
      const { root, kill, start } = scene({ a: 1, b: { inner: 2 } });
      const before = listing(root);
      expect(kill(step, trashBoth)).toBe(true);

      const { service, trash, inTrash } = await start();
      const [job] = await service.interruptedJobs();
      expect(job).toMatchObject({ kind: 'trash', count: 2, doneCount: inTrash().length });
      expect(job.remaining.files).toBe(namesIn(root).length);
      expect(namesIn(join(trash, 'info'))).toEqual(inTrash().map((name) => `${name}.trashinfo`));

      await service.acknowledgeJob({ job: job.id });
      expect(await service.interruptedJobs()).toEqual([]);
      if (choice === 'reverse') await service.putBack({ job: job.id });
      else if (job.remainder) await service.remove(await service.review(job.remainder));
      expect(listing(root)).toBe(choice === 'reverse' ? before : '');
    }
  });

  test.each(stepsUpTo(8, 2))('at step %i, a Put Back is finished', async (step) => {
    const { root, kill, start } = scene({ a: 1, b: { inner: 2 } });
    const before = listing(root);
    const { service, remove, trash } = await start();
    await remove('trash', 'a', 'b');
    expect(kill(step)).toBe(true);

    const [{ id, kind, putBackRemainder }] = await service.interruptedJobs();
    await service.acknowledgeJob({ job: id });
    const { failures = [] } = putBackRemainder ? await service.putBack(putBackRemainder) : {};
    expect([kind, failures, listing(root)]).toEqual(['putBack', [], before]);
    expect(shell(trash, 'find . -type f')).toBe('');
  });

  test('a half-deleted folder is counted, and what has replaced an item is spared', async () => {
    const { root, kill, start } = scene({ many: manyFiles(700, 'file', 1), later: 'old' });
    kill(6, { kind: 'delete', root: '', paths: ['many', 'later'] });
    const left = Number(shell(root, 'find . -type f | wc -l'));
    expect(left).toBeGreaterThan(1);
    expect(left).toBeLessThan(701);

    const { service } = await start();
    const [job] = await service.interruptedJobs();
    expect(job).toMatchObject({ planned: { files: 701 }, remaining: { files: left } });
    expect(job.canReverse).toBe(false);

    shell(root, 'rm -f later; echo new > later');
    await service.remove(await service.review(job.remainder));
    expect(namesIn(root)).toEqual(['later']);
  });

  test.runIf(canMount)('how far a job got on an unplugged drive stays open', async () => {
    const [top, home, journal, image] = [makeTree(), makeTree(), makeTree(), makeImage('ext4')];
    const plugIn = () => mount(join(top, 'drive'), ['-o', 'loop', image]);
    const location = fill(plugIn(), { a: 1, b: 1 });
    killJob(home, { location, journal, request: { ...trashBoth, kind: 'delete' }, step: 0 });
    shell(top, 'umount drive');

    const { service } = await openForRemoval(home, { host: { journal: new Journal(journal) } });
    expect(await service.interruptedJobs()).toMatchObject([{ unplugged: location }]);
    plugIn();
    expect(await service.interruptedJobs()).toMatchObject([
      { unplugged: undefined, remaining: { files: 2 } },
    ]);
  });

  test('a copy gets its name back, and still goes only if its keeper is there', async () => {
    const { root, kill, start } = scene({ keep: 'same', copy: 'same' });
    kill(0, requestFor('delete', { copy: 'keep' }));
    shell(root, 'mv copy copy.dirscope-aside; rm keep');

    const { service } = await start();
    const [job] = await service.interruptedJobs();
    expect((await service.review(job.remainder)).removableCount).toBe(0);
    expect(namesIn(root)).toEqual(['copy']);
  });
});
