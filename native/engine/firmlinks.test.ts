import { expect, test } from 'vitest';
import { Flag, Type } from '../../shared/batch';
import { buildBatch } from '../../shared/batch-builder';
import { parseFirmlinks } from './firmlinks';
import { MountMap } from './mounts';
import { EntryClassifier, mayEnter } from './rules';

const TABLE =
  '/Users\tUsers\n/usr/local\tusr/local\n/System/Library/Caches\tSystem/Library/Caches\n';

/** Whether a scan of a root enters a folder, which a bulk read may have flagged as a mount. */
function enters(root: string, path: string, flags = 0): boolean {
  const mounts = Object.assign(new MountMap(`/${root}`, []), {
    firmlinks: parseFirmlinks(TABLE, root),
  });
  const names = path.split('/');
  const batch = buildBatch([{ name: Buffer.from(names.pop()), type: Type.Directory, flags }]);

  const folder = { flags: 0, path: () => names.join('/'), ancestry: () => [] };
  new EntryClassifier({ crossMounts: false, isMeasuring: true }, mounts).classify(
    { batch, start: 0, end: 1 },
    folder,
  );
  return mayEnter(batch, 0);
}

test('a scan of / counts each folder of the data volume once', () => {
  for (const flags of [0, Flag.Mount]) expect(enters('', 'System/Volumes/Data', flags)).toBe(true);
  for (const path of [
    'Users',
    'usr/local',
    'System/Volumes/Data/usr',
    'System/Volumes/Data/.Spotlight-V100',
  ]) {
    expect(enters('', path), path).toBe(true);
  }
  for (const target of ['Users', 'usr/local'])
    expect(enters('', `System/Volumes/Data/${target}`)).toBe(false);
  expect(enters('', 'System/Volumes/VM', Flag.Mount)).toBe(false);
});

test('a firmlink outside the root hides nothing', () => {
  expect(enters('System', 'Volumes/Data/Users')).toBe(true);
  expect(enters('System', 'Volumes/Data/System/Library/Caches')).toBe(false);
  expect(enters('System/Volumes/Data', 'Users')).toBe(true);
});
