/** Mounts that statx does not call mounts: on old kernels, and before an automount is opened. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dirscopeJson } from '../../test/command';
import { eventually, openLive } from '../../test/live';
import { btrfs, canMount, mount, tmpfs } from '../../test/mounts';
import { entriesOf, scanned } from '../../test/scanning';
import { fill, makeTree } from '../../test/trees';
import { run } from './toolchains';

async function withOldStatx(kind: string) {
  const library = join(makeTree(), 'old_statx.so');
  await run('gcc', ['-shared', '-fPIC', 'test/old_statx.c', '-ldl', '-o', library]);
  return { env: { LD_PRELOAD: library, OLD_STATX: kind } };
}

describe.runIf(canMount).each(['refused', 'without the mount attribute'])('statx %s', (kind) => {
  test('btrfs and bind mounts are not entered, and subvolumes are', async () => {
    const options = await withOldStatx(kind);
    const elsewhere = makeTree({ file: 1000 });
    const root = makeTree({ plain: { file: 5 } });
    mount(join(root, 'bound'), ['--bind', elsewhere]);

    const volume = btrfs(join(root, 'volume'));
    execFileSync('btrfs', ['subvolume', 'create', join(volume, 'subvolume')]);
    fs.writeFileSync(join(volume, 'subvolume/file'), Buffer.alloc(70));

    expect(dirscopeJson(['top', root], options).root.size).toBe(5);
    expect(dirscopeJson(['top', volume], options).root.size).toBe(70);
  });

  test('a file that is mounted over another is seen as on a new kernel', async () => {
    const root = makeTree({ covered: 1, plain: 5 });
    const source = join(makeTree({ file: 1000 }), 'file');
    execFileSync('mount', ['--bind', source, join(root, 'covered')]);
    try {
      const expected = dirscopeJson(['top', root]).root.size;
      expect(dirscopeJson(['top', root], await withOldStatx(kind)).root.size).toBe(expected);
    } finally {
      execFileSync('umount', [join(root, 'covered')]);
    }
  });
});

// The kernel mounts tracefs on this folder of debugfs when it is first opened.
test.runIf(canMount)(
  'an automount point is a mount, and a listing does not set it off',
  async (context) => {
    const debugfs = mount(join(makeTree(), 'debugfs'), ['-t', 'debugfs', 'debugfs']);
    if (!fs.readdirSync(debugfs).includes('tracing')) context.skip();

    const { tree } = await scanned(debugfs);
    expect(entriesOf(tree).find(({ name }) => name === 'tracing')).toMatchObject({ isMount: true });
    expect(fs.readFileSync('/proc/self/mounts', 'utf8')).not.toContain(`${debugfs}/tracing`);
  },
);

// sysfs stands in for autofs, which needs a daemon: on both, nothing is measured.
test.runIf(canMount)('an opened folder is measured once a drive is mounted on it', async () => {
  const root = makeTree({ file: 5 });
  const trigger = join(mount(join(root, 'net'), ['-t', 'sysfs', '-o', 'ro', 'sysfs']), 'fs');
  const { expand, sizes } = await openLive(root);
  await expand('net', 'net/fs');
  await sizes();

  fill(tmpfs(trigger), { inner: { file: 700 } });
  await eventually(sizes).toMatchObject({ '': 5, 'net/fs': 700, 'net/fs/inner': 700 });
});
