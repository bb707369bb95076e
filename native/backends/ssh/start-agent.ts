/**
 * Has a server's shell become the agent, and first copies the agent there if need be. The script goes over
 * standard input, so the user's login shell, which may be any, only has to start `sh`.
 */
import { createHash } from 'node:crypto';
import { printable } from '../../../shared/names';
import { fs } from '../../engine/fs';
import { findProgram } from '../addon/files';
import type { Peer } from '../link/peer';

/** For each build of the agent, what `uname -sm` says on a machine that runs it. */
const SYSTEMS = {
  'linux-x64': 'Linux?x86_64',
  'linux-arm64': 'Linux?aarch64|Linux?arm64',
  'darwin-x64': 'Darwin?x86_64',
  'darwin-arm64': 'Darwin?arm64',
};

interface Build {
  system: string;
  pattern: string;
  bytes: Buffer;
  hash: string;
}

async function readBuilds(): Promise<Build[]> {
  const builds: Build[] = [];
  for (const [system, pattern] of Object.entries(SYSTEMS)) {
    const path = findProgram('dirscope-agent', system);
    const bytes = path && (await fs.promises.readFile(path));
    if (bytes)
      builds.push({
        system,
        pattern,
        bytes,
        hash: createHash('sha256').update(bytes).digest('hex'),
      });
  }
  return builds;
}

/**
 * A shell reads ahead, so nothing more is sent until it has answered. On a full disk, the second `cat`
 * takes the rest of the agent, which the shell would otherwise run as commands.
 */
function scriptFor(builds: readonly Build[]): string {
  const cases = builds.map(
    ({ system, pattern, hash, bytes }) =>
      `${pattern}) system=${system} hash=${hash} size=${bytes.length} ;;`,
  );
  return `
hash_of() { { sha256sum || shasum -a 256 || openssl dgst -sha256 -r; } <"$1" | cut -c1-64; }
start() {
  case $(uname -sm) in
    ${cases.join('\n')}
    *) echo "DIRSCOPE CANNOT system $(uname -sm)"; return ;;
  esac
  folder=\${XDG_CACHE_HOME:-$HOME/.cache}/dirscope
  agent=$folder/agent-$(echo $hash | cut -c1-16)
  if [ ! -f "$agent" ] || [ "$(hash_of "$agent")" != $hash ]; then
    [ -n "$(hash_of /dev/null)" ] && [ "$(echo ab | head -c 1)" = a ] || { echo DIRSCOPE CANNOT check; return; }
    (umask 077; mkdir -p "$folder" && : >"$agent.$$") || { echo DIRSCOPE CANNOT write; return; }
    trap 'rm -f "$agent.$$"' EXIT
    echo "DIRSCOPE SEND $system"
    head -c $size | { cat >"$agent.$$" || cat >/dev/null; }
    [ "$(hash_of "$agent.$$")" = $hash ] || { rm -f "$agent.$$"; echo DIRSCOPE CANNOT write; return; }
    chmod 700 "$agent.$$"
    "$agent.$$" --version </dev/null >/dev/null || { rm -f "$agent.$$"; echo DIRSCOPE CANNOT run; return; }
    mv -f "$agent.$$" "$agent"
    printf 'DIRSCOPE COPIED %s\\n' "$agent"
  fi
  "$agent" --version </dev/null >/dev/null || { echo DIRSCOPE CANNOT run; return; }
  exec "$agent" 2>&3
}
start 3>&2 2>/dev/null
`;
}

const HINDRANCES: Record<string, (detail: string) => string> = {
  system: (detail) => `there is no build of it for ${printable(detail)}`,
  check: () => 'the server has no program to check a copy of it with',
  write: () => 'your cache folder there is full, or cannot be written to',
  run: () => 'it does not start from your cache folder there',
};

/** Either the agent's greeting, or why the peer is still a shell, in words that can follow a colon. */
export type Start = { greeting: string } | { hindrance: string };

/** `onCopied` takes the path on the server. */
export async function startAgent(shell: Peer, onCopied: (path: string) => void): Promise<Start> {
  const builds = await readBuilds();
  shell.write(Buffer.from(scriptFor(builds)));

  for (let hasSent = false; ; ) {
    const answer = await shell.nextAnswer();
    const [word, ...rest] = answer.split(' ');
    const build = word === 'SEND' && !hasSent && builds.find(({ system }) => system === rest[0]);

    if (word === 'CANNOT' && Object.hasOwn(HINDRANCES, rest[0])) {
      return { hindrance: HINDRANCES[rest[0]](rest.slice(1).join(' ')) };
    } else if (build) {
      shell.write(build.bytes);
      hasSent = true;
    } else if (word === 'COPIED' && hasSent) {
      onCopied(rest.join(' '));
    } else {
      return { greeting: answer };
    }
  }
}
