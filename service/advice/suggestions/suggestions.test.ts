/** What is suggested in homes as people have them, and what never is. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { asPlainUser, dirscope, dirscopeJson, end } from '../../../test/command';
import { addFiles, filesAt, LARGE, SMALL, suggestionsIn, treeOfFiles } from '../../../test/homes';
import { openForRemoval, stubHome } from '../../../test/removal';
import { openSession, VIEW } from '../../../test/session';
import { makeTree, shell } from '../../../test/trees';
import { isLinux, readCsv } from '../../../test/truth';
import { TOOL_RULES } from '../tool-rules';

/** A file in each cache, with the cache's folder before the bar, and what it must be called. */
const CACHES = {
  '.cache/google-chrome/Default/Cache|Cache_Data/f_000001': 'Google Chrome’s cache',
  '.cache/google-chrome/Profile 1/Code Cache|js/index': 'Google Chrome’s script cache',
  '.config/google-chrome/Default/GPUCache|data_1': 'Google Chrome’s graphics cache',
  '.cache/mozilla/firefox/a.default/cache2|entries/AB': 'Firefox’s cache',
  'snap/firefox/common/.cache/mozilla/firefox/a.default/cache2|entries/AB': 'Firefox’s cache',
  'snap/chromium/common/chromium/Default/Cache|Cache_Data/index': 'Chromium’s cache',
  '.var/app/com.brave.Browser/cache/BraveSoftware/Brave-Browser/Default/Cache|Cache_Data/index':
    'Brave’s cache',
  '.var/app/com.discordapp.Discord/config/discord/Cache|data_0': 'Discord’s cache',
  '.config/Slack/Cache|Cache_Data/0a_0': 'Slack’s cache',
  '.config/Code/CachedData|0a1b/chrome/js/index': 'VS Code’s startup cache',
  '.config/Code/CachedExtensionVSIXs|ms-python.python-2024.1': 'VS Code’s extension downloads',
  '.cache/JetBrains/PyCharmCE2024.1/index|stubs/Stubs.storage': 'PyCharm’s index',
  '.cache/thumbnails|large/a.png': 'Thumbnails',
  '.cache/pip|http-v2/a': 'pip cache',
  '.cache/pypoetry/artifacts|0a/1b/2c/a.whl': 'Poetry cache',
  '.cache/deno/npm|registry.npmjs.org/a/a.js': 'Deno cache',
  '.local/share/pnpm/store|v10/files/00/a': 'pnpm store',
  '.npm/_cacache|content-v2/a': 'npm cache',
  'go/pkg/mod|cache/download/a.zip': 'Go modules',
  'Library/Caches/Google/Chrome/Default/Cache|Cache_Data/index': 'Google Chrome’s cache',
  'Library/Containers/com.apple.Safari/Data/Library/Caches/com.apple.Safari/WebKitCache|Version 17/Blobs/a':
    'Safari’s cache',
  'Library/Application Support/Notion/Partitions/notion/Cache|Cache_Data/index': 'Notion’s cache',
  'Library/Caches/Homebrew|downloads/a.tar.gz': 'Homebrew downloads',
  'AppData/Local/Microsoft/Edge/User Data/Default/Cache|Cache_Data/data_1':
    'Microsoft Edge’s cache',
  'AppData/Local/Mozilla/Firefox/Profiles/a.default/cache2|entries/AB': 'Firefox’s cache',
  'AppData/Local/Microsoft/Windows/Explorer|thumbcache_256.db': 'File Explorer’s thumbnails',
  'AppData/Roaming/Code/Cache|Cache_Data/data_1': 'VS Code’s cache',
  'work/site/node_modules|a/package.json': 'Node packages',
};

