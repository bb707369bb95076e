import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { printable } from '../../../shared/names';
import { stubHome } from '../../../test/removal';
import { binRecord, trashInfo } from '../../../test/trash-records';
import { fill, makeTree, shell, symlinkTo } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { originOf, parseBinRecord, parseTrashInfo } from './records';

const parseText = (text: string) => parseTrashInfo(Buffer.from(text));

describe('a .trashinfo file', () => {
  const text = trashInfo('/home/me/gr%C3%B6%c3%9fe%20%25.txt');

  test.each([
    ['as gio writes it', text],
    ['with CRLF and a byte order mark', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['with comments and spaces', `# Path=/no\n\n${text.replace('Path=', ' Path = ')}`],
    ['with spaces at the ends of lines', text.replaceAll('\n', ' \t\n')],
    ['with a second path', `${text}Path=/other\n`],
    ['that ends with its path', '[Trash Info]\nDeletionDate=1\nPath=/home/me/größe %.txt'],
  ])('%s', (_, record) => expect(parseText(record)).toBe('/home/me/größe %.txt'));

  test('keeps bytes that are not UTF-8, escaped or not', () => {
    const record = Buffer.from(trashInfo('/a%FF\xa0'), 'latin1');
    expect(printable(parseTrashInfo(record))).toBe('/a\\xff\\xa0');
  });

  test.each([
    ['no header', 'Path=/a\n'],
    ['an empty path', trashInfo('')],
    ['a NUL', trashInfo('/a%00b')],
    ['an endless path', trashInfo('/a'.repeat(5000))],
  ])('says nothing with %s', (_, record) => expect(parseText(record)).toBeUndefined());
});

describe.each([1, 2])('a $I file of version %i', (version) => {
  test.each(['C:\\Users\\me\\größe 😀.txt', '\\\\server\\share\\a'])('names %s', (path) => {
    expect(parseBinRecord(binRecord(path, version))).toBe(path);
  });

  test('spells a lone surrogate as a listing does', () => {
    const path = parseBinRecord(binRecord('C:\\a\ud800', version));
    expect(printable(path)).toBe('C:\\a\\xed\\xa0\\x80');
  });

  test.each(['', 'relative', '/etc'])('says nothing with the path "%s"', (path) => {
    expect(parseBinRecord(binRecord(path, version))).toBeUndefined();
  });
});

test('a $I file of a later version says nothing', () => {
  expect(parseBinRecord(binRecord('C:\\a', 3))).toBeUndefined();
});

test.each([
  [parseTrashInfo, Buffer.from(trashInfo('/home/me/report.pdf')), '/home/me/report.pdf'],
  [parseBinRecord, binRecord('C:\\me\\report.pdf', 1), 'C:\\me\\report.pdf'],
  [parseBinRecord, binRecord('C:\\me\\report.pdf', 2), 'C:\\me\\report.pdf'],
])(
  'a cut record gives the whole path or none, and a damaged one no error (%#)',
  (parse, record, path) => {
    for (let length = 0; length <= record.length; length++)
      expect([undefined, path]).toContain(parse(record.subarray(0, length)));

    const damage = fc.array(fc.tuple(fc.nat(60), fc.nat(255)), { maxLength: 6 });
    fc.assert(
      fc.property(damage, (changes) => {
        const damaged = Buffer.from(record);
        for (const [at, byte] of changes) damaged[at] = byte;
        expect(parse(damaged) ?? '').not.toContain('\0');
      }),
    );
  },
);

test.runIf(isLinux)('only a small regular file is read as a record', async () => {
  const { trash } = stubHome();
  const elsewhere = join(makeTree({ record: trashInfo('/secret') }), 'record');
  const info = fill(join(trash, 'info'), {
    'plain.trashinfo': trashInfo('/plain'),
    'huge.trashinfo': trashInfo('/huge'),
    'link.trashinfo': symlinkTo(elsewhere),
    'endless.trashinfo': symlinkTo('/dev/zero'),
    'folder.trashinfo': {},
    'empty.trashinfo': '',
    'wide.trashinfo': (path) => fs.writeFileSync(path, `\ufeff${trashInfo('/wide')}`, 'utf16le'),
  });
  shell(info, 'mkfifo pipe.trashinfo; truncate -s 8G huge.trashinfo');

  expect(await originOf(join(trash, 'files/plain'))).toBe('/plain');
  for (const name of ['huge', 'link', 'endless', 'folder', 'empty', 'wide', 'pipe', 'missing'])
    expect(await originOf(join(trash, 'files', name)), name).toBeUndefined();
});
