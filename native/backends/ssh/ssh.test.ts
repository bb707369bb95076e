/** Servers, through the system's ssh and a real sshd. */
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { VisitStore } from '../../../service/history/visits/visit-store';
import { Session } from '../../../service/session/session';
import { dirscope, dirscopeJson } from '../../../test/command';
import { openSession, RULES } from '../../../test/session';
import { hasSshd, makeServer, PASSWORD } from '../../../test/sshd';
import { fill, hardLinkTo, makeTree, manyFiles, shell, symlinkTo } from '../../../test/trees';
import { du, readCsv } from '../../../test/truth';
import { sshCommand } from './command';
import { configuredHosts } from './hosts';

const AWKWARD = `-a 'b' "c" $(touch ran) \`id\`\nd`;
const DATA = {
  [AWKWARD]: { 'x\ny': 5000, é: 1 },
  deep: { er: { file: 70_000 }, many: manyFiles(300, 'file', 1) },
  one: 9000,
  two: hardLinkTo('one'),
  link: symlinkTo('one'),
};

afterEach(() => vi.unstubAllEnvs());

function serverWithData(options = {}) {
  const server = makeServer({ files: { data: DATA }, ...options });
  shell(server.home, "echo bad > data/$'\\xff'");
  vi.stubEnv('DIRSCOPE_SSH', server.env.DIRSCOPE_SSH);
  return { ...server, data: join(server.home, 'data') };
}

const exported = (source: string, ...flags: string[]) => dirscope(['export', source, ...flags]);
const asLocal = (text: string) => text.replaceAll('ssh://box', '');

