import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseMountInfo } from '../../../native/engine/mounts';
import { joinLocations } from '../../../shared/several';
import { canMount, mount, newVolume, tmpfs } from '../../../test/mounts';
import { openSession, RULES, VIEW } from '../../../test/session';
import { fill, makeTree } from '../../../test/trees';
import { df, du } from '../../../test/truth';
import { unseenIn } from './unseen';
import { wholeVolumeAt } from './whole-volume';

const MIB = 2 ** 20;
const ON_DISK = { measure: 'allocated' } as const;
const POLL = { timeout: 10_000 };

async function openMeasured(location: string, rules = {}) {
  const session = await openSession(location, {}, { rules: { ...RULES, ...rules } });
  await expect.poll(() => session.status().phase, POLL).toBe('done');

  const index = session.index();
  const unseen = async (shown = '') =>
    (await unseenIn(index, index.source.scan, shown)).unaccounted;
  return { ...session, unseen };
}

test.runIf(canMount)('what a scan has not seen is what df has more than du', async () => {
  const volume = fill(newVolume('ext4'), {
    seen: { file: 4 * MIB },
    part: { file: 2 * MIB },
    deleted: 12 * MIB,
  });
  const clean = await openMeasured(volume);
  expect(await clean.unseen(), 'nothing is hidden').toBeUndefined();
  clean.close();

  const held = fs.openSync(join(volume, 'deleted'), 'r');
  try {
    fs.unlinkSync(join(volume, 'deleted'));
    fill(tmpfs(join(volume, 'other')), { file: 5 * MIB, cache: { file: 2 * MIB } });
    const bound = mount(join(makeTree(), 'bound'), ['--bind', join(volume, 'part')]);
    const { used } = df(volume);
    const bytes = used - du(volume);

    const { rows, service, tree } = await openMeasured(volume);
    const figure = async (view = {}) => (await rows({ ...ON_DISK, ...view }))[0].unaccounted;
    await expect.poll(figure, POLL).toMatchObject({ bytes, volumes: [volume], isOld: undefined });
    expect((await rows(ON_DISK)).find(({ name }) => name === 'seen').share).toBeCloseTo(
      du(join(volume, 'seen')) / used,
    );
    const map = await service.treemap({ scope: { root: '', ...ON_DISK }, area: 100_000 });
    expect([map.bytes, map.children[0].unaccounted.bytes]).toEqual([used, bytes]);

    // Apparent sizes are no parts of the used space, so their shares and areas stay as they are.
    expect((await rows(VIEW))[0]).toMatchObject({ share: 1, unaccounted: { bytes } });
    const apparent = await service.treemap({ scope: { root: '', measure: 'size' }, area: 100_000 });
    expect(apparent.bytes).toBe(6 * MIB);
    expect(await figure({ root: 'seen' })).toBeUndefined();
    expect(await figure({ search: 'e' })).toBeUndefined();

    const refreshed = service.refresh({ path: '' });
    service.stop();
    await refreshed;
    expect(tree().needsReadCount).toBeGreaterThan(0);
    expect(await figure(), 'while it is stopped').toMatchObject({ bytes, isOld: true });

    const crossing = await openMeasured(volume, { crossMounts: true, exclude: ['cache'] });
    expect((await crossing.unseen()).bytes, 'with another volume counted').toBe(bytes);
    expect(await crossing.unseen('other')).toMatchObject({ bytes: 2 * MIB, excluded: 1 });

    const together = async (...folders: string[]) =>
      (await openMeasured(joinLocations(folders), { exclude: ['cache'] })).unseen();
    const other = join(volume, 'other');
    expect(await together(volume, other), 'two volumes').toMatchObject({
      bytes: bytes + 2 * MIB,
      volumes: [volume, other],
    });
    expect((await together(bound, volume)).bytes, 'a part that counts elsewhere').toBe(bytes);
    expect(await together(join(volume, 'seen'), join(volume, 'part'))).toBeUndefined();

    expect(await (await openMeasured(bound)).unseen(), 'a part of a volume').toBeUndefined();
    expect(await (await openMeasured(join(volume, 'seen'))).unseen()).toBeUndefined();
  } finally {
    fs.closeSync(held);
  }
});

test('of the subvolumes of a system, only the one at the top stands for the volume', async () => {
  const mounts = parseMountInfo(
    '30 1 0:33 /root / rw - btrfs /dev/sda3 rw\n31 30 0:33 /home /home rw - btrfs /dev/sda3 rw',
  );
  const placeOf = async (path: string) => ({ path, mounts, space: { capacity: 9, used: 5 } });
  const root = { link: { server: 'ssh://box', placeOf } } as never;

  expect(await wholeVolumeAt(root, 'ssh://box/')).toMatchObject({ used: 5, mount: mounts[0] });
  expect(await wholeVolumeAt(root, 'ssh://box/home')).toBeUndefined();
});
