/**
 * The places that only their own tool should clean. Nothing in them is ever offered. To add one, add
 * a row, with a command that takes nothing of the user's.
 */
import { asInUsualHome, endingPattern } from './home-layout';

export interface ToolRule {
  id: string;
  tool: string;
  /** From the top of a system's drive. */
  inSystem?: string[];
  /** From a home, or from wherever else it has been put. */
  inHome?: string[];
  /** For space that lies in no folder: a file that shows that the tool is in use. */
  sign?: string;
  why: string;
  command: string;
}

/** A snap that the user has switched off has no revision in use, and must keep its last one. */
const OLD_SNAPS =
  `awk '$NF ~ /disabled/ { old[$1 " --revision=" $3] = $1; next } { used[$1] } ` +
  `END { for (one in old) if (old[one] in used) print one }'`;

export const TOOL_RULES: readonly ToolRule[] = [
  {
    id: 'docker',
    tool: 'Docker',
    inSystem: ['var/lib/docker'],
    inHome: [
      '.local/share/docker',
      '.docker/desktop',
      'Library/Containers/com.docker.docker',
      'AppData/Local/Docker',
    ],
    why: 'Docker keeps its images, containers and volumes here. This removes only unnamed images and the build cache.',
    command: 'docker image prune && docker builder prune',
  },
  {
    id: 'podman',
    tool: 'Podman',
    inHome: ['.local/share/containers'],
    why: 'Podman keeps its images, containers and volumes here. This removes only unnamed images.',
    command: 'podman image prune',
  },
  {
    id: 'journal',
    tool: 'The system’s journal',
    inSystem: ['var/log/journal'],
    why: 'These are the system’s logs. This keeps those of the last two weeks.',
    command: 'sudo journalctl --vacuum-time=2weeks',
  },
  {
    id: 'apt',
    tool: 'apt',
    inSystem: ['var/cache/apt/archives'],
    why: 'apt keeps the packages that it has downloaded. What is installed stays.',
    command: 'sudo apt-get clean',
  },
  {
    id: 'dnf',
    tool: 'dnf',
    inSystem: ['var/cache/dnf', 'var/cache/libdnf5'],
    why: 'dnf keeps package lists and downloads. What is installed stays.',
    command: 'sudo dnf clean all',
  },
  {
    id: 'pacman',
    tool: 'pacman',
    inSystem: ['var/cache/pacman/pkg'],
    why: 'pacman keeps every package that it has downloaded. This removes the versions that are not installed.',
    command: 'sudo pacman -Sc',
  },
  {
    id: 'snap',
    tool: 'snap',
    inSystem: ['var/lib/snapd'],
    why: 'snap keeps earlier versions of each app, to go back to. This removes those, and keeps the ones in use.',
    command: `LC_ALL=C snap list --all | ${OLD_SNAPS} | xargs -rL1 sudo snap remove`,
  },
  {
    id: 'flatpak',
    tool: 'Flatpak',
    inSystem: ['var/lib/flatpak'],
    inHome: ['.local/share/flatpak'],
    why: 'Flatpak keeps its apps and their runtimes here. This removes the runtimes that no app needs.',
    command: 'flatpak uninstall --unused',
  },
  {
    id: 'conda',
    tool: 'conda',
    inHome: ['.conda/pkgs', 'miniconda3/pkgs', 'anaconda3/pkgs', 'miniforge3/pkgs'],
    why: 'conda keeps the packages that it has downloaded. This removes their archives, and your environments stay.',
    command: 'conda clean --tarballs --index-cache',
  },
  {
    id: 'time-machine',
    tool: 'Time Machine',
    sign: '/Library/Preferences/com.apple.TimeMachine.plist',
    why: 'Time Machine may keep snapshots on this disk, which hold on to deleted files. This gives up to 20 GB of them back. Backups on your backup disk stay.',
    command: 'tmutil thinlocalsnapshots / 20000000000 1',
  },
  {
    id: 'time-machine-backups',
    tool: 'Time Machine',
    inHome: ['Backups.backupdb'],
    why: 'These are backups, which break if files are taken out. This lists them, and tmutil delete removes one.',
    command: 'tmutil listbackups',
  },
  {
    id: 'windows-update',
    tool: 'Windows Update',
    inSystem: ['Windows/SoftwareDistribution'],
    why: 'Windows keeps the updates that it has downloaded. This opens Disk Cleanup, where “Clean up system files” removes them.',
    command: 'cleanmgr',
  },
  {
    id: 'windows-components',
    tool: 'Windows Update',
    inSystem: ['Windows/WinSxS'],
    why: 'Windows keeps its components here, with those that updates have replaced. Run as administrator, this removes the replaced ones.',
    command: 'Dism.exe /Online /Cleanup-Image /StartComponentCleanup',
  },
];

export const placesOf = ({ inSystem = [], inHome = [] }: ToolRule): string[] => [
  ...inSystem,
  ...inHome,
];

const IN_ANY_PLACE = new RegExp(`${endingPattern(TOOL_RULES.flatMap(placesOf))}(?=/|$)`);

/** Whether a slashed path is such a place, or lies in one. */
export function isInToolSpace(path: string): boolean {
  return IN_ANY_PLACE.test(asInUsualHome(path));
}
