/** What a search offers, and what it holds back because something needs it. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually } from '../../../test/live';
import { scanned } from '../../../test/scanning';
import { openSession } from '../../../test/session';
import { dated, makeTree, type Spec, shell, symlinkTo } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { findOldFiles } from '../old-files';
import { DuplicateSearch } from './search';

const OPTIONS = { minSize: 1000, foldsFolders: true, looksInsideProtected: false };
const older = dated(5000, '2001-01-01');

/** Each group as its paths, with the keeper first. */
async function offeredIn(root: string, searched = '', options = {}): Promise<string[]> {
  const { tree } = await scanned(root);
  const search = await DuplicateSearch.prepare(tree, tree.folderAt(searched), {
    ...OPTIONS,
    ...options,
  });
  await search.run();
  return [...search.groups.list()].map(({ entries }) => entries.map(({ path }) => path).join('|'));
}

const offered = (spec: Spec) => offeredIn(makeTree(spec));

describe('documents that are folders', () => {
  test.each<Spec>([
    { 'Talk.key': { Data: { part: 5000 } } },
    { 'Tool.dSYM': { Contents: { Resources: { part: 5000 } } } },
    { 'Plan.unheard': { Contents: { 'Info.plist': 'x', part: 5000 } } },
    { 'Plan.unheard': { 'Index.zip': 'x', Data: { part: 5000 } } },
    { 'Plan.unheard': { 'document.json': 'x', images: { part: 5000 } } },
    { 'Book.story': { 'Book.storyx': 'x', Files: { part: 5000 } } },
    { 'Demo.capture': { 'CaptureDocument.dat': 'x', Media: { part: 5000 } } },
    { 'News.html': 'x', News_files: { part: 5000 } },
    { 'A b.htm': 'x', 'A b-Dateien': { part: 5000 } },
    { 'song.aup': 'x', song_data: { e00: { part: 5000 } } },
  ])('keep their files: %j', async (document) => {
    const root = makeTree({ ...document, loose: older });
    expect(await offeredIn(root)).toEqual([]);
    expect(await offeredIn(root, '', { looksInsideProtected: true })).toHaveLength(1);
  });

  test.each(['holiday.2019', 'john.doe', 'example.com', 'v1.2', 'tax_files', 'Mr. Smith'])(
    '%s is an ordinary folder',
    async (name) => {
      const contents = { part: 5000, 'john.jpg': 'x', 'project.docx': 'y', Data: {} };
      expect(await offered({ [name]: contents, loose: older })).toEqual([`loose|${name}/part`]);
    },
  );

  test("equal ones are offered whole, but a page's folder never without its page", async () => {
    const talk = { Data: { part: 5000 } };
    expect(await offered({ 'a.key': talk, 'a copy.key': talk })).toEqual(['a.key|a copy.key']);
    expect(await offered({ 'a.html': 'a', a_files: talk, 'b.html': 'b', b_files: talk })).toEqual(
      [],
    );
  });

  test('a saved page is kept with its folder, though a bare copy is older', async () => {
    const saved = { 'News.html': 5000, News_files: { picture: 1 } };
    expect(await offered({ saved, 'News.html': older })).toEqual(['saved/News.html|News.html']);
  });

  test('are known from within', async () => {
    const root = makeTree({ 'a.unheard': { 'Info.plist': 'x', Data: { one: 5000, two: 5000 } } });
    expect(await offeredIn(root, 'a.unheard/Data')).toEqual([]);
    expect(await offeredIn(join(root, 'a.unheard/Data'))).toEqual([]);
  });

  test('hold no large old files', async () => {
    const film = dated(51_000_000, '2001-01-01');
    const root = makeTree({ 'a.unheard': { 'Info.plist': 'x', film }, 'john.doe': { film } });
    const { tree } = await scanned(root);
    const found = await findOldFiles(tree, tree.folderAt(''), { measure: 'size' });
    expect(found.map(({ path }) => path)).toEqual(['john.doe/film']);
  });
});

describe('projects', () => {
  test.each(['package.json', 'go.mod', 'Makefile', 'App.csproj'])(
    'with a %s keep their parts, and equal ones are offered whole',
    async (buildFile) => {
      const project = (name: string) => ({ [buildFile]: name, code: { part: 5000 } });
      expect(await offered({ a: project('a'), b: project('b') })).toEqual([]);
      expect(await offered({ a: project('a'), 'a (1)': project('a') })).toEqual(['a|a (1)']);
    },
  );

  test('with no build file keep their source code', async () => {
    const src = { main: { 'Main.java': 5000 } };
    expect(await offered({ a: { src, notes: 'a' }, b: { src, notes: 'b' } })).toEqual([]);
  });

  test('the one that is searched keeps its src, though a backup is older', async () => {
    expect(await offered({ 'go.mod': 'x', src: { a: 5000 }, backup: { a: older } })).toEqual([]);
  });

  test('a stray build file in Downloads, or a folder of sources without code, is none', async () => {
    const spec = { Downloads: { Makefile: 'x', a: older }, source: { 'a.jpg': 5000 } };
    expect(await offered(spec)).toEqual(['Downloads/a|source/a.jpg']);
  });
});

