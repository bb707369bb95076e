/** What `-o` refuses, writes through to, and keeps. */
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isWindowsDevicePath } from '../service/formats/output/refusals';
import { CLI } from '../test/command';
import { bindfs, canMount, makeImage, mount, tmpfs } from '../test/mounts';
import { fill, makeTree, manyFiles } from '../test/trees';
import { isLinux, isRoot } from '../test/truth';

/** A folder with `data` in it, and a snapshot of that named `scan`. */
function workplace() {
  const cwd = makeTree({ data: { one: 100 } });
  const run = (script: string) => {
    const define = `dirscope() { $THROUGH "${process.execPath}" "${CLI}" "$@"; }`;
    return spawnSync('bash', ['-c', `${define}; ${script}`], { cwd, encoding: 'utf8' });
  };
  const read = (name: string) => fs.readFileSync(join(cwd, name), 'latin1');
  run('dirscope save data -o scan');
  return { cwd, run, read };
}

function expectRefusal({ run, read }: ReturnType<typeof workplace>, script: string) {
  const before = read('scan');
  expect(run(script)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would be lost'),
  });
  expect(read('scan')).toBe(before);
}

describe.runIf(isLinux)('-o', () => {
  test.each([
    'dirscope export scan -o scan',
    'ln -s scan link; dirscope save link -o ./data/../scan',
    'ln scan twin; dirscope export scan --format ncdu -o twin',
    'dirscope export - -o scan <scan',
    'dirscope export scan -o /dev/stdout >>scan',
    'dirscope save /dev/stdin -o /proc/self/fd/7 <scan 7<>scan',
    'dirscope save scan -o - >>scan',
    'dirscope diff data scan >>scan',
  ])('refuses the source: %s', (script) => expectRefusal(workplace(), script));

  test.each([
    'dirscope export data -o /dev/stdout >>log',
    'dirscope export data -o /dev/stderr 2>>log',
    'dirscope export data -o /dev/fd/3 3>>log',
    'ln -s /dev/stdout link; dirscope export data -o link >>log',
    'exec 8>>log; dirscope export data -o /proc/$$/fd/8',
    '{ echo first; dirscope export data -o /dev/stdout; } >log',
    'dirscope export data -o /dev/stdout | cat >>log',
    'mkfifo pipe; cat pipe >>log & dirscope export data -o pipe; wait',
  ])('writes through to a stream: %s', (script) => {
    const { run, read } = workplace();
    expect(run(`set -e; echo first >log; ${script}; echo last >>log`).status).toBe(0);
    expect(read('log')).toMatch(/^first\n.*data\/one.*\nlast\n$/s);
  });

  test('takes /dev/null, and a copy of the source', () => {
    const script =
      'dirscope save scan -o /dev/null && cp -p scan copy && dirscope save scan -o copy';
    expect(workplace().run(script).status).toBe(0);
  });

  test.runIf(isRoot).each(['', 'setpriv --bounding-set=-chown'])(
    "keeps a file's owner, group and mode (%s)",
    (through) => {
      const { cwd, run, read } = workplace();
      run('seq 9999 >out; chown 1234:5678 out; chmod 662 out');
      expect(run(`THROUGH='${through}' dirscope export data -o out`).status).toBe(0);

      expect(fs.statSync(join(cwd, 'out'))).toMatchObject({ uid: 1234, gid: 5678, mode: 0o100662 });
      expect(read('out')).toMatch(/data\/one[^\n]*\n$/);
      expect(fs.readdirSync(cwd).sort()).toEqual(['data', 'out', 'scan']);
    },
  );
});

describe.runIf(canMount)('-o, with mounts and disks,', () => {
  test('refuses the source behind a bind mount or FUSE', () => {
    const place = workplace();
    const bound = mount(join(makeTree(), 'bound'), ['--bind', place.cwd]);
    const fuse = bindfs(place.cwd, join(makeTree(), 'fuse'));
    for (const view of [bound, fuse]) expectRefusal(place, `dirscope export scan -o ${view}/scan`);
  });

  test("leaves another user's file whole when the disk is too full to fill it anew", () => {
    const { cwd, run, read } = workplace();
    tmpfs(join(cwd, 'small'), '256k');
    fill(join(cwd, 'data'), manyFiles(2200));
    run('echo old >small/out; chown 1234 small/out; chmod 666 small/out');

    const { stderr } = run(
      `THROUGH='setpriv --bounding-set=-chown' dirscope export data -o small/out`,
    );
    expect([stderr, read('small/out')]).toEqual([expect.stringContaining('disk is full'), 'old\n']);
  });

  test('refuses a disk by any path', () => {
    const image = makeImage('ext4');
    const device = String(execFileSync('losetup', ['--find', '--show', image])).trim();
    onTestFinished(() => void execFileSync('losetup', ['--detach', device]));

    const place = workplace();
    expectRefusal(place, `dirscope save data -o ${device}`);
    expectRefusal(place, `ln -s ${device} link; dirscope export data -o link`);
    expectRefusal(place, `dirscope save data -o /dev/fd/3 3<>${device}`);
    expect(place.run(`cmp -n 1024 ${device} /dev/zero`).status).toBe(0);
  });
});

test("Windows' volumes are told from its files and pipes", () => {
  const devices = ['//./C:', '//./C:/', '//?/D:', '//./PhysicalDrive0', '//?/Volume{1}'];
  const others = [
    'C:/out.csv',
    '//?/C:/out.csv',
    '//./pipe/out',
    '//?/UNC/host/share/a',
    '//host/a',
  ];
  const isDevice = (path: string) => isWindowsDevicePath(path.replaceAll('/', '\\'));
  expect([...devices, ...others].filter(isDevice)).toEqual(devices);
  expect(isDevice('//?/GLOBALROOT/Device/HarddiskVolume1')).toBe(true);
});
