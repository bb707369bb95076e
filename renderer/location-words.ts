/** Locations as a user writes and reads them, where the app's own form is `several:…` or `ssh://…`. */
import { printable } from '../shared/names';
import { placeName } from '../shared/place-name';
import { serverOf } from '../shared/servers';
import { splitLocation } from '../shared/several';

const SCHEME = /^ssh:\/\//i;

/** A server as `[user@]host[:port]`, and a folder on it, which is empty for the home. */
export interface ServerFolder {
  address: string;
  folder: string;
}

/** Nothing for a location that is not on a server. */
export function serverFolderOf(location: string): ServerFolder | undefined {
  const server = serverOf(location);
  if (!server) return undefined;
  return { address: server.replace(SCHEME, ''), folder: location.slice(server.length) };
}

/** A folder that is not absolute starts at the home. The address may also be a whole `ssh://host/path` or `host:/path`. */
export function locationOnServer({ address, folder }: ServerFolder): string {
  const [, server, ownFolder = ''] =
    /^([^/]*?):?(~?\/.*)?$/s.exec(address.trim().replace(SCHEME, '')) ?? [];
  const path = folder.trim() === '' ? ownFolder : folder;

  if (path === '' || path.startsWith('/')) return `ssh://${server}${path}`;
  return `ssh://${server}/~/${path.replace(/^~(?:\/|$)/, '')}`;
}

/** Both are printable. `whole` names a server last, since a path that is too long loses its beginning. */
export function describeLocation(location: string): { name: string; whole: string } {
  const paths = splitLocation(location).map((one) => {
    const { address = one, folder } = serverFolderOf(one) ?? {};
    return printable(folder ? `${folder} on ${address}` : address);
  });
  return { name: placeName(location), whole: paths.join(', ') };
}