describe.runIf(isLinux)('symbolic links', () => {
  const copies = () => ({ a: { file: older, own: 'a' }, b: { file: 5000, own: 'b' } });

  test.each([
    'ln -s b/file link',
    'ln -s "$PWD/b/file" link',
    'ln -s file b/link',
    'ln -s b link',
    'ln -s b/file second; ln -s ../second a/first',
    'mkdir b/deep; ln -s b/deep in; ln -s in/../file link',
    'ln -s "$PWD" ../alias; ln -s "$PWD/../alias/b/file" link',
    'ln -s root/b/file ../outside; ln -s ../outside link',
    'mkdir Tool.app; ln -s ../b/file Tool.app/link',
  ])('keep what they lead to: %s', async (script) => {
    const root = join(makeTree({ root: copies() }), 'root');
    shell(root, script);
    expect(await offeredIn(root)).toEqual(['b/file|a/file']);
  });

  test.each(['ln -s loop loop', 'ln -s b/none link', 'ln -s / all; ln -s . here; ln -s .. b/up'])(
    'hold nothing back: %s',
    async (script) => {
      const root = makeTree(copies());
      shell(root, script);
      expect(await offeredIn(root)).toEqual(['a/file|b/file']);
    },
  );

  test('count from outside the folder that is searched', async () => {
    const root = makeTree({ in: copies(), link: symlinkTo('in/b/file') });
    expect(await offeredIn(root, 'in')).toEqual(['in/b/file|in/a/file']);
  });

  test('leave only the copies that none needs', async () => {
    const linked = { ...copies(), x: symlinkTo('a/file'), y: symlinkTo('b/file') };
    expect(await offered(linked)).toEqual([]);
    expect(await offered({ ...linked, spare: 5000 })).toEqual(['a/file|spare']);
    expect(await offered({ ...copies(), x: symlinkTo('a'), y: symlinkTo('b') })).toEqual([]);
  });

  test('keep the folder that they lead into, unless they lie in it', async () => {
    const folder = { deep: { file: 5000 }, link: symlinkTo('deep/file') };
    expect(await offered({ a: folder, b: folder })).toEqual(['a|b']);
    expect(await offered({ a: folder, b: folder, x: symlinkTo('b/deep/file') })).toEqual(['b|a']);
  });

  test('to a folder do not hide the copies within it', async () => {
    expect(await offered({ a: { one: older, two: 5000 }, x: symlinkTo('a') })).toEqual([
      'a/one|a/two',
    ]);
  });

  test('that leave two folders make them equal only if they end at one place', async () => {
    const set = { file: 5000, deep: { link: symlinkTo('../../data') } };
    expect(await offered({ x: { set, data: 'x' }, y: { set, data: 'y' } })).toEqual([
      'x/set/file|y/set/file',
    ]);
    expect(await offered({ x: { set, data: 'x' }, y: { set, data: 'x' } })).toEqual(['x|y']);
    expect(await offered({ a: set, b: set, data: 'x' })).toEqual(['a|b']);
  });
});

test.each([
  ...['Setup (1).deb', 'Setup(2).deb', 'Setup copy.deb', 'Setup copy 2.deb', 'Setup - Copy.deb'],
  ...['Setup - Copy (2).deb', 'Copy of Setup.deb', 'Setup (another copy).deb', 'Setup 2.deb'],
  ...['Setup - Kopie.deb', 'Setup.deb.1', 'Setup.deb.bak', 'Setup (1).tar.gz'],
])('Setup.deb is kept, though %s is older', async (name) => {
  expect(await offered({ 'Setup.deb': 5000, [name]: older })).toEqual([`Setup.deb|${name}`]);
});

test.each(['Film (2019).mkv', 'photocopy.pdf', 'copyright', 'Chapter 2.txt'])(
  '%s is not named as a copy',
  async (name) => {
    expect(await offered({ other: 5000, [name]: older })).toEqual([`${name}|other`]);
  },
);

describe.runIf(isLinux)('two equal folders', () => {
  async function searched() {
    const folder = { file: 5000, deep: { er: { x: 'x', y: 'y', link: symlinkTo('x') } } };
    const root = makeTree({ a: folder, b: folder });
    shell(root, 'touch -d 2001-01-01 a b ?/file ?/deep/er/[xy]');

    const { service, tree } = await openSession(root);
    await service.findDuplicates({ root: '', minSize: 1000, looksInsideProtected: false });
    const listed = async () =>
      (await service.duplicates({ count: 9 })).groups.map(({ entries }) =>
        entries.map(({ path }) => path).join('|'),
      );
    expect(await listed()).toEqual(['a|b']);
    return { root, tree, listed };
  }

  test.each([
    'printf z 1<> x',
    'mv x z',
    'mv x t; mv y x; mv t y',
    'ln -sfn y link',
    'mv ../er ../es',
  ])('give way to their equal files after: %s', async (script) => {
    const { root, listed } = await searched();
    shell(join(root, 'b/deep/er'), script);
    await eventually(listed).toEqual(['a/file|b/file']);
  });

  test('stay listed when a file has only come and gone', async () => {
    const { root, tree, listed } = await searched();
    shell(root, 'touch b/deep/new');
    await eventually(() => tree().find('b/deep/new') !== undefined).toBe(true);
    shell(root, 'rm b/deep/new');
    await eventually(() => tree().find('b/deep/new') !== undefined).toBe(false);
    expect(await listed()).toEqual(['a|b']);
  });
});
