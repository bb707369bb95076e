/** Scanning as administrator, with the real pkexec and sudo, as users of a private machine. */
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeAll, describe, expect, test } from 'vitest';
import { bundle } from '../../../test/bundle';
import { PROJECT } from '../../../test/command';
import { canMount } from '../../../test/mounts';
import {
  bootMachine,
  type Machine,
  NODE,
  PASSWORD,
  USERS,
  type User,
} from '../../../test/private-machine';
import { fill, hardLinkTo, makeTree, shell } from '../../../test/trees';
import { du, isLinux, testsAll } from '../../../test/truth';
import { run, WARNINGS } from '../../test/toolchains';

const BUILT = 'native/build/Release';
const AGENT = `${BUILT}/dirscope-agent`;
const WAIT = { timeout: 20_000 };

test.runIf(testsAll && isLinux)(
  'the agent imports no call that changes a file, or starts a program',
  async () => {
    const { stdout } = await run('nm', ['--dynamic', '--undefined-only', join(PROJECT, AGENT)]);
    const imports = Array.from(stdout.matchAll(/ (\w+)(?:@|$)/gm), ([, name]) => name);
    const changing =
      /^_*[fl]?(creat|unlink|remove|rmdir|rename|mk|link|symlink|chmod|chown|truncate|utime|(set|remove)xattr|p?write|allocate|posix_fallocate|copy_file|sendfile|splice|u?mount|exec|v?fork|system|popen|posix_spawn|socket|bind|connect|ioctl)/;

    expect(imports).toContain('readlinkat');
    // It writes to standard output with fwrite.
    expect(imports.filter((name) => changing.test(name))).toEqual(['fwrite']);
  },
);

