/** `dirscope space`, with each cause on a volume of the test's own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { asPlainUser, dirscope, dirscopeJson, end } from '../test/command';
import { canMount, mount, newVolume, tmpfs } from '../test/mounts';
import { fill, makeTree, manyFiles, shell } from '../test/trees';
import { df, du } from '../test/truth';

const MIB = 2 ** 20;

function accountOf(folder: string, flags = [], options = {}) {
  const account = dirscopeJson(['space', folder, ...flags], options);
  expect(account.parts.reduce((sum, { bytes }) => sum + bytes, 0)).toBe(account.volume.used);
  return { ...account, ...Object.fromEntries(account.parts.map((part) => [part.kind, part])) };
}

async function holdOpen(path: string) {
  const descriptor = fs.openSync(path, 'r');
  const holder = spawn('sleep', ['60'], { stdio: [descriptor, 'ignore', 'ignore', descriptor] });
  fs.closeSync(descriptor);
  onTestFinished(() => end(holder));
  await once(holder, 'spawn');
  return holder;
}

describe.runIf(canMount)('an account', () => {
  test.each(['ext4', 'btrfs', 'xfs'])(
    'of %s finds each cause, and leaves under 1 MiB',
    async (type) => {
      const drive = fill(newVolume(type), {
        project: { data: 3 * MIB, ...manyFiles(3000) },
        other: { data: 4 * MIB, log: 5 * MIB },
        '.Trash-0': { files: { old: 2 * MIB } },
        covered: { forgotten: 6 * MIB },
      });
      const [project, hidden] = [join(drive, 'project'), du(join(drive, 'covered'))];
      const holder = await holdOpen(join(drive, 'other/log'));
      shell(drive, 'rm other/log; ln project/data other/link');
      fill(tmpfs(join(drive, 'covered')), { elsewhere: MIB });
      const truth = df(drive);

      const account = accountOf(project);
      expect(account.status).toBe(0);
      expect(account.volume).toEqual({
        path: drive,
        ...truth,
        reserved: truth.capacity - truth.used - truth.free,
      });
      expect(account.scanned.bytes).toBe(du(project));
      expect(account.trash.bytes).toBe(du(join(drive, '.Trash-0')));
      expect(account.outside.bytes).toBe(du(drive) - account.scanned.bytes - account.trash.bytes);
      expect(account['under-mount'].details).toEqual([
        { path: join(drive, 'covered'), bytes: hidden },
      ]);
      expect(account['deleted-open'].details).toEqual([
        { path: join(drive, 'other/log'), bytes: 5 * MIB, program: 'sleep', pid: holder.pid },
      ]);
      expect(Math.abs(account.unexplained.bytes)).toBeLessThan(MIB);

      const whole = accountOf(drive);
      expect(whole.scanned.bytes).toBe(du(drive) - whole.trash.bytes);
      expect([whole.outside.bytes, whole.unexplained.bytes]).toEqual([
        0,
        account.unexplained.bytes,
      ]);
      expect(dirscope(['space', drive]).stdout).toMatch(
        /5\.2 MB {2}Deleted, but still open\n.*held by sleep/,
      );
    },
  );

  test('has a negative remainder where files share blocks', () => {
    const drive = fill(newVolume('xfs'), { original: 8 * MIB });
    shell(drive, 'cp --reflink original copy');
    df(drive);

    const { bytes, causes } = accountOf(drive).unexplained;
    expect(Math.round(bytes / MIB)).toBe(-8);
    expect(causes.join()).toContain('share blocks');
  });

  test('says what it could not measure, and leaves that in the remainder', () => {
    const drive = fill(newVolume('ext4'), {
      locked: { a: 4 * MIB },
      skipped: 2 * MIB,
      covered: { b: MIB },
    });
    fs.chmodSync(join(drive, 'locked'), 0);
    tmpfs(join(drive, 'covered'));
    df(drive);

    const through = [asPlainUser[0], `${asPlainUser[1]},-sys_admin`];
    const account = accountOf(drive, ['--exclude', 'skipped'], { through });
    expect(account).toMatchObject({
      status: 1,
      errors: [{ path: join(drive, 'locked'), code: 'EACCES' }],
      unreadable: { count: 1, incomplete: true },
      'under-mount': { bytes: 0, incomplete: true },
    });
    expect(Math.round(account.unexplained.bytes / MIB)).toBe(7);
    expect(account.volume.reserved).toBeGreaterThan(MIB);
  });

  test('counts each file once when the folder is a bind mount', () => {
    const drive = fill(newVolume('ext4'), { shared: { a: 4 * MIB }, rest: 2 * MIB });
    const view = mount(join(makeTree(), 'view'), ['--bind', join(drive, 'shared')]);
    df(drive);

    const { scanned, outside } = accountOf(view);
    expect([scanned.bytes, outside.bytes]).toEqual([du(view), du(drive) - du(view)]);
  });

  test.each([
    { shown: 'shared', at: '../view', scanned: '.' },
    { shown: 'shared', at: '../view', scanned: 'shared' },
    { shown: 'shared', at: '../view', scanned: '../view' },
    { shown: 'shared', at: '../view', scanned: 'shared/.Trash-0/files' },
    { shown: 'shared', at: 'shared', scanned: '.' },
    { shown: 'shared', at: 'shared', scanned: 'shared' },
    { shown: '.', at: '../view', scanned: '../view' },
  ])('counts the trash of a bind mount once: %j', ({ shown, at, scanned }) => {
    const drive = fill(newVolume('ext4'), { shared: { a: 2 * MIB }, rest: 2 * MIB });
    fill(join(drive, shown), { '.Trash-0': { files: { old: 6 * MIB } } });
    mount(join(drive, at), ['--bind', join(drive, shown)]);
    df(drive);

    const account = accountOf(join(drive, scanned));
    expect(account.trash.bytes).toBe(du(join(drive, shown, '.Trash-0')));
    expect(Math.abs(account.unexplained.bytes)).toBeLessThan(MIB);
  });
});

test('a stored scan or a missing folder has no account', () => {
  const snapshot = join(__dirname, '../test/fixtures/version-1.dirscope');
  expect(dirscope(['space', snapshot])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('stored scan'),
  });
  expect(dirscope(['space', join(makeTree(), 'missing')]).status).toBe(2);
});