/** What lies beside those caches, or looks like something that could go, and must stay. */
const PRECIOUS = `
  .config/google-chrome/Default/Login Data
  .config/google-chrome/Default/Service Worker/CacheStorage/0a/1b/index-dir/the-real-index
  .config/google-chrome/Default/Service Worker/ScriptCache/0a_0
  .config/Slack/IndexedDB/https_app.slack.com_0.indexeddb.leveldb/000003.log
  .config/Code/User/History/0a/a.ts
  .config/Code/Backups/0a/untitled/1b
  .config/OldApp/Cache/data_0
  .config/OldApp/Cache/Cookies
  .config/Notes/Cache/draft.txt
  .config/Dirscope/Cache/Cache_Data/index
  .mozilla/firefox/a.default/storage/default/https+++a.org/cache/caches.sqlite
  .cache/JetBrains/PyCharmCE2024.1/LocalHistory/changes.storageData
  .cache/pypoetry/virtualenvs/a-py3.12/pyvenv.cfg
  .cache/deno/location_data/0a/kv.sqlite3
  .cache/spotify/Storage/0a/1b.file
  .local/bin/tool
  .local/lib/a.so
  .local/share/Steam/steamapps/common/Game/redist/setup.exe
  Library/Containers/com.apple.Safari/Data/Library/Caches/com.apple.Safari/Cache.db
  Documents/Cache/Cache_Data/index
  Documents/gearbox.part
  Documents/bracket.v2.part
  Documents/Taxes.dmg
  Documents/Windows 7 old laptop.iso
  Downloads/Grandma 80th birthday.iso
  Videos/Hochzeit.2019.part
  Downloads/putty.exe
  Downloads/pi-backup-1.2.img
  Games/Quest/data.pkg
  Videos/Our day 12.06.2019.iso
  VMs/ubuntu-22.04.img
  work/site/package.json
  work/site/fixtures/tool_1.0_amd64.deb`;

const TO_CHECK = `
  Downloads/Unconfirmed 4821.crdownload
  Downloads/Zoom (1).dmg
  Downloads/Firefox 120.0.dmg
  Downloads/Git-2.44.0-64-bit.exe
  Downloads/raspios-bookworm-arm64.img.xz
  Desktop/SteamSetup.exe
  Software/ubuntu-22.04.3-desktop-amd64.iso
  Videos/film.mkv.part
  code_1.85_amd64.deb`;

function laptop(): string {
  const cacheFiles = Object.keys(CACHES).map((path) => path.replace('|', '/'));
  const home = treeOfFiles({
    ...filesAt(cacheFiles.join('\n')),
    ...filesAt(PRECIOUS, SMALL, 400),
    ...filesAt(TO_CHECK, SMALL, 400),
    '.cache/JetBrains/PyCharmCE2024.1/caches/content.dat': [10],
    'Downloads/talk.mov.download/Info.plist': [10, 3],
    'Downloads/talk.mov.download/talk.mov': [SMALL, 3],
    'Downloads/now.iso.crdownload': [SMALL],
    'Downloads/fresh_1.0_amd64.deb': [SMALL, 3],
    'Videos/wedding.mp4': [LARGE, 2000],
    'Pictures/trip/a.jpg': [SMALL, 400],
  });
  shell(
    join(home, 'Pictures'),
    'head -c 120000 /dev/urandom > trip/b.jpg; tar -czf trip.tar.gz trip',
  );
  return home;
}