describe.runIf(canMount)('as administrator', { timeout: 60_000 }, () => {
  let machine: Machine;
  let installed: string;
  let folder: string;

  beforeAll(async () => {
    folder = makeTree({
      open: { file: 5000 },
      closed: { deep: { large: 300_000, again: hardLinkTo('large') } },
    });
    fs.chmodSync(join(folder, 'closed'), 0o700);

    installed = join(makeTree(), `Dir's "scope" $(a) \\ b`);
    for (const path of ['package.json', 'out/node', AGENT, `${BUILT}/dirscope.node`])
      fs.cpSync(join(PROJECT, path), join(installed, path), { recursive: true });

    const booting = bootMachine();
    const bundled = dirname(await bundle('test/administrator-app.ts'));
    fs.cpSync(bundled, join(installed, 'out/test'), { recursive: true });
    machine = await booting;
  }, 120_000);

  function startApp(user: User, { from = installed, env = {}, platform = 'linux' } = {}) {
    const child = machine.start(
      user,
      [NODE, join(from, 'out/test/bundle.cjs'), folder, platform],
      env,
    );
    child.stderr.pipe(process.stderr);
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const pid: Promise<string> = lines.next().then(({ value }) => value);

    return {
      pid,
      async ask() {
        child.stdin.write('\n');
        await pid;
        return JSON.parse((await lines.next()).value);
      },
      quit: () => child.stdin.end(),
      kill: async () => machine.run('root', ['kill', '-9', await pid]),
    };
  }

  async function processesOf(user: User, name: string): Promise<number> {
    const { stdout } = await machine.run('root', ['pgrep', '-cx', '-r', 'R,S,D', '-u', user, name]);
    return Number(stdout);
  }
  const agents = () => processesOf('root', 'dirscope-agent');

  function expectAllSeen({ before, error, after, ids }, user: keyof typeof USERS) {
    expect(error).toBeUndefined();
    expect(before).toMatchObject({ unreadable: 1, isAdministrator: false });
    expect(after).toMatchObject({ unreadable: 0, isAdministrator: true, allocated: du(folder) });
    expect(ids).toEqual(Array(4).fill(USERS[user]));
  }

  /** The error that the user gets. The scan must be the one from before. */
  async function refusalOf(user: User, options = {}): Promise<string> {
    const app = startApp(user, options);
    const { before, error, after } = await app.ask();
    app.quit();
    expect(after).toEqual({ ...before, unreadable: 1 });
    return `${error.code} ${error.message}`;
  }

  /** An environment in which a script stands in for a program. */
  function withStandIn(name: string, script: string) {
    const bin = makeTree({ [name]: `#!/bin/bash\n${script}\n` });
    fs.chmodSync(join(bin, name), 0o755);
    return { PATH: `${bin}:/usr/bin:/bin` };
  }

  /** Runs a shell command on a terminal, and types the password when it is asked for. */
  function onTerminal(command: string, env = {}): ChildProcess {
    const child = machine.start('asked', ['script', '-qec', command, '/dev/null'], env);
    child.stdout.on('data', (text) => {
      // What is typed before the terminal's echo is off is thrown away.
      if (/password.*: $/i.test(text)) setTimeout(() => child.stdin.write(`${PASSWORD}\n`), 200);
    });
    return child;
  }

  test("pkexec gives root's totals, and the agent ends when the app quits", async () => {
    const app = startApp('allowed');
    expectAllSeen(await app.ask(), 'allowed');
    expect(await agents()).toBe(1);

    app.quit();
    await expect.poll(agents, WAIT).toBe(0);
  });

  test('pkexec takes a password, and the agent ends when the app is killed', async () => {
    const app = startApp('asked');
    // The descriptor is closed once the authentication agent has registered.
    const asker = onTerminal(
      `pkttyagent -p ${await app.pid} --notify-fd 3 3>&1 >&2 | (cat; echo ready)`,
    );
    await once(asker.stdout, 'data');
    expectAllSeen(await app.ask(), 'asked');

    await app.kill();
    await expect.poll(agents, WAIT).toBe(0);
  });

  test('declining, a refusal or a missing part leaves the scan as it was', async () => {
    const refusals = await Promise.all([
      refusalOf('refused'),
      refusalOf('asked'),
      refusalOf('allowed', { env: { PATH: makeTree() } }),
      // Only a graphical authentication agent has a Cancel button. pkexec(1) gives this status for it.
      refusalOf('allowed', { env: withStandIn('pkexec', 'exit 126') }),
    ]);
    expect(refusals).toEqual([
      expect.stringMatching(/^EACCES Cannot scan as administrator: the system has refused/),
      expect.stringMatching(/^EACCES .*Start a polkit authentication agent/),
      expect.stringMatching(/^EACCES .*not installed\. Install pkexec/),
      'ECANCELED You have declined to scan as administrator.',
    ]);
    expect(await agents()).toBe(0);
  });

  test("it works from a mount that root cannot enter, like an AppImage's", async () => {
    const [point, runtime] = [makeTree(), makeTree()];
    for (const own of [point, runtime]) fs.chownSync(own, USERS.allowed, USERS.allowed);
    const mounting = ['bindfs', '--no-allow-other', join(installed, '..'), point];
    expect(await machine.run('allowed', mounting)).toMatchObject({ status: 0 });
    expect((await machine.run('root', ['ls', point])).stderr).toContain('Permission denied');

    const from = join(point, fs.readdirSync(join(installed, '..'))[0]);
    const app = startApp('allowed', { from, env: { XDG_RUNTIME_DIR: runtime } });
    expectAllSeen(await app.ask(), 'allowed');
    const { stdout } = await machine.run('root', ['pgrep', '-ax', 'dirscope-agent']);
    expect(stdout).toContain(runtime);
    expect(fs.readdirSync(runtime), 'the copy is gone').toEqual([]);

    app.quit();
    await expect.poll(agents, WAIT).toBe(0);
  });

  test("--sudo asks on the terminal, and gives root's totals", async () => {
    const cli = join(installed, 'out/node/cli.js');
    const output = makeTree();
    fs.chownSync(output, USERS.asked, USERS.asked);

    const typing = onTerminal(`cd ${folder} && ${NODE} "$CLI" top . --sudo --json >${output}/top`, {
      CLI: cli,
    });
    const [[status], allowed, refused] = await Promise.all([
      once(typing, 'exit'),
      machine.run('allowed', [NODE, cli, 'top', folder, '--sudo', '--json']),
      machine.run('refused', [NODE, cli, 'top', folder, '--sudo']),
    ]);

    expect([status, allowed.status, refused.status]).toEqual([0, 0, 2]);
    for (const json of [fs.readFileSync(join(output, 'top'), 'utf8'), allowed.stdout])
      expect(JSON.parse(json).root).toMatchObject({ path: folder, allocated: du(folder) });
    expect(refused.stderr).toMatch(/Cannot scan as administrator: sudo: .*password/);
    await expect.poll(agents, WAIT).toBe(0);
  });

  test("macOS's relay works with a stand-in for osascript", async () => {
    const from = join(makeTree(), `Dir's "scope" $(a) \\ b.app`);
    fs.cpSync(installed, from, { recursive: true });

    // Linux's agent, with macOS's file in place of its own.
    const objects = shell(join(PROJECT, BUILT), 'find "$PWD/obj.target/dirscope-agent" -name "*.o"')
      .split('\n')
      .filter((path) => path && !path.includes('elevation_'));
    const relay = join(makeTree(), 'relay.o');
    await run('g++', [...WARNINGS, '-c', 'src/agent/elevation_macos.cc', '-o', relay]);
    await run('g++', [
      relay,
      ...objects,
      join(PROJECT, BUILT, 'reading.a'),
      '-pthread',
      '-o',
      join(from, AGENT),
    ]);

    const TMPDIR = fill(join(makeTree(), `it's "mine"`), {});
    fs.chownSync(TMPDIR, USERS.allowed, USERS.allowed);
    const withOsascript = (script: string) => ({
      from,
      platform: 'darwin',
      env: { ...withStandIn('osascript', script), TMPDIR },
    });

    // As `do shell script` does, it gives the command none of its own streams.
    const app = startApp(
      'allowed',
      withOsascript(
        `[ "$(stat -c %a "$TMPDIR"/*)" = 700 ] && sudo sh -c "\${@: -1}" </dev/null >/dev/null`,
      ),
    );
    expectAllSeen(await app.ask(), 'allowed');
    await app.kill();
    await expect.poll(agents, WAIT).toBe(0);

    expect(
      await Promise.all([
        refusalOf('allowed', withOsascript('exit 0')),
        refusalOf('allowed', withOsascript('echo The password was incorrect. >&2; exit 1')),
      ]),
    ).toEqual([
      'ECANCELED You have declined to scan as administrator.',
      'EACCES Cannot scan as administrator: The password was incorrect.',
    ]);
    expect(fs.readdirSync(TMPDIR)).toEqual([]);

    // A question that is still on the screen goes with the app.
    const waiting = startApp('allowed', withOsascript('exec sleep 100'));
    waiting.ask().catch(() => {});
    await expect.poll(() => processesOf('allowed', 'sleep'), WAIT).toBe(1);
    await waiting.kill();
    await expect.poll(() => processesOf('allowed', 'sleep'), WAIT).toBe(0);
  });
});
