import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { asPlainUser, CLI, dirscope } from '../test/command';
import { canMount, deadMount, tmpfs } from '../test/mounts';
import { fill, makeTree, shell } from '../test/trees';
import { isLinux, testsAll } from '../test/truth';

const WRITERS = ['export', 'export --format ncdu', 'save'];

describe.runIf(isLinux).each(WRITERS)('%s leaves the old file whole', (writer) => {
  const command = writer.split(' ');
  const big = '/usr/share';

  function expectKept(folder: string, cause: string, options = {}) {
    const { status, stderr } = dirscope([...command, big, '-o', join(folder, 'out')], options);
    expect([status, stderr]).toEqual([2, `dirscope: Cannot write ${folder}/out: ${cause}.\n`]);
    expect(fs.readdirSync(folder)).toEqual(['out']);
    expect(fs.readFileSync(join(folder, 'out'), 'utf8')).toBe('old');
  }

  test.runIf(canMount)('when the disk fills, or is read-only', () => {
    const disk = fill(tmpfs(join(makeTree(), 'disk'), '16k'), { out: 'old' });
    expectKept(disk, 'the disk is full');
    shell('/', `mount -o remount,ro ${disk}`);
    expectKept(disk, 'the disk is read-only');
  });

  test('when the file is read-only', () => {
    const folder = makeTree({ out: 'old' });
    fs.chmodSync(join(folder, 'out'), 0o444);
    expectKept(folder, 'permission denied', { through: asPlainUser });
  });

  test.each(['SIGINT', 'SIGKILL'] as const)('on %s', async (signal) => {
    const folder = makeTree({ out: 'old' });
    const watcher = fs.watch(folder);
    const child = spawn(process.execPath, [CLI, ...command, big, '-o', join(folder, 'out')]);

    await once(watcher, 'change');
    child.kill(signal);
    watcher.close();
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect(fs.readFileSync(join(folder, 'out'), 'utf8')).toBe('old');
    if (signal === 'SIGINT') expect(fs.readdirSync(folder)).toEqual(['out']);
  });
});

test.runIf(canMount)(
  'Ctrl-C ends each command, even on a dead mount or a silent pipe',
  async () => {
    const dead = join(makeTree(), 'dead');
    deadMount(dead);
    const commands = [
      ['list', dead],
      ['top', '-'],
      ['export', dead],
      ['save', dead, '-o', '-'],
      ['diff', dead, dead],
      ['serve', makeTree(), '--no-open'],
    ];

    for (const args of commands) {
      const env = { ...process.env, DIRSCOPE_DATA: makeTree() };
      const child = spawn(process.execPath, [CLI, ...args], { env });
      await setTimeout(400);
      child.kill('SIGINT');
      expect(await once(child, 'exit'), args[0]).toEqual([null, 'SIGINT']);
    }
  },
);

test.runIf(testsAll)('LibreOffice takes hostile names as text', () => {
  const names = [
    '=1+1',
    "=cmd|' -C calc'!A0",
    '+2+3',
    '-rf',
    '@SUM(1,2)',
    '\t=4+4',
    'a;=5+5',
    '<img src=x onerror=alert(1)>',
  ];
  const work = makeTree({ 'control.csv': '=1+1\r\n' });
  dirscope([
    'export',
    makeTree(Object.fromEntries(names.map((name) => [name, 1]))),
    '-o',
    join(work, 'ours.csv'),
  ]);

  // These CSV import settings split on both separators, and evaluate formulas.
  const filter = 'CSV:44/59,34,76,1,,0,false,true,false,false,false,0,true';
  shell(
    work,
    `soffice -env:UserInstallation=file://${work}/profile --headless --infilter='${filter}' --convert-to fods *.csv`,
  );

  expect(fs.readFileSync(join(work, 'control.fods'), 'utf8')).toContain('table:formula');
  const sheet = fs.readFileSync(join(work, 'ours.fods'), 'utf8');
  expect(sheet).toContain('&apos;=1+1');
  expect(sheet).not.toContain('table:formula');
});