describe.runIf(isLinux)('on a laptop', () => {
  test.each(['own', 'copied'])(
    'all that could go is found in its %s home, and nothing else',
    async (whose) => {
      const home = laptop();
      stubHome(whose === 'own' ? home : makeTree());
      const { entries, pathsIn, byPath, totals } = await suggestionsIn(home);

      const safe = entries.filter(({ group }) => group === 'safe');
      expect(Object.fromEntries(safe.map(({ path, label }) => [path, label]))).toEqual(
        Object.fromEntries(
          Object.entries(CACHES).map(([path, label]) => [path.split('|')[0], label]),
        ),
      );
      expect(pathsIn('check')).toEqual(
        [
          ...Object.keys(filesAt(TO_CHECK)),
          ...[
            '.cache/JetBrains/PyCharmCE2024.1/caches',
            'Downloads/talk.mov.download',
            'Pictures/trip.tar.gz',
          ],
        ].sort(),
      );
      expect(pathsIn('move')).toEqual(['Videos/wedding.mp4']);

      expect(byPath['.cache/JetBrains/PyCharmCE2024.1/caches'].caution).toContain('Local History');
      expect(byPath['Videos/wedding.mp4'].why).toMatch(/5 years.*another drive/);
      expect(
        entries.filter(({ why }) => !/^[A-Z].*\.$/.test(why) || /PROGRAM|AGE/.test(why)),
      ).toEqual([]);
      expect(totals.safe).toMatchObject({ count: safe.length, size: safe.length * 10 });
    },
  );

  test('a cache with a stranger in it is not safe', async () => {
    const paths = `.config/Recorder/Cache/take_0
      .config/Tool/GPUCache/data_1
      .config/Tool/GPUCache/work/main.c`;
    const { pathsIn, byPath } = await suggestionsIn(treeOfFiles(filesAt(paths)));
    expect(pathsIn('safe')).toEqual([]);
    expect(byPath['.config/Tool/GPUCache'].caution).toMatch(/no part of such a cache: work\.$/);
  });

  test('a large old file is personal only where people keep their files', async () => {
    const root = treeOfFiles({ 'VMs/work.img': [LARGE, 400] });
    const others = [
      'swapfile',
      'old/.thunderbird/INBOX',
      'old/Library/Application Support/a/b',
      'A.app/a',
    ];
    addFiles(root, filesAt(others.join('\n')));
    for (const path of others) shell(root, `ln -f VMs/work.img "${path}"`);

    const { entries } = await suggestionsIn(root);
    expect(entries).toMatchObject([
      { path: 'VMs/work.img', group: 'move', why: expect.stringContaining('hard link') },
    ]);
  });

  test('caches are found where the XDG variables have put them', async () => {
    const root = treeOfFiles(
      filesAt('fast/pip/http/a\nfast/chromium/Default/Cache/data_0\nsettings/Slack/Cache/data_0'),
    );
    stubHome();
    expect((await suggestionsIn(root)).entries).toEqual([]);

    vi.stubEnv('XDG_CACHE_HOME', join(root, 'fast'));
    vi.stubEnv('XDG_CONFIG_HOME', join(root, 'settings'));
    expect((await suggestionsIn(root)).pathsIn('safe')).toEqual([
      'fast/chromium/Default/Cache',
      'fast/pip',
      'settings/Slack/Cache',
    ]);
  });

  test('a cache says when its program is running, except to a server’s visitors', async () => {
    const root = treeOfFiles({ '.config/Quietest-Chat-App/Cache/data_0': [10] });
    const running = async (options = {}) => (await suggestionsIn(root, options)).entries[0].running;
    expect(await running()).toBeUndefined();

    fs.copyFileSync('/bin/sleep', join(root, 'quietest-chat-app'));
    const program = spawn(join(root, 'quietest-chat-app'), ['60']);
    onTestFinished(() => end(program));
    await once(program, 'spawn');
    expect([await running(), await running({ isConfined: true })]).toEqual([
      'Quietest-Chat-App',
      undefined,
    ]);

    const { service } = await openForRemoval(root);
    const path = '.config/Quietest-Chat-App/Cache';
    const picks = [{ path, reason: { kind: 'rebuildable' } }];
    const { items } = await service.review({ kind: 'delete', root: '', paths: [path], picks });
    expect(items[0].warning).toBe('Quietest-Chat-App is running. Quit it first.');
  });

  test('the totals are those of du, with hard links between entries, and also of what is cut off', async () => {
    const root = treeOfFiles({
      ...filesAt('a/package.json\nb/package.json\na/node_modules/x/x.js\nb/node_modules/x/x.js'),
      '.local/share/pnpm/store/v3/files/00/x': [SMALL],
    });
    shell(
      root,
      'for to in a/node_modules/x/1 a/node_modules/x/2 b/node_modules/1 b/node_modules/x/2; do ln .local/share/pnpm/store/v3/files/00/x $to; done',
    );
    const du = shell(root, 'du -scB1 ?/node_modules .local/share/pnpm/store | tail -1');

    const { entries, totals } = await suggestionsIn(root, { maxPerGroup: 1 });
    expect(entries).toHaveLength(1);
    expect(totals.safe).toEqual({ count: 3, size: SMALL + 20, allocated: Number.parseInt(du, 10) });
  });
});

