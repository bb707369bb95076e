/** Removing as an ordinary user: what permissions stop, and what they need not stop. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { causeOfThrown } from '../../../shared/errors';
import { PROJECT } from '../../../test/command';
import { makeTree, manyFiles, shell } from '../../../test/trees';
import { du, isLinux, isRoot } from '../../../test/truth';

function removeAsNobody(home: string, steps: string[][], backend = 'native') {
  const program = join(PROJECT, 'test/remove-as-nobody.ts');
  const env = { ...process.env, HOME: home, XDG_DATA_HOME: '', DIRSCOPE_BACKEND: backend };
  const args = ['--import', 'tsx', program, home, JSON.stringify(steps)];
  return JSON.parse(execFileSync(process.execPath, args, { cwd: PROJECT, env, encoding: 'utf8' }));
}

describe.runIf(isLinux && isRoot)('an ordinary user', () => {
  test.each(['native', 'node'])('removes their own read-only folders, with %s', (backend) => {
    const module = () => ({ 'go.mod': 9, sub: { 'a.go': 9 } });
    const home = makeTree({ deleted: module(), trashed: module(), undone: module() });
    shell(home, 'sleep 0.02; chown -R 65534 .; chmod -R a-w *');

    const steps = [
      ['delete', 'deleted'],
      ['trash', 'trashed'],
      ['emptyTrash'],
      ['trash', 'undone'],
    ];
    const results = removeAsNobody(home, [...steps, ['undo']], backend);
    for (const { review, outcome } of results.slice(0, -1)) {
      expect(review.items[0].denied).toBeUndefined();
      expect(outcome).toMatchObject({ removedCount: 1, failures: [], removed: { files: 2 } });
    }
    expect(shell(home, 'stat -c "%n %a" * .local/share/Trash/files/* 2>/dev/null || true')).toBe(
      'undone 555\n',
    );
  });

  test('is told beforehand what will stay, and afterwards what went', () => {
    const home = makeTree({
      work: { own: manyFiles(400, 'own', 10), deep: { roots: manyFiles(100, 'root', 10) } },
      tmp: { theirs: 1, mine: 1 },
    });
    shell(home, 'chown -R 65534 .; chown -R 0 work/deep/roots tmp; chown 65534 tmp/mine');
    shell(home, 'chmod 1777 tmp; chmod a-w work/deep');
    const freed = du(join(home, 'work/own'));

    const [work, tmp] = removeAsNobody(home, [
      ['delete', 'work'],
      ['delete', 'tmp/theirs', 'tmp/mine'],
    ]);
    expect(work.review).toMatchObject({
      items: [{ denied: { count: 100 } }],
      frees: { atMost: freed },
    });
    expect(work.outcome).toMatchObject({
      removedCount: 0,
      removed: { files: 400, size: 4000 },
      remaining: { files: 100, size: 1000 },
    });
    expect(tmp.review.items[0].obstacle.message).toContain('belongs to another user');
    expect(shell(home, 'ls tmp; stat -c %a work/deep')).toBe('theirs\n555\n');
  });
});

test.each([
  [
    'EXDEV',
    'cross-device link not permitted',
    'its file system cannot move it there without copying it',
  ],
  ['EMLINK', 'too many links', 'too many links'],
])('%s reaches the user without the path of a descriptor', (code, text, message) => {
  const thrown = new Error(`${code}: ${text}, rename '/proc/self/fd/19/a' -> '/b'`);
  expect(causeOfThrown(Object.assign(thrown, { code, syscall: 'rename' }))).toEqual({
    code,
    message,
  });
});
