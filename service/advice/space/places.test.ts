import { expect, test } from 'vitest';
import { findPlaces, VolumeProbes } from './places';

/** Drives whose calls share four threads, as libuv's do. A dead one keeps its thread. */
function drives(dead: string) {
  let stuck = 0;
  const probes = new VolumeProbes(async (path) => {
    // A stat, and then a statfs.
    for (let call = 0; call < 2; call++) {
      await new Promise(setImmediate);
      if (stuck >= 4) await new Promise(() => {});
      if (dead.includes(path)) await new Promise(() => stuck++);
    }
    return { name: path, path, capacity: 2, free: 1 };
  });

  const list = async (paths: string) =>
    (await probes.measureAll([...paths], 100)).map(({ path }) => path).join('');
  return { list, stuck: () => stuck };
}

test('dead drives leave the others listed, and one thread free', async () => {
  const { list, stuck } = drives('UVWXYZ');
  expect(await list('CDUVWXYZ')).toBe('CD');
  expect(await list('CDUVWXYZ')).toBe('CD');
  expect(stuck()).toBe(3);
});

test('a drive behind dead ones is listed, in its place', async () => {
  expect(await drives('DE').list('CDEFGH')).toBe('CFGH');
});

test('two windows that ask at once both get the list', async () => {
  const { list } = drives('');
  expect(await Promise.all([list('CDEFG'), list('CDEFG')])).toEqual(['CDEFG', 'CDEFG']);
});

test('this machine has a volume', async () => {
  const [{ capacity, free }] = (await findPlaces()).volumes;
  expect(capacity).toBeGreaterThanOrEqual(free);
});