describe.runIf(hasSshd)('a server', () => {
  test('gets the agent once, and then reads as a local folder does', () => {
    const { home, data } = serverWithData();
    const first = exported(`ssh://box${data}`);
    expect(first).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/copied its agent to .*\.cache\/dirscope\/agent-/),
    });
    expect(asLocal(first.stdout)).toBe(exported(data).stdout);

    const inner = exported(`ssh://guest@box/~/data/${AWKWARD}`);
    expect(inner.stderr).toBe('');
    expect(readCsv(inner.stdout).map(({ name }) => name)).toHaveLength(3);
    expect(shell(home, 'find . -name ran')).toBe('');

    // A copy that has been changed is not run.
    shell(home, 'printf "#!/bin/sh\\ntouch ran" > .cache/dirscope/agent-*');
    const { root } = dirscopeJson(['top', 'ssh://box/~/data', '--exclude', `${data}/deep`]);
    expect([root.allocated, shell(home, 'find . -name ran')]).toEqual([
      du(data) - du(join(data, 'deep')),
      '',
    ]);
  });

  test('whose cache folder is full or cannot run programs is read with find', () => {
    for (const [options, why] of [
      ['noexec', /does not start/],
      ['size=64k', /is full/],
    ]) {
      const { data } = serverWithData({
        prepare: `mkdir -p .cache; mount -t tmpfs -o ${options} tmpfs .cache`,
      });
      const { status, stdout, stderr } = exported(`ssh://box${data}`);
      expect([status, asLocal(stdout)]).toEqual([0, exported(data).stdout]);
      expect(stderr).toMatch(why);
      expect(stderr).toContain('find is used instead');
    }
  });

  test('whose find fails on the way gives no total as whole', () => {
    const bin = makeTree({
      uname: '#!/bin/sh\necho Linux riscv64',
      find: '#!/bin/sh\ncase "$*" in *many*) /usr/bin/find "$@" | head -c 900; exit 1 ;; esac\nexec /usr/bin/find "$@"',
    });
    shell(bin, 'chmod 755 *');
    const { data } = serverWithData({ path: `${bin}:/usr/bin:/bin` });
    shell(data, 'mkdir -m 0 locked');

    const { status, errors, root } = dirscopeJson(['top', `ssh://box${data}`]);
    expect(errors.map(({ path, code }) => [path.split('/').at(-1), code]).sort()).toEqual([
      ['locked', 'EACCES'],
      ['many', 'EUNKNOWN'],
    ]);
    expect([status, root.size]).toEqual([1, dirscopeJson(['top', data]).root.size - 300]);
  });

  test('of another system, without GNU find, is read with du', async () => {
    const bin = makeTree({ uname: '#!/bin/sh\necho FreeBSD amd64' });
    shell(
      bin,
      'chmod 755 . uname; for name in find du; do ln -s $(command -v busybox) $name; done',
    );
    const { data } = serverWithData({ path: `${bin}:/usr/bin:/bin` });

    fill(data, { 'n\n99999 .': { forged: 1 }, z: { again: hardLinkTo('../deep/er/file') } });

    const { stderr, stdout } = dirscope(['list', `ssh://box${data}`, '--json']);
    expect(stderr).toMatch(/no build of it for FreeBSD amd64.*du is used.*no dates/s);
    const { root, entries } = JSON.parse(stdout);
    expect(root).toMatchObject({ allocated: du(data), modified: null });
    expect(entries.find(({ name }) => name === AWKWARD).allocated).toBe(du(join(data, AWKWARD)));

    const { service, status } = await openSession(`ssh://box${data}`);
    for (const path of ['', 'z', 'deep']) {
      await service.refresh({ path });
      await expect.poll(() => status().phase).toBe('done');
    }
    expect(await service.entries({ paths: [''] })).toMatchObject([{ allocated: du(data) }]);

    shell(data, 'chmod 0 deep/er');
    expect(dirscopeJson(['top', `ssh://box${data}`])).toMatchObject({
      status: 1,
      errors: [{ path: `ssh://box${data}/deep/er`, code: 'EACCES' }],
    });
  });

  test('names the cause of a failure', () => {
    const { data } = serverWithData();
    const complaint = (...args: string[]) => {
      const { status, stderr } = dirscope(args);
      expect(status).toBe(2);
      return stderr;
    };
    expect(complaint('top', `ssh://box${data}/none`)).toContain(
      `ssh://box${data}/none: no such file`,
    );
    expect(complaint('top', 'ssh://nobody@box/')).toMatch(
      /Cannot connect to box: .*Permission denied/,
    );
    expect(complaint('duplicates', 'ssh://box/')).toContain('needs a folder on this machine');
  });

  test('is remembered apart from the local folder of that name, and shows what grew', () => {
    const { data } = serverWithData();
    const env = { DIRSCOPE_DATA: makeTree() };
    expect(dirscope(['remember', `ssh://box${data}`], { env }).status).toBe(0);
    fs.writeFileSync(join(data, 'deep/new'), Buffer.alloc(100_000, 1));

    const since = ['--since', '1h', '--apparent'];
    expect(dirscope(['diff', `ssh://box${data}`, ...since], { env }).stdout).toMatch(
      /\+100 kB.*deep\/new/,
    );
    expect(dirscope(['diff', data, ...since], { env }).stderr).toContain('No visit');
  });

  test('in the window is read-only, keeps what a dropped link has measured, and reconnects', async () => {
    const { data, drop, connectionCount } = serverWithData();
    const store = new VisitStore(makeTree());
    const { service, sizes, status } = await openSession(`ssh://box${data}/deep`, {
      store,
      fileActions: {},
    });
    const measured = { '': 70_300, er: 70_000, many: 300 };
    await expect.poll(sizes).toEqual(measured);
    await expect.poll(() => status().volume?.capacity).toBeGreaterThan(0);

    for (const refused of [
      service.review({ kind: 'delete', root: '', paths: ['er'] }),
      service.launch({ paths: ['er'], how: 'open' }),
    ])
      await expect(refused).rejects.toMatchObject({ code: 'EROFS' });

    // Within one tick, so that the service has yet to notice, and the server can no longer answer.
    drop();
    await service.refresh({ path: '' });
    await expect.poll(() => status().linkProblem).toBeDefined();
    await expect.poll(async () => (await sizes())['']).toBe('ENOTCONN');
    expect((await service.entries({ paths: ['er'] }))[0]).toMatchObject({ size: 70_000 });

    shell(data, 'printf 12345 > deep/er/more');
    await service.reconnect();
    await expect.poll(sizes).toEqual({ ...measured, '': 70_305, er: 70_005 });
    expect(status().linkProblem).toBeUndefined();

    // Refresh reconnects too.
    drop();
    await expect.poll(() => status().linkProblem).toBeDefined();
    await service.refresh({ path: '' });
    expect(status().linkProblem).toBeUndefined();

    // Going up needs no new connection.
    const { source } = await service.open({ location: '..', rules: RULES });
    expect([source.location, connectionCount()]).toEqual([`ssh://box${data}`, 3]);
  });

  test('asks the window about a new host key and for a password', async () => {
    const { location, knownHosts } = serverWithData({ isFirstContact: true });
    const session = new Session({ scanOptions: RULES });
    onTestFinished(() => session.close());

    async function openAnswering(...answers: (string | undefined)[]) {
      const kinds: string[] = [];
      const ask = async ({ kind }) => answers[kinds.push(kind) - 1];
      session.window = { ask, withdrawQuestion() {}, changed() {}, notice() {} };
      const opened = await session.handlers
        .open({ location, rules: RULES })
        .catch((error) => error);
      return [kinds, opened.code ?? opened.source.server];
    }

    expect(await openAnswering(undefined)).toEqual([['confirm'], 'ECANCELED']);
    expect(knownHosts()).toBe('');
    expect(await openAnswering('yes', 'wrong', PASSWORD)).toEqual([
      ['confirm', 'secret', 'secret'],
      'ssh://box',
    ]);
  });
});

test.each([
  '-oProxyCommand=id',
  'a b',
  '$(id)',
  "a'b",
  '`id`@host',
  '-l@host',
  'host:22x',
  'a\nb',
  '',
])('the host %j never reaches ssh', (host) =>
  expect(() => sshCommand(`ssh://${host}`)).toThrow(/^Cannot connect to/),
);

test('a user, an address and a port reach ssh as words of their own', () => {
  vi.stubEnv('DIRSCOPE_SSH', '');
  expect(sshCommand('ssh://ann@corp@[fe80::1]:2200').args.slice(-5)).toEqual([
    '-p',
    '2200',
    '--',
    'ann@corp@fe80::1',
    'sh',
  ]);
});

test('hosts come from the ssh configuration and what it includes', async () => {
  const folder = makeTree({
    config:
      'Include more/*.conf config\r\nHost web "my box" *.lan !old # note\n  HostName x\nhost=db\n',
    more: { 'a.conf': 'Host backup web\n', 'b.off': 'Host off\n' },
  });
  expect(await configuredHosts(folder)).toEqual(['backup', 'web', 'my box', 'db']);
});
