import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { growTree, treePlan } from '../../../test/random-tree';
import { entriesOf, scanned } from '../../../test/scanning';
import { FORMAT_ERRORS, ncduWith, read } from '../../../test/stored';
import { isLinux } from '../../../test/truth';
import { ROOT } from '../../index/tree/ids';
import { readStored } from '../open-stored';
import { ncduChunks } from './writer';

const SAMPLE = ncduWith(`
  [{"name":"café 😀","dsize":4096,"asize":4096},
    {"name":"one","asize":10,"dsize":512,"ino":5,"hlnkc":true,"nlink":2,"mtime":1600000000},
    {"name":"two","asize":10,"dsize":512,"ino":5,"hlnkc":true,"nlink":2}],
  [{"name":"locked","read_error":true}],
  {"name":"proc","excluded":"kernfs"},
  {"name":"skipped","excluded":"pattern"},
  {"name":"q\\"\\n","asize":3,"notreg":true,"future":{"a":[1,{}]}}`);

const entriesIn = async (file, step?) => entriesOf((await read(file, step)).tree);

test('reads each kind of entry', async () => {
  expect(await entriesIn(SAMPLE)).toMatchObject([
    { name: 'top', size: 13, allocated: 4608, hasUnreadable: true },
    { name: 'café 😀', size: 10, allocated: 4608, files: 2 },
    { name: 'one', modified: 1_600_000_000_000, links: 2 },
    { name: 'two', modified: null },
    { name: 'locked', error: { code: 'EUNREADABLE' } },
    { name: 'proc', leftOut: 'pseudo' },
    { name: 'q"\n', type: 'other' },
  ]);
});

const escaped = SAMPLE.replace(
  /[^\n -~]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
);
const utf16 = Buffer.from(`\ufeff${SAMPLE}`, 'utf16le');

test.each(
  Object.entries({
    gzipped: gzipSync(SAMPLE),
    'with a byte-order mark and CRLF': `\ufeff${SAMPLE.replaceAll('\n', '\r\n')}\r\n`,
    'in UTF-16': utf16,
    'in UTF-16 without a mark': utf16.subarray(2),
    'in big-endian UTF-16, gzipped': gzipSync(Buffer.from(utf16).swap16()),
    'pretty-printed': JSON.stringify(JSON.parse(SAMPLE), null, 4),
    'with \\u escapes': escaped,
  }),
)('reads the same %s, also a byte at a time', async (_, file) => {
  for (const step of [1, 65_536])
    expect(await entriesIn(file, step)).toEqual(await entriesIn(SAMPLE));
});

test('keeps inodes of 64 bits, and devices, apart', async () => {
  const link = (name, ino) => `{"name":"${name}","asize":1,"hlnkc":true,"ino":${ino}}`;
  const [near, far] = ['18446744073709551614', '18446744073709551615'];
  const file = ncduWith(
    `${link('a', near)},${link('b', far)},${link('c', far)},[{"name":"d","dev":7},${link('e', far)}]`,
  );
  expect((await entriesIn(file))[0].size).toBe(3);
});

test("does not count twice where gdu gives a folder its subtree's size", async () => {
  const file = ncduWith(
    '[{"name":"a","asize":5000,"dsize":8192,"items":2},{"name":"b","asize":904,"dsize":4096}]',
  );
  expect((await entriesIn(file))[0]).toMatchObject({ size: 904, allocated: 8192 });
});

test.runIf(isLinux)('any tree comes back with its names and totals', () =>
  fc.assert(
    fc.asyncProperty(treePlan.map(growTree), async (root) => {
      const { tree } = await scanned(root, { exclude: ['B*'] });
      const inSeconds = entriesOf(tree).map(({ target: _, modified, lastChange, ...entry }) => ({
        ...entry,
        modified: Math.floor(modified / 1000) * 1000,
        ...(lastChange && { lastChange: Math.floor(lastChange / 1000) * 1000 }),
      }));
      expect(await entriesIn(Buffer.concat([...ncduChunks(tree, ROOT, 0)]), 97)).toMatchObject(
        inSeconds,
      );
    }),
  ),
);

test.each([
  ['', 'it is empty'],
  ['hello', 'neither a folder, a snapshot, an ncdu export nor an NTFS volume'],
  ['[1,2,3]', 'neither a folder'],
  ['[2,0,{},[]]', "version 2 of ncdu's format"],
  [Buffer.from('\xbfncduEX1', 'latin1'), "ncdu's binary format"],
  [SAMPLE.slice(0, -1), 'truncated'],
  [gzipSync(SAMPLE).subarray(0, -20), 'truncated'],
  [Buffer.concat([gzipSync(SAMPLE).subarray(0, -8), Buffer.alloc(8)]), 'gzip data is damaged'],
  [`${SAMPLE}x`, 'the end was expected at byte'],
  [ncduWith('{"asize":1}'), 'has no name'],
  [ncduWith('{"name":"../up"}'), 'has a slash'],
  [ncduWith('{"name":".."}'), 'empty, "." or ".."'],
  [ncduWith('{"name":"a","asize":-1}'), '"asize" is negative'],
  [ncduWith(`{"name":"${'a'.repeat(4097)}"}`), 'limit of 4,096 bytes in one name'],
  [ncduWith('[{"name":"a"},'.repeat(10_001)), 'limit of 10,000 levels'],
])('bad file %# names its cause', async (file, cause) => {
  await expect(read(file)).rejects.toThrow(cause);
});

test.each([' ', '{"name":"'])('endless input after %j is refused', async (start) => {
  function* endless() {
    yield Buffer.from(ncduWith(start).slice(0, -2));
    for (;;) yield Buffer.alloc(65_536, ' ');
  }
  await expect(readStored(Readable.from(endless()), 'it')).rejects.toMatchObject({
    code: 'ELIMIT',
  });
});

test('damage gives a sound tree or a clear error', () => {
  const piece = fc.constantFrom(...'[]{}",:\\-.e09 \0', '', 'null', '1e999', '\\ud800', '"name"');
  const edits = fc.array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(6), piece), {
    minLength: 1,
    maxLength: 3,
  });

  return fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const damaged = changes.reduce(
        (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
        SAMPLE,
      );
      await read(damaged, 50).then(
        ({ tree }) => expect(entriesOf(tree).every(({ size }) => size >= 0)).toBe(true),
        (error) => expect(FORMAT_ERRORS, error.stack).toContain(error.code),
      );
    }),
    { numRuns: fc.readConfigureGlobal().numRuns * 10 },
  );
});

test('folders larger than a batch come out in tree order, each with its own contents', async () => {
  const numbers = Array.from({ length: 5000 }, (_, at) => (at * 7919) % 5000);
  const file = (number) => `{"name":"f${number}","asize":${number ** 2}}`;
  const folder = (number) => `[{"name":"d${number}"},${file(number)}]`;
  const inner = `[{"name":"z"},${numbers.map(file)}]`;
  const children = numbers.map((number) => (number % 2 ? file : folder)(number));
  const entries = await entriesIn(ncduWith(children.toSpliced(2000, 0, inner).join()));

  const ascending = numbers.toSorted((left, right) => left - right);
  const row = (letter) => (number) => `${letter}${number} ${number ** 2}`;
  expect(entries.slice(1).map(({ name, size }) => `${name} ${size}`)).toEqual([
    ...ascending.filter((one) => one % 2 === 0).flatMap((one) => [row('d')(one), row('f')(one)]),
    `z ${numbers.reduce((sum, one) => sum + one ** 2, 0)}`,
    ...ascending.map(row('f')),
    ...ascending.filter((one) => one % 2).map(row('f')),
  ]);
});