describe.runIf(isLinux)('a tool’s space', () => {
  const system = () =>
    treeOfFiles({
      ...filesAt(
        `var/cache/apt/archives/a_1.0_amd64.deb
        var/lib/docker/overlay2/0a/diff/root/.cache/pip/http/a
        home/ann/miniconda3/pkgs/a.conda
        home/ann/.local/share/containers/storage/0a/.config/App/Cache/data_0`,
        SMALL,
        400,
      ),
      ...filesAt(['bin', 'lib', 'share'].map((name) => `home/ann/miniconda3/${name}/a`).join('\n')),
      'var/log/journal/0a/system.journal': [10],
    });

  test('gets a command and no entry, also when the search starts inside it', async () => {
    const root = system();
    const { entries, tools } = await suggestionsIn(root);
    expect(entries).toEqual([]);
    expect(tools.map(({ rule, bytes }) => [rule, bytes.size]).sort()).toEqual([
      ['apt', SMALL],
      ['conda', SMALL],
      ['docker', SMALL],
      ['podman', SMALL],
    ]);

    expect(await suggestionsIn(join(root, 'var/lib/docker/overlay2'))).toMatchObject({
      entries: [],
      tools: [{ rule: 'docker', path: join(root, 'var/lib/docker') }],
    });
  });

  test('is named when it is unreadable', () => {
    const root = system();
    fs.chmodSync(join(root, 'var/lib/docker'), 0);
    const { tools, status } = dirscopeJson(['suggest', root], { through: asPlainUser });
    expect([status, tools.at(-1).tool, tools.at(-1).size]).toEqual([1, 'Docker', undefined]);
  });

  test('of snap is freed without taking an app that is only switched off', () => {
    const folder = makeTree({
      list: `Name Version Rev Tracking Publisher Notes
        code 1.8 140 latest/stable vscode disabled,classic
        code 1.9 141 latest/stable vscode classic
        paused 2.0 7 latest/stable someone disabled\n`,
      snap: '#!/bin/sh\ncat list',
      sudo: '#!/bin/sh\necho "$@"',
    });
    const { command } = TOOL_RULES.find(({ id }) => id === 'snap');
    expect(shell(folder, `chmod +x snap sudo; PATH="$PWD:$PATH"; ${command}`)).toBe(
      'snap remove code --revision=140\n',
    );
  });
});

describe.runIf(isLinux)('the command', () => {
  const home = () =>
    treeOfFiles({
      '.cache/thumbnails/large/a.png': [2000],
      '.cache/pip/http/a': [9000],
      'Downloads/\x1b[2Ja.deb': [SMALL, 100],
    });

  test('prints what the window gets, as JSON, CSV and text', async () => {
    const root = home();
    const { service } = await openSession(root);
    const { entries } = await service.suggestions({ scope: { root: '', measure: 'allocated' } });
    const expected = entries.map(({ path, group, rule, why }) => ({
      path: join(root, path),
      group,
      rule,
      why,
    }));
    expect(entries.map(({ rule }) => rule)).toEqual(['pip-cache', 'thumbnails', 'installer']);

    expect(dirscopeJson(['suggest', root])).toMatchObject({
      root: { path: root },
      entries: expected,
      tools: [],
      errors: [],
      status: 0,
    });
    expect(readCsv(dirscope(['suggest', root, '--csv']).stdout)).toMatchObject(expected);

    const preview = await service.previewExport({
      view: { ...VIEW, measure: 'allocated' },
      subject: { kind: 'suggestions' },
      separator: ',',
    });
    expect(preview.map((row) => row[10])).toEqual(['rule', ...expected.map(({ rule }) => rule)]);

    const { stdout } = dirscope(['suggest', root, '--apparent']);
    expect(stdout).toMatch(
      /^131 kB can go\.\n\nSafe: 11\.0 kB.*pip.*Check first: 120 kB.*3 months old/s,
    );
    expect(stdout).not.toContain('\x1b');
  });

  test('needs a folder', () => {
    expect(dirscope(['suggest'], { cwd: makeTree() })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('missing'),
    });
    expect(dirscope(['suggest', join(makeTree(), 'gone')]).status).toBe(2);
  });
});
