/**
 * A Linux machine in namespaces of its own, with its own /etc and /run. Its users, sudoers file, system
 * bus and polkitd exist nowhere else, and all its processes end with it. Making one needs root.
 */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeRemoval, makeTree, shell } from './trees';

/** polkit and sudo let `allowed` through, want the password of `asked`, and refuse `refused`. */
export const USERS = { allowed: 61_001, asked: 61_002, refused: 61_003 };
export type User = keyof typeof USERS | 'root';

export const PASSWORD = 'only in this test';

/** The machine's Node. The real one may lie in a home that its users cannot enter. */
export const NODE = '/run/node';

const ACCOUNTS = Object.entries({ root: 0, polkitd: 61_000, ...USERS });
const linesOf = (line: (name: string, id: number) => string) =>
  ACCOUNTS.map(([name, id]) => `${line(name, id)}\n`).join('');

const PAM =
  'auth required pam_unix.so nodelay\naccount required pam_permit.so\nsession required pam_permit.so\n';

const POLKIT_RULE = `
polkit.addRule(function (action, subject) {
  if (subject.user == 'allowed') return polkit.Result.YES;
  return subject.user == 'asked' ? polkit.Result.AUTH_SELF : polkit.Result.NO;
});`;

const BUS = `<busconfig>
  <type>system</type>
  <listen>unix:path=/run/dbus/system_bus_socket</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>`;

const ETC = {
  passwd: linesOf((name, id) => `${name}:x:${id}:${id}::/:/bin/sh`),
  group: linesOf((name, id) => `${name}:x:${id}:`),
  shadow: linesOf((name) => `${name}:*:1::::::`),
  'nsswitch.conf': 'passwd: files\ngroup: files\nshadow: files\nhosts: files\n',
  hosts: '127.0.0.1 localhost\n',
  shells: '/bin/sh\n',
  sudoers: 'Defaults use_pty, !syslog, !lecture, !fqdn\nallowed ALL=NOPASSWD: ALL\nasked ALL=ALL\n',
  'pam.d': { other: PAM, sudo: PAM, 'polkit-1': PAM },
  'polkit-1': { 'rules.d': { 'test.rules': POLKIT_RULE } },
  'bus.conf': BUS,
};

/** It first lets go of the copies of other tests' mounts, which would keep those alive. */
const BOOT = `
findmnt -rno TARGET | grep /dirscope-test- | xargs -r umount -lci 2>/dev/null || true
hostname localhost
mount --bind "$1" /etc
for folder in /run /var/lib /usr/share/polkit-1/rules.d; do mount -t tmpfs -o mode=755 tmpfs $folder; done
touch ${NODE}; mount --bind "$2" ${NODE}
mknod -m 666 /run/fuse c 10 229; mount --bind /run/fuse /dev/fuse
mkdir /run/dbus
dbus-daemon --config-file=/etc/bus.conf --fork --nosyslog
/usr/lib/polkit-1/polkitd --no-debug &
gdbus wait --system --timeout 30 org.freedesktop.PolicyKit1
echo ready
read -r _`;

const PATH = '/usr/sbin:/usr/bin:/sbin:/bin';

export interface Machine {
  /** Starts a program there. `env` is all of its environment but PATH. */
  start(user: User, command: string[], env?: Record<string, string>): ChildProcess;
  run(
    user: User,
    command: string[],
    env?: Record<string, string>,
  ): Promise<{ status: number; stdout: string; stderr: string }>;
}

export async function bootMachine(): Promise<Machine> {
  const etc = makeTree(ETC);
  const hash = shell(etc, `openssl passwd -6 '${PASSWORD}'`).trim();
  fs.writeFileSync(
    join(etc, 'shadow'),
    ETC.shadow.replace('asked:*', () => `asked:${hash}`),
  );
  fs.chmodSync(join(etc, 'sudoers'), 0o440);

  const spaces = ['--mount', '--net', '--uts', '--pid', '--fork', '--kill-child', '--mount-proc'];
  const boot = spawn(
    'unshare',
    [...spaces, 'bash', '--norc', '-euc', BOOT, 'boot', etc, process.execPath],
    {
      env: { PATH },
      stdio: ['pipe', 'pipe', 'inherit'],
    },
  );
  beforeRemoval(() => boot.kill('SIGKILL'));

  const { done } = await createInterface(boot.stdout)[Symbol.asyncIterator]().next();
  if (done) throw new Error('The private machine did not start.');
  const first = fs.readFileSync(`/proc/${boot.pid}/task/${boot.pid}/children`, 'utf8').trim();

  const start: Machine['start'] = (user, command, env = {}) => {
    const enter = ['--target', first, '--mount', '--net', '--uts', '--pid'];
    const become = ['setsid', 'setpriv', '--reuid', user, '--regid', user, '--clear-groups'];
    const variables = Object.entries(env).map((pair) => pair.join('='));
    return spawn('nsenter', [...enter, ...become, 'env', ...variables, ...command], {
      env: { PATH },
    });
  };

  const run: Machine['run'] = async (user, command, env) => {
    const child = start(user, command, env);
    const [stdout, stderr, [status]] = await Promise.all([
      child.stdout.toArray(),
      child.stderr.toArray(),
      once(child, 'close'),
    ]);
    return { status, stdout: stdout.join(''), stderr: stderr.join('') };
  };
  return { start, run };
}
