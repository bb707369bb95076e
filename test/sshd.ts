/**
 * A real sshd of the test's own. It has no port: ssh starts it as a ProxyCommand, in a mount namespace
 * with a user list of its own. That needs root.
 */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fill, makeTree, type Spec, shell } from './trees';
import { isRoot, testsAll } from './truth';

export const hasSshd = testsAll && isRoot;
export const PASSWORD = 'open sesame';
const UID = 61_234;

interface Options {
  /** The user's home. */
  files?: Spec;
  /** The user has no key, and has yet to accept the host's. */
  isFirstContact?: boolean;
  /** Runs as root in the server's namespace, before each connection. */
  prepare?: string;
  /** For the user's programs. */
  path?: string;
  /** A command that starts the server, which is given to it as further words. */
  through?: string;
}

/** The server is `ssh://box`. Give `env` to whatever connects. */
export function makeServer({
  files = {},
  isFirstContact,
  prepare = '',
  path,
  through = '',
}: Options = {}) {
  const own = makeTree();
  const home = fill(join(own, 'home'), files);
  shell(
    own,
    `chmod 755 .; chown -hR ${UID}:${UID} home; for key in host user; do ssh-keygen -q -t ed25519 -N '' -f $key; done`,
  );
  const hash = String(execFileSync('openssl', ['passwd', '-6', PASSWORD])).trim();

  fill(own, {
    passwd: `root:x:0:0::/root:/bin/sh\nsshd:x:61233:65534::/run/sshd:/bin/false\nguest:x:${UID}:${UID}::${home}:/bin/sh\n`,
    shadow: `guest:${hash}:19000:0:99999:7:::\n`,
    known_hosts: isFirstContact ? '' : `box ${fs.readFileSync(join(own, 'host.pub'))}`,
    sshd_config: `HostKey ${own}/host
      AuthorizedKeysFile ${isFirstContact ? 'none' : `${own}/user.pub`}
      StrictModes no
      UsePAM no
      KbdInteractiveAuthentication no
      ${path ? `SetEnv PATH=${path}` : ''}`,
    serve: `echo $$ > ${own}/pid; echo >> ${own}/connections
      for file in passwd shadow; do mount --bind ${own}/$file /etc/$file; done
      mount -t tmpfs -o mode=755 tmpfs /run; mkdir /run/sshd
      cd ${home}; ${prepare}
      exec /usr/sbin/sshd -i -E ${own}/log -f ${own}/sshd_config`,
    config: `Host box
      User guest
      IdentityFile ${own}/user
      IdentityAgent none
      KexAlgorithms curve25519-sha256
      UserKnownHostsFile ${own}/known_hosts
      GlobalKnownHostsFile /dev/null
      ProxyCommand ${through} setsid unshare --mount sh ${own}/serve
      Host *
      ProxyCommand false`,
  });

  return {
    /** As the server has it. The same path also leads there on this machine. */
    home,
    location: `ssh://box${home}`,
    env: { DIRSCOPE_SSH: `ssh -F ${own}/config` },
    knownHosts: () => fs.readFileSync(join(own, 'known_hosts'), 'utf8'),
    connectionCount: () => fs.readFileSync(join(own, 'connections'), 'utf8').length,
    /** Ends the last connection, as a lost network would. */
    drop: () => process.kill(-Number(fs.readFileSync(join(own, 'pid'), 'utf8')), 'SIGKILL'),
  };
}
