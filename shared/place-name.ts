/** What tabs and windows call a place. */
import { printable } from './names';
import { absolutePath, baseName, rootName } from './paths';
import { hostOf, serverOf } from './servers';
import { nameOfSeveral, splitLocation } from './several';

function nameOf(absolute: string): string {
  const server = serverOf(absolute);
  if (!server) return rootName(absolute);

  const path = absolute.slice(server.length);
  return path ? `${rootName(path)} on ${hostOf(server)}` : hostOf(server);
}

/** Takes a location or an absolute path, and the folder that is shown within it. */
export function placeName(location: string, root = ''): string {
  const parts = splitLocation(location);
  if (parts.length === 1) return printable(nameOf(absolutePath(parts[0], root)));
  return printable(root === '' ? nameOfSeveral(parts) : baseName(root));
}

/** The whole path, or one line for each of several folders. */
export function placePaths(location: string, root = ''): string {
  const parts = splitLocation(location);
  return (parts.length === 1 ? [absolutePath(parts[0], root)] : parts).map(printable).join('\n');
}
