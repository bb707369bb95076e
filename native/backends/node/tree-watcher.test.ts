import { EventEmitter } from 'node:events';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { encodeName } from '../../../shared/names';
import { fs } from '../../engine/fs';
import { watchTree } from '../tree-watcher';
import { MAX_CHANGED_FOLDERS } from './tree-watcher';

// The addon for Windows would bring a watcher of its own.
vi.mock('../chosen', () => ({ engine: () => ({ backend: {} }) }));

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** Watches a root with an `fs.watch` that reports only the events which the test makes up. */
function watchMadeUp(root: string) {
  vi.stubEnv('SystemDrive', 'C:');
  const handle = Object.assign(new EventEmitter(), { close: vi.fn() });
  const watch = vi
    .spyOn(fs, 'watch')
    .mockImplementation((_, __, listener) => handle.on('change', listener));
  const wake = vi.fn();
  const watcher = watchTree(root, wake);

  const emit = (path: string | null, event = 'change') =>
    handle.emit('change', event, path === null ? null : encodeName(path));
  function take() {
    const { folders, hasOverflowed } = watcher.take();
    return { folders: [...folders], hasOverflowed };
  }
  function foldersFor(path: string, event?: string) {
    emit(path, event);
    return take().folders;
  }
  return { watcher, watched: watch.mock.calls[0]?.[0], handle, wake, emit, take, foldersFor };
}

describe('on macOS', () => {
  test('the root is watched, and an event names the folder of its entry', () => {
    const { watched, watcher, foldersFor } = watchMadeUp('/Users/anna');
    expect([watched, watcher.isReliable]).toEqual(['/Users/anna', false]);
    expect(foldersFor('a/b/file')).toEqual(['a/b']);
    expect(foldersFor('file')).toEqual(['']);
    expect(foldersFor('back\\slash/caf\udce9/file')).toEqual(['back\\slash/caf\udce9']);
  });

  test('an event for the root itself has no name, or the name of the root', () => {
    const { foldersFor } = watchMadeUp('/Users/anna');
    expect(foldersFor('', 'rename')).toEqual(['']);
    expect(foldersFor('anna', 'rename')).toEqual(['']);
  });

  test('below the top of the disk, a path may start with a slash', () => {
    expect(watchMadeUp('/').foldersFor('/usr/lib/file')).toEqual(['usr/lib']);
  });
});

describe('on Windows', () => {
  test('the top of the drive is watched, and only what is in the root counts', () => {
    const { watched, foldersFor } = watchMadeUp('c:\\Users\\Anna');
    expect(watched).toBe('C:\\');
    expect(foldersFor('Users\\Anna\\a\\B\\file')).toEqual(['a/B']);
    expect(foldersFor('USERS\\anna\\file')).toEqual(['']);
    expect(foldersFor('Users\\Anna2\\file')).toEqual([]);
    expect(foldersFor('Windows', 'rename')).toEqual([]);
  });

  test('the root changes when it, or a folder above it, is renamed', () => {
    const { foldersFor } = watchMadeUp('C:\\Users\\Anna');
    expect(foldersFor('Users\\Anna', 'rename')).toEqual(['']);
    expect(foldersFor('Users', 'rename')).toEqual(['']);
    expect(foldersFor('Users', 'change')).toEqual([]);
  });

  test('the root may be the whole drive', () => {
    expect(watchMadeUp('C:\\').foldersFor('a\\b\\file')).toEqual(['a/b']);
  });

  test.each(['E:\\photos', '\\\\server\\share\\a', '\\\\wsl$\\Debian'])(
    '%s is not watched',
    (root) => {
      expect(watchMadeUp(root)).toMatchObject({ watcher: undefined, watched: undefined });
    },
  );
});

test('many events in a folder are one change, which is taken once', () => {
  const { emit, take, wake } = watchMadeUp('/root');
  for (const name of ['one', 'two', 'three']) emit(`a/${name}`);
  expect(wake).toHaveBeenCalledOnce();
  expect(take()).toEqual({ folders: ['a'], hasOverflowed: false });
  expect(take()).toEqual({ folders: [], hasOverflowed: false });
});

test('an event without a path is an overflow', () => {
  const { emit, take, wake } = watchMadeUp('C:\\Users');
  emit(null);
  expect(wake).toHaveBeenCalled();
  expect(take()).toEqual({ folders: [''], hasOverflowed: true });
  expect(take().hasOverflowed).toBe(false);
});

test('so are too many folders', () => {
  const { emit, take } = watchMadeUp('/root');
  for (let number = 0; number <= MAX_CHANGED_FOLDERS; number++) emit(`${number}/file`);
  const { folders, hasOverflowed } = take();
  expect([folders.length, hasOverflowed]).toEqual([MAX_CHANGED_FOLDERS, true]);
});

test('an error closes the watch, and is reported as an overflow', () => {
  const { handle, take, wake } = watchMadeUp('/root');
  handle.emit('error', new Error('EPERM'));
  expect(handle.close).toHaveBeenCalled();
  expect(wake).toHaveBeenCalled();
  expect(take()).toEqual({ folders: [''], hasOverflowed: true });
});

test('a watch that the system refuses gives no watcher', () => {
  vi.spyOn(fs, 'watch').mockImplementation(() => {
    throw new Error('EMFILE');
  });
  expect(watchTree('/root', () => {})).toBeUndefined();
});
